"""The bounds of Hipp (1986)."""
