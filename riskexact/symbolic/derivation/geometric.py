"""Sums of terms c(n) w^n with c rational in n, and their tails in closed form."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import sympy

from riskexact.symbolic.derivation.signs import linear_parts, split_logs, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, r
from riskexact.symbolic.parsing import Expr

_STEEPEST_POWER = 8

ByBase: TypeAlias = dict[Expr, Expr]
"""{w: c} stands for the sum of c w^n. Each w is in lowest terms, so that equal bases meet."""


class Piece(NamedTuple):
    """factor G^shift base^n, where the factor is free of G and the base is a polynomial in G."""

    factor: Expr
    shift: int
    base: Expr


def gathered(pairs: Iterable[tuple[Expr, Expr]]) -> ByBase:
    totals: ByBase = {}
    for base, factor in pairs:
        key = sympy.cancel(base)
        totals[key] = totals.get(key, sympy.S.Zero) + factor
    return {base: factor for base, factor in totals.items() if tidy(factor) != 0}


def by_base(value: Expr, n: Expr) -> ByBase:
    """The value as a sum of c(n) w^n, for whole n."""
    if value.is_rational_function(n):
        return gathered([(sympy.S.One, value)])
    if value.is_Add:
        return gathered(pair for term in value.args for pair in by_base(term, n).items())
    if value.is_Mul or (value.is_Pow and value.exp.is_Integer and value.exp > 0):
        product = {sympy.S.One: sympy.S.One}
        for factor in value.args if value.is_Mul else [value.base] * value.exp:
            parts = by_base(factor, n).items()
            product = gathered((v * w, b * c) for v, b in product.items() for w, c in parts)
        return product
    if value.is_Pow and not value.base.has(n):
        slope, intercept = value.exp.diff(n), value.exp.xreplace({n: sympy.S.Zero})
        if slope.is_Integer and intercept.is_Integer:
            if value.base.is_Add and abs(slope) > _STEEPEST_POWER:
                raise NoClosedFormError(f"the exponent of {value} grows too fast to multiply it out")
            return gathered([(value.base**slope, value.base**intercept)])
    raise NoClosedFormError(f"{value} is not a rational function of {n} times a power with exponent {n}")


def pieces(value: Expr, n: Expr) -> list[Piece]:
    found = []
    for base, factor in by_base(value, n).items():
        above, below = (side.as_poly(G) for side in sympy.fraction(sympy.together(factor)))
        if not base.is_polynomial(G) or above is None or below is None or not below.is_monomial:
            raise NoClosedFormError(f"{factor * base**n} is not a polynomial in G")
        found += [Piece(tidy(c / below.LC()), power - below.degree(), base) for (power,), c in above.terms()]
    return found


def tail_over_power(factor: Expr, w: Expr, first: Expr) -> Expr:
    """The sum of factor(k) w^k over k >= first, divided by w^first. It needs |w| < 1."""
    total, y = sympy.S.Zero, sympy.Dummy()
    constant, varying = sympy.factor(factor).as_independent(k, as_Add=False)
    for fraction in sympy.Add.make_args(sympy.apart(varying, k)):
        above, below = (sympy.Poly(side, k) for side in sympy.fraction(sympy.together(fraction)))
        if below.degree() == 0:
            for (power,), c in above.terms():
                moment = 1 / (1 - y)
                for _ in range(power):
                    moment = first * moment + y * moment.diff(y)
                total += c / below.LC() * moment.xreplace({y: w})
        elif below.degree() == 1 and (offset := below.TC() / below.LC()).is_Integer and offset >= 0:
            total += above.LC() / below.LC() * sympy.lerchphi(tidy(w), 1, first + offset)
        else:
            raise NoClosedFormError(f"no sum is known for {fraction} times a geometric term")
    return constant * total


def without_lerch(value: Expr) -> Expr:
    """Phi(w, 1, a) = (-log(1 - w) - sum over k < a of w^k / k) / w^a, wherever a is a whole number."""
    rest, factors = linear_parts(value, sympy.lerchphi, sympy.Abs)
    for call, factor in factors.items():
        if isinstance(call, sympy.Abs):
            rest += factor * sympy.Abs(without_lerch(call.args[0]), evaluate=False)
        elif call.args[2].is_Integer:
            w, _, a = call.args
            scale = tidy(factor / w**a)
            rest -= sympy.Add(scale * split_logs(sympy.log(1 - w)), *(scale * w**n / n for n in range(1, a)))
        else:
            rest += factor * call
    return rest


def written(parts: ByBase) -> Expr:
    """The sum of c w^r. As in the papers the exponent is r + 1, unless that would leave w in a denominator."""

    def term(w: Expr, c: Expr) -> Expr:
        above, below = sympy.numer(w), sympy.denom(sympy.together(tidy(c / w)))
        common = sympy.gcd(above, below)
        is_left = common.free_symbols or (abs(above) != 1 and common == abs(above))
        return tidy(c) * tidy(w) ** r if is_left else tidy(c / w) * tidy(w) ** (r + 1)

    return sympy.Add(*(term(w, c) for w, c in parts.items()))
