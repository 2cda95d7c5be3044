"""The printed figures and numbered statements of the five papers, and their audit."""
