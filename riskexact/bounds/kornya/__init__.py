"""The bounds of Kornya (2007)."""
