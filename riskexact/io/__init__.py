"""Reading models and values, and writing tables and plots."""
