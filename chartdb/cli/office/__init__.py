"""The commands that set up, serve and keep an office."""
