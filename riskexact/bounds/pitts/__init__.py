"""The bounds of Pitts (2004)."""
