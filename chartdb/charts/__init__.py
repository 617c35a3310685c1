"""The chart file: its records, checks, updates, coordinate index and lookups."""
