"""Domains: products of open real intervals and of ranges of integers."""

import random
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import fmpq

from riskexact.arithmetic.scalars import to_sympy
from riskexact.symbolic.claims.balls import ball_at, ends
from riskexact.symbolic.claims.terms import Unresolved
from riskexact.symbolic.parsing import Expr

PRECISIONS = (64, 256, 2048, 1 << 14, 1 << 17)
_FRACTIONS = [fmpq(*each) for each in ((1, 2), (1, 4), (3, 4), (1, 10), (9, 10), (1, 1000), (999, 1000))]
_STEPS = (0, 1, 2, 3, 4, 7, 12, 41)


class Range(NamedTuple):
    """The values of a variable. A real one lies strictly between its ends, an integer may equal them.

    Equal ends stand for that one value. An end is an exact constant or infinite.
    """

    variable: Expr
    low: Expr
    high: Expr

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)


Box = tuple[Range, ...]


def without(box: Box, variable: Expr) -> Box:
    return tuple(each for each in box if each.variable != variable)


def replaced(box: Box, new: Range) -> Box:
    return tuple(new if each.variable == new.variable else each for each in box)


def bounds(constant: Expr, bits: int) -> tuple[fmpq, fmpq]:
    if constant.is_Rational:
        return fmpq(constant.p, constant.q), fmpq(constant.p, constant.q)
    ball = ball_at(constant, {}, bits)
    if ball is None:
        raise Unresolved
    return ends(ball)


def inner_ends(low: Expr, high: Expr) -> tuple[fmpq, fmpq]:
    """Rationals a < b with low <= a and b <= high, close to these finite ends."""
    for bits in PRECISIONS:
        (outer_a, a), (b, outer_b) = bounds(low, bits), bounds(high, bits)
        if 1000 * (b - a) > 999 * (outer_b - outer_a):
            return a, b
    raise Unresolved


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational with the least denominator strictly between two others."""
    if low < 0 < high:
        return fmpq(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    wholes = []
    while not low.floor() + 1 < high:
        wholes.append(whole := low.floor())
        low, high = 1 / (high - whole), 1 / (low - whole) if low != whole else 1 / (high - whole) + 2
    result = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result


@lru_cache(maxsize=4096)
def samples(span: Range) -> tuple[Expr, ...]:
    """A few simple values from all over a range, the simplest first."""
    variable, low, high = span
    if span.is_point:
        return (low,)
    if variable.is_integer:
        starts = [(end, way) for end, way in ((low, 1), (high, -1)) if end.is_finite]
        values = [end + way * step for step in _STEPS for end, way in starts or [(sympy.S.Zero, 1), (sympy.S.Zero, -1)]]
        return tuple(dict.fromkeys(value for value in values if low <= value <= high))
    if low.is_infinite and high.is_infinite:
        return tuple(map(sympy.Rational, (0, 1, -1, 2, -2, "1/2", "-1/2", 10, -10, 1000, -1000)))
    if low.is_infinite:
        return tuple(-value for value in samples(Range(variable, -high, sympy.oo)))
    if high.is_infinite:
        start = bounds(low, PRECISIONS[1])[1]
        marks = [(start + t / (1 - t), t / (1 - t) / 4) for t in _FRACTIONS]
    else:
        a, b = inner_ends(low, high)
        marks = [(a + t * (b - a), min(t, 1 - t) * (b - a) / 4) for t in _FRACTIONS]
    return tuple(to_sympy(simplest_between(mark - slack, mark + slack)) for mark, slack in marks)


def sample_points(box: Box, count: int) -> Iterator[dict[Expr, Expr]]:
    """Distinct points of a box: along its diagonal first, and then scattered, the same ones every time."""
    choices = [samples(span) for span in box]
    generator = random.Random(0)
    seen = set()
    for attempt in range(count):
        is_diagonal = attempt < (count if len(box) == 1 else 3)
        values = tuple(each[attempt % len(each)] if is_diagonal else generator.choice(each) for each in choices)
        if values not in seen:
            seen.add(values)
            yield {span.variable: value for span, value in zip(box, values, strict=True)}
