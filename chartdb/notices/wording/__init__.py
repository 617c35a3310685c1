"""From a notice to what a mariner does on each chart."""
