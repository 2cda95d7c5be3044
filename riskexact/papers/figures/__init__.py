"""The numbers that the papers print, and how each is recomputed."""
