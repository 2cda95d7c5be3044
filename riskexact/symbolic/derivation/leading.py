"""The leading term of an error, as q goes to 0."""

from collections.abc import Iterable

import sympy

from riskexact.symbolic.derivation.norms import norm_parts
from riskexact.symbolic.derivation.remainder import Remainder
from riskexact.symbolic.derivation.signs import sign, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, q, r
from riskexact.symbolic.parsing import Expr

_LERCH_TERMS = 3
_SERIES_LENGTHS = (4, 8, 16)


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
    return _least((_term(c, w, order) for w, c in totals.items()), order)


def leading_norm(remainder: Remainder, order: Expr) -> Expr:
    """Of the sum of |d(n)|."""
    terms = []
    for _, part in norm_parts(remainder, weighted=False):
        if len(part) > 1:
            raise NoClosedFormError("a coefficient is a sum of several powers, which may cancel")
        ((w, c),) = part.items()
        (factor, power), (base, slope) = _lowest(c), _lowest(w)
        known = sign(factor)
        terms.append((known * factor if known else abs(factor), abs(base), power + slope * order))
    return _least(terms, order)


def _term(factor: Expr, base: Expr, order: Expr) -> tuple[Expr, Expr, Expr]:
    """(c, w, n) such that factor base^r starts with c w^r q^n."""
    (c, power), (w, slope) = _lowest(factor), _lowest(base)
    return c, w, power + slope * order


def _least(terms: Iterable[tuple[Expr, Expr, Expr]], order: Expr) -> Expr:
    listed = list(terms)
    powers = {power for *_, power in listed}
    for least in powers:
        if all(power == least or sign(power - least - 1) == 1 for power in powers):
            totals: dict[Expr, Expr] = {}
            for c, w, power in listed:
                if power == least:
                    totals[w] = totals.get(w, 0) + c
            total = sympy.Add(*(tidy(c / w) * tidy(w) ** (r + 1) for w, c in totals.items())).xreplace({r: order})
            if total != 0:
                return (sympy.factor(total) if order.is_Integer else total) * q**least
    raise NoClosedFormError("which term leads depends on r")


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
