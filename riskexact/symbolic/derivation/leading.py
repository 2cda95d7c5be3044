"""The leading term of an error, as q goes to 0."""

from collections.abc import Iterable

import sympy

from riskexact.symbolic.derivation.norms import norm_parts
from riskexact.symbolic.derivation.remainder import Remainder
from riskexact.symbolic.derivation.signs import sign, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, q, r
from riskexact.symbolic.parsing import Expr

_LERCH_TERMS = 3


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

    value = value.replace(sympy.lerchphi, first_terms)
    if value.is_rational_function(q):
        sides = sympy.fraction(sympy.together(value))
        ((high,), above), ((low,), below) = (sympy.Poly(side, q).terms()[-1] for side in sides)
        c, power = sympy.cancel(above / below), sympy.Integer(high - low)
    else:
        try:
            c, power = value.leadterm(q, cdir=1)
        except (ValueError, NotImplementedError, sympy.PoleError):
            raise NoClosedFormError(f"{value} has no power series in q") from None
    if c == 0 or c.has(q, sympy.Dummy):
        raise NoClosedFormError("the first terms in q cancel")
    return c, power
