"""Runs the proofs, and renders their page of the docs."""
