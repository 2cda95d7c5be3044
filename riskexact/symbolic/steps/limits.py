"""Limits as a variable grows, from the first terms of a Laurent series in its reciprocal h.

sympy's own `limit` takes parameters to be generic: it finds 1 for (a n + 1) / (a n + 2), even where a may be 0.
Here each coefficient that is divided by, or whose log is taken, has to be proved fit for that.
"""

from typing import NamedTuple

import sympy

from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.identities import NormalForm

_TERMS = 3
_H = sympy.Dummy("h")


class NoLimitError(Exception):
    """The limit is infinite, or the first terms do not settle it."""


class _Germ(NamedTuple):
    """h^lead (terms[0] + terms[1] h + ...), and an error of the next order."""

    lead: int
    terms: list[Expr]

    def polynomial(self, over: int) -> Expr:
        """The known part, divided by h^over."""
        return sympy.Add(*(c * _H ** (power - over) for power, c in enumerate(self.terms, self.lead)))

    @property
    def end(self) -> int:
        return self.lead + len(self.terms)


def limit_of(value: Expr, n: Expr, form: NormalForm) -> Expr:
    return _regular(_germ(value, n, form)).terms[0]


def _germ(value: Expr, n: Expr, form: NormalForm) -> _Germ:
    if not value.has(n):
        form.require_defined(value)
        return _taylor(0, value, _TERMS)
    if value == n:
        return _taylor(-1, sympy.S.One, _TERMS)
    if value.is_Pow and not value.exp.is_Integer:
        value = sympy.exp(value.exp * sympy.log(value.base, evaluate=False), evaluate=False)
    if not isinstance(value, sympy.Add | sympy.Mul | sympy.Pow | sympy.exp | sympy.log):
        raise NoLimitError
    parts = [_germ(part, n, form) for part in value.args]
    first = parts[0]
    if value.is_Add:
        lead, end = min(part.lead for part in parts), min(part.end for part in parts)
        terms = _taylor(lead, sympy.Add(*(part.polynomial(lead) for part in parts)), end - lead).terms
        while terms and form.is_zero(terms[0]):
            del terms[0]
        return _Germ(end - len(terms), terms)
    if value.is_Mul:
        product = sympy.Mul(*(part.polynomial(part.lead) for part in parts))
        return _taylor(sum(part.lead for part in parts), product, min(len(part.terms) for part in parts))
    if value.is_Pow:
        if not first.terms:
            raise NoLimitError
        form.require_defined(sympy.Pow(first.terms[0], value.exp, evaluate=False))
        return _taylor(first.lead * int(value.exp), first.polynomial(first.lead) ** value.exp, len(first.terms))
    inner = _regular(first)
    form.require_defined(value.func(inner.terms[0], evaluate=False))
    result = _taylor(0, value.func(inner.polynomial(0)), len(inner.terms))
    return _Germ(1, result.terms[1:]) if result.terms[0] == 0 else result


def _regular(germ: _Germ) -> _Germ:
    """The same series, written from h^0."""
    if germ.lead < 0 or germ.end < 1:
        raise NoLimitError
    return _Germ(0, [sympy.S.Zero] * germ.lead + germ.terms)


def _taylor(lead: int, smooth: Expr, length: int) -> _Germ:
    values = (smooth.diff(_H, m).xreplace({_H: sympy.S.Zero}) / sympy.factorial(m) for m in range(length))
    return _Germ(lead, list(values))
