"""The `control` commands."""
