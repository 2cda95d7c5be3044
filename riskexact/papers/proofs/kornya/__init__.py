"""Proofs of formulas in Kornya (2007)."""
