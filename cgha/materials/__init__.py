"""A real material's tensor: reading it, and measuring its anisotropy in floating point."""
