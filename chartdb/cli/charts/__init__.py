"""The commands that find, show and maintain charts."""
