"""The `stock` commands."""
