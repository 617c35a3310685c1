"""Maintenance: entries pass the four checks, and become one update of the chart file."""
