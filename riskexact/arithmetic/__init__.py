"""Rings, exact parsing, certified numbers and the precision loop."""
