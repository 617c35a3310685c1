"""Retrieval: from a position to charts through the coordinate index, and from a number to its details."""
