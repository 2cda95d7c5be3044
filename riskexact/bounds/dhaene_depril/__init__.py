"""The bounds of Dhaene and De Pril (1994)."""
