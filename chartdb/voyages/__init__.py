"""The charts that a route needs, and the state of those that a ship holds."""
