"""Proofs of formulas in Pitts (2004)."""
