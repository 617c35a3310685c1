"""Pure geometry and geodesy: no database, no files."""
