"""Proofs of formulas in Hipp (1986)."""
