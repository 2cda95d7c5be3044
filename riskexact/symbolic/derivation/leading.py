"""The leading term of an error, as q goes to 0."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy

from riskexact.symbolic.derivation.geometric import gathered, written
from riskexact.symbolic.derivation.norms import norm_parts
from riskexact.symbolic.derivation.remainder import Remainder
from riskexact.symbolic.derivation.signs import sign, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, q, r
from riskexact.symbolic.parsing import Expr

_LERCH_TERMS = 3
_SERIES_LENGTHS = (4, 8, 16)
_ORDERS_TRIED = 12
# A polynomial that is nonzero here need not be multiplied out.
_SOME_POINT = sympy.Integer(7)


class _Term(NamedTuple):
    """factor base^r q^power."""

    factor: Expr
    base: Expr
    power: Expr


def leading_error(remainder: Remainder, order: Expr) -> Expr:
    """Of log P - log F. `order` is r, or the number that it stands for."""
    totals: dict[Expr, Expr] = {}
    for c, shift, w in remainder.finite:
        totals[w] = totals.get(w, 0) + c * G**shift
    for c, shift, w in remainder.tails:
        if _lowest(w)[1] < 1:
            raise NoClosedFormError(f"the powers of {tidy(w)} do not vanish with q")
        first = c.xreplace({k: remainder.first}) * G**shift * w ** (remainder.first - r)
        totals[w] = totals.get(w, 0) + first * (1 + sympy.Dummy() * q)
    return _in_powers(_least(_term(c, w, order) for w, c in totals.items()), order)


def leading_norm(remainder: Remainder, order: Expr) -> Expr:
    """Of the sum of |d(n)|."""
    sizes = []
    for _, part in norm_parts(remainder, weighted=False):
        (c, w, power), *others = leading = _least(_term(c, w, order) for w, c in part.items())
        if others:
            raise NoClosedFormError("a coefficient is a sum of several powers, which may cancel")
        _require_nonzero(leading, order)
        sizes.append(_Term((sign(c) or 0) * c or abs(c), abs(w), power))
    return _in_powers(_least(sizes), order)


def _term(factor: Expr, base: Expr, order: Expr) -> _Term:
    """The first term of factor base^r."""
    (c, power), (w, slope) = _lowest(factor), _lowest(base)
    return _Term(c, w, power + slope * order)


def _least(terms: Iterable[_Term]) -> list[_Term]:
    """Those with the lowest power of q, one for each base."""
    listed = list(terms)
    powers = {term.power for term in listed}
    for least in powers:
        if all(power == least or sign(power - least - 1) == 1 for power in powers):
            totals = gathered((w, c) for c, w, power in listed if power == least)
            if not totals:
                raise NoClosedFormError("the first terms in q cancel")
            return [_Term(c, w, least) for w, c in totals.items()]
    raise NoClosedFormError("which term leads depends on r")


def _require_nonzero(terms: list[_Term], order: Expr) -> None:
    """At an order where the coefficient vanishes, a later term leads.

    A sum of c(r) w^r is 0 as a polynomial in G only if its parts cancel, which is looked for at the first orders, or
    if the c(r) share a root.
    """
    orders = [order] if order.is_Integer else list(map(sympy.Integer, range(1, _ORDERS_TRIED + 1)))
    if not order.is_Integer:
        shared = sympy.gcd_list([sympy.numer(sympy.together(term.factor)) for term in terms])
        orders += [root for root in sympy.roots(sympy.Poly(shared, r)) if root.is_Integer and root > 0]
    total = sympy.Add(*(c * w**r for c, w, _ in terms))
    for n in orders:
        if total.xreplace({r: n, G: _SOME_POINT}) == 0 and sympy.cancel(total.xreplace({r: n})) == 0:
            raise NoClosedFormError(f"the first terms in q cancel at the order {n}")


def _in_powers(terms: list[_Term], order: Expr) -> Expr:
    _require_nonzero(terms, order)
    total = written({w: c for c, w, _ in terms})
    if order.is_Integer:
        return sympy.factor(total.xreplace({r: order})) * q ** terms[0].power
    # Each power stands as one unknown, with its sign apart, while common factors are taken out.
    names: dict[Expr, Expr] = {}

    def named(power: Expr) -> Expr:
        parts = [-1, -power.base] if power.base.is_Mul and power.base.could_extract_minus_sign() else [power.base]
        return sympy.Mul(*(names.setdefault(part**power.exp, sympy.Dummy()) for part in parts))

    plain = total.xreplace({power: named(power) for power in total.atoms(sympy.Pow) if power.exp.has(r)})
    return sympy.factor_terms(plain).xreplace({name: power for power, name in names.items()}) * q ** terms[0].power


def _lowest(value: Expr) -> tuple[Expr, Expr]:
    """(c, n) such that the value is c q^n plus terms of higher order. A Dummy stands for such unknown terms."""

    def first_terms(w: Expr, _: Expr, a: Expr) -> Expr:
        return sympy.Add(*(w**n / (a + n) for n in range(_LERCH_TERMS))) + sympy.Dummy() * w**_LERCH_TERMS

    c, power = _first_term(value.replace(sympy.lerchphi, first_terms))
    if c == 0 or c.has(q, sympy.Dummy):
        raise NoClosedFormError("the first terms in q cancel")
    return c, sympy.sympify(power)


def _first_term(value: Expr) -> tuple[Expr, Expr]:
    """Part by part, as multiplying out is slow, and is needed only where the parts' first terms cancel."""
    if not value.has(q):
        return value, 0
    if value.is_Pow and value.exp.is_Integer:
        c, power = _first_term(value.base)
        return c**value.exp, power * value.exp
    if value.is_Mul or value.is_Add:
        parts = list(map(_first_term, value.args))
        if value.is_Mul:
            return sympy.Mul(*(c for c, _ in parts)), sum(power for _, power in parts)
        least = min(power for _, power in parts)
        if (total := sympy.factor(sympy.Add(*(c for c, power in parts if power == least)))) != 0:
            return total, least
    if value.is_rational_function(q):
        sides = sympy.fraction(sympy.together(value))
        ((high,), above), ((low,), below) = (sympy.Poly(side, q).terms()[-1] for side in sides)
        return sympy.cancel(above / below), high - low
    # sympy's own search for a leading term does not end if the value is a disguised zero.
    for length in _SERIES_LENGTHS:
        try:
            start = sympy.expand(value.series(q, 0, length).removeO())
        except (ValueError, NotImplementedError, sympy.PoleError):
            break
        if start != 0 and start.is_rational_function(q):
            return _first_term(start)
    raise NoClosedFormError(f"no first term in q was found for {value}")
