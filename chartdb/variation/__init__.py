"""Magnetic variation, and the compass roses that charts print."""
