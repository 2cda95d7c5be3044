"""Proofs of formulas in Dhaene and Sundt (1997)."""
