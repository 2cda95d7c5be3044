"""The symbols of a derivation. They carry no assumptions, so they equal the user's symbols of the same names."""

import sympy

q, mu, r, k, x, G = sympy.symbols("q mu r k x G")
j = sympy.Symbol("j")
convolution = sympy.Function("g")
"""g(k, x): the probability that k claims of one policy add up to x."""


class NoClosedFormError(Exception):
    """A step of a derivation found no closed form. The message says which, and ends up in its notes."""
