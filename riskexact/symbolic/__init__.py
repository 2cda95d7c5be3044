"""Deriving closed forms, deciding claims and checking proof steps."""
