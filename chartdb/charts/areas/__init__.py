"""The search keys of a chart: sea areas, and the catalogue's index pages."""
