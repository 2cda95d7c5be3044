"""Proofs of formulas in Dhaene and De Pril (1994)."""
