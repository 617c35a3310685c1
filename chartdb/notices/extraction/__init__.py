"""Chart extraction: from what notices say to the charts that they affect."""
