"""Finding the positions of a text, and what should have been one."""
