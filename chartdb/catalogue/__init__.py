"""The chart catalogue: which index page shows each chart, and the book."""
