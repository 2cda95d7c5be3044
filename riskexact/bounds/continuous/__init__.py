"""True errors and bounds where a distribution has a density."""
