"""Generating functions, and the probabilities, premiums and quantiles that they define."""
