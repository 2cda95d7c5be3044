"""Independent ways to get the coefficients of a generating function."""
