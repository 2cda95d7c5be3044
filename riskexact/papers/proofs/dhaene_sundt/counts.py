"""The symbols and counting laws of section 6, in which p and q are counting laws with the same mean."""

from typing import NamedTuple

from sympy import Symbol, exp, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt.formulas import excess, upper_by_excess
from riskexact.papers.proofs.notation import mu, u

pi, rho, alpha, rate, p0, q0, q1 = symbols("pi rho alpha lambda p_0 q_0 q_1", positive=True)
t = Symbol("t", integer=True, positive=True)
premium = Symbol("Pi_h", nonnegative=True)

GENERAL_BOUNDS = "the general bounds of section 5: eqs. 5.1, 5.7 and 5.9"
CONVOLUTIONS = "Theorems 4.1 and 4.2: the errors of the factors of a convolution add up to a bound on its error"


class Count(NamedTuple):
    mean: Element
    at_zero: Element
    at_one: Element

    @staticmethod
    def of(pgf: Element) -> "Count":
        return Count(pgf.diff(u).subs(u, 1), pgf.subs(u, 0), pgf.diff(u).subs(u, 0))


def poisson(mean: Element) -> Count:
    return Count.of(exp(mean * (u - 1)))


NEGATIVE_BINOMIAL = Count.of((1 - rho) ** alpha / (1 - rho * u) ** alpha)


def one_side(mean: Element, at_zero: Element) -> Element:
    """Eq. 5.7. From p(0) it is the upper end of the stop-loss error, and from q(0) less its lower end."""
    return upper_by_excess(mu, premium, excess(mean, at_zero), 0)
