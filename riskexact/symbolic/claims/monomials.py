"""Orders of growth as t goes down to 0, with L = log(1/t).

A monomial is kept as its logarithm, a sum of multiples of scales. The scale (p, q) is t**-p L**q, which goes to
infinity, and (0, 0) stands for log(L). So 1/t is 1 times (0, 1), and exp(-1/t) is -1 times (1, 0).
"""

from functools import cmp_to_key, lru_cache

import sympy
from flint import arb

from riskexact.symbolic.claims.balls import ball_at, enclosure, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS
from riskexact.symbolic.claims.terms import Unresolved
from riskexact.symbolic.parsing import Expr

Scale = tuple[Expr, Expr]
Monomial = tuple[tuple[Scale, Expr], ...]
"""Scales with their multiples, the fastest first."""

ONE: Monomial = ()
LOG: Scale = (sympy.S.Zero, sympy.S.One)
LOG_LOG: Scale = (sympy.S.Zero, sympy.S.Zero)


@lru_cache(maxsize=1 << 16)
def times(left: Monomial, right: Monomial) -> Monomial:
    multiples = dict(left)
    for scale, multiple in right:
        multiples[scale] = multiples.get(scale, 0) + multiple
    return tuple((scale, multiples[scale]) for scale in sorted(multiples, reverse=True) if multiples[scale] != 0)


@lru_cache(maxsize=1 << 16)
def power(monomial: Monomial, exponent: Expr) -> Monomial:
    return tuple((scale, sympy.expand_mul(each * exponent)) for scale, each in monomial) if exponent != 0 else ONE


@lru_cache(maxsize=1 << 16)
def _compare(left: Monomial, right: Monomial) -> int:
    if not (ratio := times(left, power(right, sympy.S.NegativeOne))):
        return 0
    if not (sign := sign_of(ball_at(ratio[0][1], {}, PRECISIONS[2]))):
        raise Unresolved
    return sign


by_size = cmp_to_key(_compare)


def is_small(monomial: Monomial) -> bool:
    return _compare(monomial, ONE) < 0


def largest(monomial: Monomial, reach: arb) -> arb | None:
    """A bound on 0 < t <= reach <= 1/32, where L > 3, for a monomial that goes to zero. None if the reach is too long.

    Its log is S*(c + sum of c_i*S_i/S) for the leading scale S. Once S rises and each S_i/S falls as L grows, and
    the bracket is negative with only the positive c_i in it, the bound is the value at the reach.
    """
    (lead, multiple), *others = monomial
    start = -reach.log()

    def size(scale: Scale) -> arb:
        p, q = (enclosure(each, {}) for each in scale)
        return start.log() if scale == LOG_LOG else (p * start + q * start.log()).exp()

    def falls(rate: Expr, degree: Expr) -> bool:
        """Whether exp(-rate*L) L**degree does, for rate >= 0."""
        return bool(degree <= 0 or enclosure(rate, {}) * start > enclosure(degree, {}))

    if not falls(lead[0], -lead[1]):
        return None
    total = enclosure(multiple, {}) * size(lead)
    for scale, each in others:
        if not (ball := enclosure(each, {})) < 0:
            # log(L)/L falls, so log(L) may count as L.
            if not falls(lead[0] - scale[0], (1 if scale == LOG_LOG else scale[1]) - lead[1]):
                return None
            total += abs(ball) * size(scale)
    return total.exp() if total < 0 else None
