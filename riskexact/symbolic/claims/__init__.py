"""Deciding identities and inequalities: `prove.py` is the way in, and `decide.py` the plan of attack."""
