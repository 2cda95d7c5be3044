"""An expression as a quotient of polynomials in its generators: variables, exponentials, logs, roots and sums.

Relations between generators go unnoticed, apart from those of roots. That can hide an identity, never fake one.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from riskexact.arithmetic.scalars import to_sympy
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Root, Total, Unresolved
from riskexact.symbolic.parsing import Expr

Polynomial: TypeAlias = Any

HIGH_DEGREE = 40
"""Past this degree a derivative or a log is likely to be quicker than work on the polynomial itself."""

_LARGEST_DEGREE = 100_000
_LARGEST_TRIAL_DIVISOR = 10_000


class Quotient:
    """Wherever the expression is defined, it equals `numerator / denominator` and the denominator is not zero."""

    def __init__(self, value: Expr) -> None:
        self._roots: dict[tuple[Expr, Expr], int] = {}
        self._collect(value)
        # A root comes before what it is the root of, so that division by its relation lowers its degree.
        keys = sorted(self._roots, key=lambda key: (-_size(key[0]), sympy.default_sort_key(key)))
        self.generators = tuple(base ** (unit / self._roots[base, unit]) for base, unit in keys)
        self.ring = fmpq_mpoly_ctx.get(("g", max(len(keys), 1)), "lex")
        self._symbols = dict(zip(keys, self.ring.gens(), strict=False))
        self.numerator, self.denominator = self._convert(value)
        for relation in filter(None, map(self._relation, keys)):
            self.numerator, self.denominator = self.numerator % relation, self.denominator % relation
        if self.denominator.is_zero():
            raise Unresolved

    @cached_property
    def factors(self) -> tuple[Expr, list[tuple[Expr, int]]]:
        """A rational, and irreducible factors with their exponents, which are negative below the line."""
        (top, above), (bottom, below) = self.numerator.factor(), self.denominator.factor()
        powers = [*above, *((factor, -exponent) for factor, exponent in below)]
        return to_sympy(top / bottom), [(self.expression(factor), int(exponent)) for factor, exponent in powers]

    def expression(self, polynomial: Polynomial) -> Expr:
        return sympy.Add(*(to_sympy(number) * self._monomial(powers) for powers, number in polynomial.terms()))

    def collected(
        self, is_chosen: Callable[[Expr], bool], *, below: bool = False
    ) -> dict[tuple[tuple[Expr, int], ...], Expr]:
        """The numerator, or the denominator, by powers of chosen generators: ((generator, n), ...) -> coefficient."""
        chosen = [is_chosen(generator) for generator in self.generators]
        groups = defaultdict(list)
        for powers, number in (self.denominator if below else self.numerator).terms():
            key = tuple((g, int(n)) for g, n, pick in zip(self.generators, powers, chosen, strict=False) if pick and n)
            rest = [0 if pick else n for n, pick in zip(powers, chosen, strict=False)]
            groups[key].append(to_sympy(number) * self._monomial(rest))
        return {key: sympy.Add(*terms) for key, terms in groups.items()}

    def coefficients(self, generator: Expr, *, below: bool = False) -> list[Expr]:
        """Those of the numerator, or the denominator, as a polynomial in one generator, the constant first."""
        groups = self.collected(lambda g: g == generator, below=below)
        found = {key[0][1] if key else 0: each for key, each in groups.items()}
        return [found.get(power, sympy.S.Zero) for power in range(max(found, default=0) + 1)]

    @cached_property
    def present(self) -> list[Expr]:
        """The generators that occur in the numerator."""
        return [g for g, degree in zip(self.generators, self.numerator.degrees(), strict=False) if degree > 0]

    def _monomial(self, powers: Any) -> Expr:
        return sympy.Mul(*(g ** int(n) for g, n in zip(self.generators, powers, strict=False) if n))

    def _collect(self, value: Expr) -> None:
        if value.is_Add or value.is_Mul:
            for part in value.args:
                self._collect(part)
        elif value.is_Pow and value.exp.is_Integer:
            self._collect(value.base)
        elif not value.is_Rational:
            for base, unit, multiple in _as_powers(value):
                self._roots[base, unit] = math.lcm(self._roots.get((base, unit), 1), multiple.q)
                if unit == 1 and base.is_Add:
                    self._collect(base)

    def _convert(self, value: Expr) -> tuple[Polynomial, Polynomial]:
        one = self.ring.constant(1)
        if value.is_Rational:
            return one * fmpq(value.p, value.q), one
        if value.is_Pow and value.exp.is_Integer:
            return _raised(*self._convert(value.base), int(value.exp))
        if value.is_Add or value.is_Mul:
            parts = [self._convert(part) for part in value.args]
        else:
            powers = _as_powers(value)
            parts = [_raised(self._symbols[b, u], one, int(m * self._roots[b, u])) for b, u, m in powers]
        top, bottom = parts[0]
        for above, below in parts[1:]:
            top, bottom = top * below + above * bottom if value.is_Add else top * above, bottom * below
            if not bottom.is_constant():
                common = top.gcd(bottom)
                top, bottom = top / common, bottom / common
        return top, bottom

    def _relation(self, key: tuple[Expr, Expr]) -> Polynomial | None:
        base, unit = key
        power = self._symbols[key] ** self._roots[key]
        if unit == 1 and isinstance(base, Root):
            return sum(number * power**n for n, number in enumerate(base.coefficients))
        if unit == 1 and (base.is_Rational or base.is_Add):
            top, bottom = self._convert(base)
            return power * bottom - top if bottom.is_constant() else None
        return None


quotient = lru_cache(maxsize=4096)(Quotient)


def prime_powers(number: Expr) -> list[tuple[Expr, int]]:
    """A positive rational as a product of powers of small primes, and of what they leave."""
    found = []
    for whole, direction in ((number.p, 1), (number.q, -1)):
        for prime in sympy.sieve.primerange(min(math.isqrt(whole) + 1, _LARGEST_TRIAL_DIVISOR)):
            if whole % prime == 0:
                count = int(sympy.multiplicity(prime, whole))
                whole //= prime**count
                found.append((sympy.Integer(prime), direction * count))
        if whole > 1:
            found.append((sympy.Integer(whole), direction))
    return found


def is_exponential(generator: Expr) -> bool:
    return isinstance(generator, sympy.exp) or bool(generator.is_Pow and not generator.exp.is_Rational)


def linear_parts(value: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """(a, b) if `value` is written as a*x + b."""
    if not value.has(x):
        return sympy.S.Zero, value
    if value == x:
        return sympy.S.One, sympy.S.Zero
    if value.is_Add:
        parts = [found for part in value.args if (found := linear_parts(part, x))]
        if len(parts) == len(value.args):
            return sympy.Add(*(a for a, _ in parts)), sympy.Add(*(b for _, b in parts))
    elif value.is_Mul and len(inner := [part for part in value.args if part.has(x)]) == 1:
        scale = sympy.Mul(*(part for part in value.args if not part.has(x)))
        if found := linear_parts(inner[0], x):
            return scale * found[0], scale * found[1]
    return None


def _as_powers(value: Expr) -> list[tuple[Expr, Expr, Expr]]:
    """Triples (base, unit, multiple) such that `value` is the product of base**(unit*multiple)."""
    if value.is_Pow or isinstance(value, sympy.exp):
        base, exponent = value.as_base_exp() if isinstance(value, sympy.exp) else value.args
        multiple, unit = exponent.as_coeff_Mul(rational=True)
        if base.is_Rational and base > 0:
            return [(prime, unit, multiple * count) for prime, count in prime_powers(base)]
        return [(base, unit, multiple)]
    if (
        value.is_Symbol
        or value is sympy.E
        or isinstance(value, sympy.log | sympy.Abs | Magnitude | Total | Lerch | Root)
    ):
        return [(value, sympy.S.One, sympy.S.One)]
    raise Unresolved


def _raised(top: Polynomial, bottom: Polynomial, exponent: int) -> tuple[Polynomial, Polynomial]:
    if exponent < 0:
        top, bottom = bottom, top
    if bottom.is_zero() or abs(exponent) > _LARGEST_DEGREE:
        raise Unresolved
    return top ** abs(exponent), bottom ** abs(exponent)


def _size(value: Expr) -> int:
    return sum(1 for _ in sympy.preorder_traversal(value))
