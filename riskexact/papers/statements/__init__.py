"""The numbered statements of the five papers, each with the evidence that decides its verdict."""
