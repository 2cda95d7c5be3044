"""The statements of Pitts (2004)."""
