"""The statements of Dhaene and De Pril (1994)."""
