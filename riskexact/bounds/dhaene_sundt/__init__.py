"""The bounds of Dhaene and Sundt (1997)."""
