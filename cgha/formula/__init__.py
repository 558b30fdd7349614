"""Tensor formulas: the tree, its grammar, its printed forms and its exact value."""
