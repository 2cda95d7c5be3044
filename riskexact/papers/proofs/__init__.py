"""Checked proofs of the papers' formulas, about the functions that the library evaluates."""
