"""Files out: a report is plain data, and each writer here gives it one format."""
