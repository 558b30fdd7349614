"""Spaces of tensors, exact arrays, and the action of O(d)."""
