"""The office's datums: their names, their shifts, and the notes that charts print."""
