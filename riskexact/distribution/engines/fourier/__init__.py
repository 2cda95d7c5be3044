"""Tilted Fourier inversion, with a bound on everything that it leaves out. See docs/fourier.md."""
