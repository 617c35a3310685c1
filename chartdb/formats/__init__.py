"""Files in: tables, GeoJSON and the values that people write in them."""
