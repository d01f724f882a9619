"""Metrics of predictions under many weightings at once, and the intervals that a bootstrap makes of them."""
