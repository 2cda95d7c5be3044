"""How far from zero an algebraic number must be, unless it is zero.

The number is U/L for algebraic integers U and L in a field of degree at most D, whose conjugates are at most u and
l in size. The norm of U is an integer, so U/L is zero or at least 1/(u**(D-1) l). Sums and products are put
over the product of the L. A q-th root is (U L**(q-1))**(1/q) / L. For a root x of an integer polynomial with
leading coefficient a, U is a*x and L is a, and Cauchy's bound puts U within twice the largest coefficient.
"""

import math

import sympy

from riskexact.symbolic.claims.terms import Root, Unresolved
from riskexact.symbolic.parsing import Expr


def separation_bits(value: Expr) -> int | None:
    """An n for which |value| < 2**-n means zero, if the value is made of rationals and roots."""
    try:
        above, below = _bits(value)
    except Unresolved:
        return None
    radicals = {(power.base, power.exp.q) for power in value.atoms(sympy.Pow)}
    degrees = [order for _, order in radicals] + [len(root.coefficients) - 1 for root in value.atoms(Root)]
    return above * (math.prod(degrees) - 1) + below


def _bits(value: Expr) -> tuple[int, int]:
    """Bounds on log2 of u and of l."""
    if value.is_Rational:
        return value.p.bit_length(), value.q.bit_length()
    if isinstance(value, Root):
        return (2 * max(map(abs, value.coefficients))).bit_length(), value.coefficients[-1].bit_length()
    if value.is_Pow and value.exp.is_Rational:
        above, below = _bits(value.base)
        above = -(-(above + below * (value.exp.q - 1)) // value.exp.q)
        above, below = (above, below) if value.exp > 0 else (below, above)
        return above * abs(value.exp.p), below * abs(value.exp.p)
    if not (value.is_Add or value.is_Mul):
        raise Unresolved
    parts = [_bits(part) for part in value.args]
    below = sum(each for _, each in parts)
    if value.is_Mul:
        return sum(each for each, _ in parts), below
    return max(top + below - bottom for top, bottom in parts) + len(parts).bit_length(), below
