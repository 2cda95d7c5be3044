"""The coefficients of log F, and its value and slope at u = 1. Dhaene and De Pril (1994), eqs. 52 and 53."""

from collections.abc import Iterator, Mapping

import sympy

from riskexact.symbolic.derivation.geometric import gathered, pieces, tail_over_power, written
from riskexact.symbolic.derivation.remainder import degree, is_monomial
from riskexact.symbolic.derivation.signs import tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, convolution, j, k, r, x
from riskexact.symbolic.parsing import Expr


def series_value(term: Expr, extra: Expr, at: int) -> Expr:
    """log F where G is 0 or 1."""

    def values(part: Expr, n: Expr) -> Iterator[tuple[Expr, Expr]]:
        for c, shift, w in pieces(part, n):
            if at or shift == 0:
                yield w.xreplace({G: sympy.Integer(at)}), c
            elif shift < 0 and not (is_monomial(w) and degree(w) + shift > 0):
                raise NoClosedFormError("a power of G such as k - 1 is constant for some orders only")

    return _partial_sum(list(values(term, k)), list(values(extra, r)))


def series_slope(term: Expr, extra: Expr) -> Expr:
    """The derivative of log F by G, at G = 1."""

    def slope(c: Expr, w: Expr, n: Expr) -> tuple[Expr, Expr]:
        """Of c w^n. Where w is 0 that is nonzero for n = 1 only."""
        value, rate, factor = (each.xreplace({G: 1}) for each in (w, w.diff(G), c))
        if sympy.cancel(value) == 0:
            return sympy.S.Zero, (factor * rate).xreplace({n: 1})
        return value, c.diff(G).xreplace({G: 1}) + factor * n * rate / value

    summands = [slope(c * G**shift, w, k) for c, shift, w in pieces(term, k)]
    finite = [slope(c, w, r) for w, c in _in_r(extra)]
    firsts = [(sympy.S.One, c) for w, c in summands if w == 0]
    only_at_order_one = tidy(sympy.Add(*(c for w, c in finite if w == 0)))
    return _partial_sum(summands, firsts + finite) + only_at_order_one * sympy.KroneckerDelta(r, 1)


def series_coefficient(term: Expr, extra: Expr, last: Expr = r) -> Expr:
    """The coefficient of u^x in log F, for x >= 1."""
    summand = sympy.Add(*(_coefficient(*piece, k) for piece in pieces(term, k)))
    finite = sympy.Add(*(_coefficient(*piece, r) for piece in pieces(extra, r)))
    return _summed(summand, last) + finite


def polynomial_coefficient(coefficients: Mapping[int, Expr]) -> Expr:
    return sympy.Add(*(c * convolution(n, x) for n, c in coefficients.items() if n))


def _coefficient(factor: Expr, shift: int, base: Expr, n: Expr) -> Expr:
    if is_monomial(base):
        power = degree(base) * n + shift
        return factor * tidy(base.xreplace({G: 1})) ** n * convolution(power, x) if power != 0 else sympy.S.Zero
    if degree(base) > 1:
        raise NoClosedFormError(f"the powers of {tidy(base)} have no binomial expansion")
    b, a = sympy.Poly(base, G).all_coeffs()
    expansion = sympy.binomial(n, j) * tidy(b / a) ** j * convolution(j + shift, x)
    return factor * tidy(a) ** n * sympy.Sum(expansion, (j, int(shift == 0), n))


def _in_r(extra: Expr) -> list[tuple[Expr, Expr]]:
    return [(w, c * G**shift) for c, shift, w in pieces(extra, r)]


def _partial_sum(summands: list[tuple[Expr, Expr]], finite: list[tuple[Expr, Expr]]) -> Expr:
    """The sum of c(k) w^k over k = 1..r, plus the sum of c(r) w^r. A logarithmic series stays a finite `Sum`."""
    closed, left = [pair for pair in finite if sympy.cancel(pair[0]) != 0], sympy.S.Zero
    for w, c in gathered(summands).items():
        if w not in (0, 1) and tidy(c).is_polynomial(k):
            closed += [(sympy.S.One, w * tail_over_power(c, w, 1)), (w, -w * tail_over_power(c, w, r + 1))]
        elif w != 0:
            left += tidy(c) * tidy(w) ** k
    return written(gathered(closed)) + _summed(left, r)


def _summed(term: Expr, last: Expr) -> Expr:
    constant, varying = term.as_coeff_Mul()
    return constant * sympy.Sum(varying, (k, 1, last)) if term != 0 else sympy.S.Zero
