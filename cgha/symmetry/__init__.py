"""Point groups, symmetry classes, normal forms and invariants."""
