"""Distributions with a density: totals of exponential claims, and the normal approximations."""
