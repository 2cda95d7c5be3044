"""The statements of Dhaene and Sundt (1997)."""
