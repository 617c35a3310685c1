"""The chart room in a browser, and the API. Routes are thin: they call the same use cases as the commands."""
