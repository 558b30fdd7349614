"""Results as documents, data and code. Nothing here does mathematics."""
