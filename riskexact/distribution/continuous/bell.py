"""The standard normal law, for a ball or a sympy expression."""

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import is_sympy
from riskexact.errors import NotExactError


def bell(z: Element) -> Element:
    """phi(z), the standard normal density."""
    if isinstance(z, arb):
        return (-z * z / 2).exp() / (2 * arb.pi()).sqrt()
    if not is_sympy(z):
        raise NotExactError("the values of a normal law are not rational")
    import sympy

    return sympy.exp(-z * z / 2) / sympy.sqrt(2 * sympy.pi)


def inverse_erfc(x: Element) -> Element:
    if isinstance(x, arb):
        return x.erfcinv()
    if not is_sympy(x):
        raise NotExactError("the quantiles of a normal law are not rational")
    import sympy

    return sympy.erfcinv(x)
