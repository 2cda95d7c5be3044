"""Checking numbers that were computed elsewhere against certified ones."""
