"""Proofs as chains of small steps, each of which is checked."""
