"""Fits an orbit, and stations, to laser ranges. It needs the extra `orbit`."""
