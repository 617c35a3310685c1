"""The weekly issue of Notices to Mariners."""
