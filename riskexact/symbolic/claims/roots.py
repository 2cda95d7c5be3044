"""Root isolation: cutting a line into points and intervals on which given expressions keep their signs."""

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import sympy
from flint import fmpq_poly

from riskexact.arithmetic.scalars import rational
from riskexact.symbolic.claims.algebra import HIGH_DEGREE, is_exponential, quotient
from riskexact.symbolic.claims.balls import ball_at, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS, Range, bounds
from riskexact.symbolic.claims.isolation import root_intervals
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Root, Total, Unresolved
from riskexact.symbolic.parsing import Expr

Comparison = Callable[[Expr, Expr], int]
_MOST_MAGNITUDES = 6


class Breakpoints:
    """Exact values of x. While `is_complete`, each expression added keeps one sign, or stays zero, between
    neighbouring values, on any interval where it is defined throughout."""

    def __init__(self, x: Expr, values: Iterable[Expr] = ()) -> None:
        self._x = x
        self.points: dict[Expr, None] = {}
        self.is_complete = True
        for value in values:
            self.add(value)

    def add(self, value: Expr) -> None:
        if not value.has(self._x):
            return
        try:
            if value.free_symbols != {self._x} or value.has(Total, Lerch):
                raise Unresolved
            if magnitudes := sorted(value.atoms(Magnitude, sympy.Abs), key=sympy.default_sort_key):
                self._add_both_ways(value, magnitudes)
                return
            # Where a power's base or exponent changes sign, 0**0 can make it jump.
            self.is_complete &= not any(
                is_exponential(each) and each.base.has(self._x) for each in value.atoms(sympy.Pow)
            )
            form = quotient(value)
            if len(form.generators) > 1 and form.numerator.total_degree() > 2 * HIGH_DEGREE:
                raise Unresolved
            factors = form.factors[1]
        except Unresolved:
            self.is_complete = False
            return
        for factor, _ in factors:
            try:
                self._add_factor(factor)
            except Unresolved:
                self.is_complete = False

    def _add_both_ways(self, value: Expr, magnitudes: list[Expr]) -> None:
        if len(magnitudes) > _MOST_MAGNITUDES:
            raise Unresolved
        inner = magnitudes[0].args[0]
        self.add(inner)
        for way in (inner, -inner):
            self.add(value.xreplace({magnitudes[0]: way}))

    def _add_factor(self, factor: Expr) -> None:
        form = quotient(factor)
        moving = [generator for generator in form.present if generator.has(self._x)]
        if not moving or (len(form.numerator) == 1 and all(isinstance(each, sympy.exp) for each in moving)):
            return
        coefficients = form.coefficients(moving[0])
        if len(moving) > 1:
            self._add_binomial(form.collected(lambda generator: generator in moving))
        elif all(each.is_Rational for each in coefficients):
            for root in real_roots(fmpq_poly([rational(each) for each in coefficients])):
                self._solve(moving[0], root)
        elif len(coefficients) == 2 and _rough_sign(coefficients[1]):
            self._solve(moving[0], -coefficients[0] / coefficients[1])
        else:
            self.is_complete = False

    def _add_binomial(self, groups: dict[tuple[tuple[Expr, int], ...], Expr]) -> None:
        """a*exp(u) + b*exp(v) vanishes where u - v = log(-b/a). Any other sum of several generators is beyond us."""
        if len(groups) != 2 or not all(isinstance(each, sympy.exp) for key in groups for each, _ in key):
            raise Unresolved
        (u, a), (v, b) = ((sympy.Add(*(n * each.exp for each, n in key)), scale) for key, scale in groups.items())
        if not (sign := _rough_sign(a * b)):
            raise Unresolved
        if sign < 0:
            self.add(u - v - sympy.log(-b / a))

    def _solve(self, generator: Expr, level: Expr) -> None:
        if generator == self._x:
            self.points[level] = None
        elif isinstance(generator, sympy.log):
            self._add_level(generator.args[0], sympy.exp(level))
        elif (sign := _rough_sign(level)) is None:
            self.is_complete = False
        elif not is_exponential(generator):
            if sign >= 0:
                self._add_level(generator.base, level ** (1 / generator.exp))
        elif isinstance(generator, sympy.exp) or (generator.base.is_Rational and generator.base > 0):
            if sign > 0:
                self._add_level(generator.exp, sympy.log(level) / sympy.log(generator.base))
        else:
            self.is_complete = False

    def _add_level(self, value: Expr, level: Expr) -> None:
        if value == self._x:
            self.points[level] = None
        else:
            self.add(value - level)


def real_roots(polynomial: Any) -> list[Expr]:
    roots = []
    for factor, _ in polynomial.numer().factor()[1]:
        numbers = tuple(map(int, factor.coeffs()))
        if len(numbers) == 2:
            roots.append(sympy.Rational(-numbers[0], numbers[1]))
        elif len(numbers) == 3 and max(map(abs, numbers)) < 10**6:
            c, b, a = numbers
            roots += [(-b + way * sympy.sqrt(b * b - 4 * a * c)) / (2 * a) for way in (-1, 1) if b * b > 4 * a * c]
        else:
            roots += [Root(numbers, index) for index in range(len(root_intervals(numbers)))]
    return roots


def cut(span: Range, points: Iterable[Expr], compare: Comparison) -> list[Range]:
    """The pieces of a range, in order: each of the points that it holds, and what lies between them."""
    if span.is_point:
        return [span]
    x, low, high = span
    least = 0 if x.is_integer else 1
    inside = [
        point
        for point in points
        if (low.is_infinite or compare(point, low) >= least) and (high.is_infinite or compare(high, point) >= least)
    ]
    inside.sort(key=cmp_to_key(compare))
    inside = inside[:1] + [b for a, b in pairwise(inside) if compare(a, b)]
    if not x.is_integer:
        marks = [low, *(point for point in inside for _ in range(2)), high]
        return [Range(x, a, b) for a, b in pairwise(marks)]
    starts = {low}
    for point in inside:
        floor = _floor(point, compare)
        starts |= {floor + 1} if compare(point, floor) else {floor, floor + 1}
    ordered = sorted(start for start in starts if start <= high)
    return [Range(x, start, end - 1) for start, end in pairwise([*ordered, high + 1])]


def _floor(point: Expr, compare: Comparison) -> Expr:
    for bits in PRECISIONS:
        low, high = bounds(point, bits)
        if high - low < 1:
            guess = sympy.Integer(int(high.floor()))
            return guess if compare(point, guess) >= 0 else guess - 1
    raise Unresolved


def _rough_sign(constant: Expr) -> int | None:
    return sign_of(ball_at(constant, {}, PRECISIONS[2]))
