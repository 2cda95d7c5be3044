"""True distances between distributions, and the bounds on them."""
