"""Infinite sums that have no closed form: whether they converge, and what their tails add up to at most."""

from contextlib import suppress
from typing import TYPE_CHECKING

import sympy
from flint import arb, fmpq

from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.generic import holds_zero
from riskexact.symbolic.claims.balls import enclosure
from riskexact.symbolic.claims.boxes import Box, Range
from riskexact.symbolic.claims.expansion import Expander
from riskexact.symbolic.claims.monomials import LOG, ONE, by_size, is_small, largest, times
from riskexact.symbolic.claims.terms import Total, Unresolved, substituted
from riskexact.symbolic.parsing import Expr

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover

_BITS = 256
_LENGTH = 4
_STARTS = (128, 4096)
_HARMONIC = ((LOG, sympy.S.NegativeOne),)


def geometric_bound(prover: "Prover", total: Expr, box: Box) -> tuple[int, Expr] | None:
    """The sign of all terms t(k), and t(first)/(1 - ratio), if no term is more than `ratio` < 1 times the last."""
    term, index, first, _ = total.args
    k = sympy.Dummy("k", integer=True)
    onward = (*box, Range(k, sympy.S.Zero, sympy.oo))
    now, then, start, second = (substituted(term, {index: first + step}) for step in (k, k + 1, 0, 1))
    if not (way := prover.sign(now, onward)):
        return None
    bases = [power.base for power in term.atoms(sympy.Pow) if power.exp.has(index) and not power.base.has(index)]
    for ratio in [second / start, *sorted(bases, key=sympy.default_sort_key)]:
        is_below_one = prover.is_defined(ratio, box) and prover.shows(1 - ratio, box, strict=True)
        if is_below_one and prover.shows(way * (ratio * now - then), onward, strict=False, depth=2):
            return way, start / (1 - ratio)
    return None


def sum_ball(prover: "Prover", total: Expr, *, fine: bool = False) -> arb | None:
    """An enclosure of an infinite sum without variables. It shows that the sum converges."""
    term, k, first, _ = total.args
    for start in _STARTS[fine:] if first.is_Integer else ():
        with suppress(Unresolved), flint_settings(bits=_BITS):
            start = max(start, int(first))
            tail = _tail(prover, term, k, start)
            result: arb = tail + enclosure(Total(term, k, first, sympy.Integer(start - 1)), {})
            return result
    return None


def outgrows_harmonic(prover: "Prover", total: Expr) -> bool:
    """Whether the terms end up of one sign and at least some multiple of 1/k, so that the sum diverges."""
    term, k = total.args[:2]
    for start in _STARTS:
        with suppress(Unresolved), flint_settings(bits=_BITS):
            monomial, ball = Expander(arb(fmpq(1, start)), _LENGTH, prover.constant_sign).bound(term, k, sympy.oo, -1)
            if not holds_zero(ball):
                return bool(by_size(monomial) >= by_size(_HARMONIC))
    return False


def _tail(prover: "Prover", term: Expr, k: Expr, start: int) -> arb:
    """The sum from k = start, by comparison with the sum of k**-s, which is Hurwitz's zeta function."""
    signs = [each for each in sympy.Mul.make_args(term) if each.is_Pow and each.base == -1]
    reach = arb(fmpq(1, start))
    monomial, ball = Expander(reach, _LENGTH, prover.constant_sign).bound(term / sympy.Mul(*signs), k, sympy.oo, -1)
    if not is_small(monomial):
        raise Unresolved
    (scale, multiple), *others = monomial
    s = sympy.Integer(2) if scale > LOG else (1 - multiple) / 2 if others else -multiple
    if scale < LOG or prover.constant_sign(s - 1) != 1:
        raise Unresolved
    if (rest := times(monomial, ((LOG, s),))) != ONE:
        if (top := largest(rest, reach)) is None:
            raise Unresolved
        ball *= top.union(arb(0))
    result: arb = (ball.union(-ball) if signs else ball) * enclosure(s, {}).zeta(arb(start))
    return result
