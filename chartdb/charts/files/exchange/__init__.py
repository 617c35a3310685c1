"""The formats in which other systems give and take catalogues. Each module is loaded when it is needed."""
