"""Taylor bounds at a point: a function of t on 0 < t <= h as exact leading terms and an enclosed remainder.

The terms are multiples of monomials exp(c/t**p) t**a L**b, with L = log(1/t), so the same arithmetic serves where
both sides touch, at a pole, at the end of a log or a root, and at infinity. Exact coefficients let leading terms
cancel; the remainder is Lagrange's, enclosed in a ball. A result also shows that the function is defined there.
"""

import math
from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple

import sympy
from flint import arb

from riskexact.symbolic.claims.algebra import quotient
from riskexact.symbolic.claims.balls import enclosure, sign_of, whole_power
from riskexact.symbolic.claims.monomials import LOG, LOG_LOG, ONE, Monomial, by_size, is_small, largest, power, times
from riskexact.symbolic.claims.terms import Magnitude, Unresolved
from riskexact.symbolic.parsing import Expr

Bound = tuple[Monomial, arb]
"""The monomial times some number in the ball, which may differ from one t to the next."""


class TooWide(Unresolved):
    """A smaller h may help."""


class Expansion(NamedTuple):
    terms: dict[Monomial, Expr]
    remainder: Bound | None = None


class Expander:
    """Arithmetic on expansions of at most `length` terms, for 0 < t <= `reach` <= 1/32, at the ambient precision."""

    def __init__(self, reach: arb, length: int, constant_sign: Callable[[Expr], int | None]) -> None:
        self._reach, self._length, self._constant_sign = reach, length, constant_sign

    def sign(self, value: Expr, x: Expr, end: Expr, way: int) -> int:
        """The one strict sign of `value` for x = end + way*t, or x = -way/t if the end is infinite."""
        return self._sign(self._of(value, {x: self._variable(end, way)}))

    def bound(self, value: Expr, x: Expr, end: Expr, way: int) -> Bound:
        """The size of `value` for the same x."""
        bounds = _bounds(self._of(value, {x: self._variable(end, way)}))
        return self._folded(bounds) if bounds else (ONE, arb(0))

    def _variable(self, end: Expr, way: int) -> Expansion:
        if end.is_infinite:
            return Expansion({((LOG, sympy.S.One),): sympy.Integer(-way)})
        return self._tidy([(ONE, end), (((LOG, sympy.S.NegativeOne),), sympy.Integer(way))], [])

    def _of(self, value: Expr, known: dict[Expr, Expansion]) -> Expansion:
        if value not in known:
            known[value] = self._of_node(value, known) if value.free_symbols else self._tidy([(ONE, value)], [])
        return known[value]

    def _of_node(self, value: Expr, known: dict[Expr, Expansion]) -> Expansion:
        if not (value.is_Add or value.is_Mul or value.is_Pow or isinstance(value, sympy.exp | sympy.log | Magnitude)):
            raise Unresolved
        parts = [self._of(part, known) for part in value.args]
        if value.is_Add:
            return self._sum(parts)
        if value.is_Mul:
            return reduce(self._product, parts)
        if isinstance(value, Magnitude):
            return self._product(parts[0], _constant(sympy.Integer(self._sign(parts[0]))))
        if value.is_Pow and not value.exp.free_symbols:
            return self._power(parts[0], value.exp)
        if value.is_Pow:
            return self._exp(self._product(parts[1], self._log(parts[0])))
        return self._exp(parts[0]) if isinstance(value, sympy.exp) else self._log(parts[0])

    def _sign(self, expansion: Expansion) -> int:
        if not expansion.terms:
            raise Unresolved
        if not (sign := sign_of(self._folded(_bounds(expansion))[1])):
            raise TooWide
        return sign

    def _sum(self, parts: list[Expansion]) -> Expansion:
        terms = [term for part in parts for term in part.terms.items()]
        return self._tidy(terms, [part.remainder for part in parts if part.remainder])

    def _product(self, left: Expansion, right: Expansion) -> Expansion:
        terms = [(times(m, n), a * b) for m, a in left.terms.items() for n, b in right.terms.items()]
        errors = []
        for remainder, other in ((left.remainder, right), (right.remainder, Expansion(left.terms))):
            if remainder and (bounds := _bounds(other)):
                monomial, ball = self._folded(bounds)
                errors.append((times(remainder[0], monomial), remainder[1] * ball))
        return self._tidy(terms, errors)

    def _tidy(self, terms: Iterable[tuple[Monomial, Expr]], errors: list[Bound]) -> Expansion:
        """Like terms are gathered, and those too small to matter join the remainder."""
        gathered: dict[Monomial, Expr] = {}
        for monomial, number in terms:
            gathered[monomial] = gathered.get(monomial, 0) + number
        floor = max((monomial for monomial, _ in errors), key=by_size, default=None)
        kept: dict[Monomial, Expr] = {}
        for monomial in sorted(gathered, key=by_size, reverse=True):
            number = gathered[monomial]
            if len(kept) >= self._length or (floor is not None and by_size(monomial) <= by_size(floor)):
                errors = [*errors, (monomial, enclosure(number, {}))] if number != 0 else errors
            elif self._constant_sign(number) != 0:
                kept[monomial] = number if number.is_Rational else _reduced(number)
        return Expansion(kept, self._folded(errors) if errors else None)

    def _folded(self, bounds: list[Bound]) -> Bound:
        top = max((monomial for monomial, _ in bounds), key=by_size)
        inverse = power(top, sympy.S.NegativeOne)
        return top, sum((ball * self._range(times(monomial, inverse)) for monomial, ball in bounds), arb(0))

    def _range(self, monomial: Monomial) -> arb:
        if monomial == ONE:
            return arb(1)
        if (top := largest(monomial, self._reach)) is None:
            raise TooWide
        return top.union(arb(0))

    def _composed(self, small: Expansion, numbers: list[Expr], last: Callable[[arb], arb]) -> Expansion:
        """f(small) from f's first Taylor coefficients at 0, and the next one as a function of the point."""
        if not (bounds := _bounds(small)):
            return _constant(numbers[0])
        monomial, ball = self._folded(bounds)
        if not is_small(monomial):
            raise Unresolved
        if not (tail := last((ball * self._range(monomial)).union(arb(0)))).is_finite():
            raise TooWide
        result = Expansion({}, (ONE, tail))
        for number in reversed(numbers):
            result = self._sum([self._product(result, small), _constant(number)])
        return result

    def _factored(self, expansion: Expansion) -> tuple[Expr, Monomial, Expansion]:
        """(c, M, v) such that the function is c*M*(1 + v)."""
        if not expansion.terms:
            raise Unresolved
        monomial = max(expansion.terms, key=by_size)
        number = expansion.terms[monomial]
        if not self._constant_sign(number):
            raise Unresolved
        rest = Expansion({m: each for m, each in expansion.terms.items() if m != monomial}, expansion.remainder)
        return number, monomial, self._product(rest, Expansion({power(monomial, sympy.S.NegativeOne): 1 / number}))

    def _power(self, base: Expansion, exponent: Expr) -> Expansion:
        if exponent.is_Integer and exponent > 0:
            result = base
            for bit in bin(exponent)[3:]:
                result = self._product(result, result)
                result = self._product(result, base) if bit == "1" else result
            return result
        number, monomial, small = self._factored(base)
        if not exponent.is_Integer and self._constant_sign(number) != 1:
            raise Unresolved
        numbers = [sympy.S.One]
        for n in range(self._length):
            numbers.append(numbers[-1] * (exponent - n) / (n + 1))
        scale, lowered = enclosure(numbers.pop(), {}), enclosure(exponent - self._length, {})
        series = self._composed(small, numbers, lambda v: scale * (lowered * _positive(1 + v).log()).exp())
        return self._product(series, Expansion({power(monomial, exponent): number**exponent}))

    def _log(self, argument: Expansion) -> Expansion:
        number, monomial, small = self._factored(argument)
        if self._constant_sign(number) != 1:
            raise Unresolved
        n = self._length
        numbers = [sympy.log(number), *(sympy.Rational((-1) ** (k + 1), k) for k in range(1, n))]
        series = self._composed(small, numbers, lambda v: (-1) ** (n + 1) * whole_power(_positive(1 + v), -n) / n)
        large = []
        errors: list[Bound] = []
        for (p, q), multiple in monomial:
            if (p, q) == LOG_LOG:
                # log(L) lies between 0 and sqrt(L).
                errors.append((((LOG_LOG, sympy.S.Half),), enclosure(multiple, {}).union(arb(0))))
            else:
                large.append((times(power(((LOG, sympy.S.One),), p), power(((LOG_LOG, sympy.S.One),), q)), multiple))
        return self._sum([series, self._tidy(large, errors)])

    def _exp(self, exponent: Expansion) -> Expansion:
        growth, small = ONE, {}
        for monomial, number in exponent.terms.items():
            if is_small(monomial):
                small[monomial] = number
            elif monomial != ONE:
                parts = dict(monomial)
                scale = parts.pop(LOG, sympy.S.Zero), parts.pop(LOG_LOG, sympy.S.Zero)
                if parts or not all(each.is_Rational for each in scale):
                    raise Unresolved
                growth = times(growth, ((scale, number),))
        numbers = [sympy.Rational(1, math.factorial(k)) for k in range(self._length)]
        rest = Expansion(small, exponent.remainder)
        series = self._composed(rest, numbers, lambda v: v.exp() / math.factorial(self._length))
        return self._product(series, Expansion({growth: sympy.exp(exponent.terms.get(ONE, 0))}))


def _constant(number: Expr) -> Expansion:
    return Expansion({ONE: number} if number != 0 else {})


def _reduced(number: Expr) -> Expr:
    """In lowest terms, or coefficients would grow with every product."""
    form = quotient(number)
    return form.expression(form.numerator) / form.expression(form.denominator)


def _bounds(expansion: Expansion) -> list[Bound]:
    exact = [(monomial, enclosure(number, {})) for monomial, number in expansion.terms.items()]
    return [*exact, expansion.remainder] if expansion.remainder else exact


def _positive(ball: arb) -> arb:
    if not ball > 0:
        raise TooWide
    return ball
