"""Mercator maps as SVG."""
