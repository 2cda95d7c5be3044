"""The standard normal law, for a ball or a sympy expression."""

from flint import arb, ctx, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import is_sympy
from riskexact.errors import NotExactError
from riskexact.model.special import normal_tail

# Arb's erfc gives only a bound beyond about 2^30.
_FAR_BITS = 24


def tail(z: Element) -> Element:
    """P(Z > z). Far out it is phi(z) (1/z - 1/z^3 + 3/z^5 - ...), which is within its first omitted term."""
    if isinstance(z, fmpq):
        raise NotExactError("the values of a normal law are not rational")
    if not (isinstance(z, arb) and z > 2**_FAR_BITS):
        return normal_tail(z)
    total, term = arb(0), 1 / z
    for k in range(ctx.prec // _FAR_BITS):
        total, term = total + term, -term * (2 * k + 1) / (z * z)
    return bell(z) * (total + arb(0, abs(term).upper()))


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
