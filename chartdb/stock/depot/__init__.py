"""Orders and recalls."""
