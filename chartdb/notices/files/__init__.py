"""Notices from the files that users bring."""
