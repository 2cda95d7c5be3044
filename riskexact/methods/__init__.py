"""The exact model and its approximations, each a short statement about a generating function."""
