"""Notices to Mariners: reading them, and finding the charts that they affect."""
