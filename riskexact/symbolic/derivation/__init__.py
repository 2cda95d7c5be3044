"""Closed forms of a scheme's error bounds, derived from its definition."""
