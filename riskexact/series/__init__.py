"""Truncated power series and their norms."""
