"""The commands that read and publish notices."""
