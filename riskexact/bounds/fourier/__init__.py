"""Our own bound on the Kolmogorov error, from the characteristic functions."""
