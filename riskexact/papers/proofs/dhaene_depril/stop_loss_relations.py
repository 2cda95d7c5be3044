"""Eqs. 32, 37 and 38: the two approximate stop-loss premiums."""

from sympy import Function, Integer, Sum, Symbol, oo, symbols

from riskexact.arithmetic.generic import Element
from riskexact.distribution.questions import omega1_from_omega2
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

s, t = symbols("s t", integer=True, nonnegative=True)
f, true_mean = Function("f"), Symbol("E_S")
MASS, MEAN = Sum(f(s), (s, 0, oo)), Sum(s * f(s), (s, 0, oo))


def omega1(t: Element) -> Element:
    """Eq. 31."""
    return Sum((t - s) * f(s), (s, 0, t)) + true_mean - t


def omega2(t: Element) -> Element:
    """Eq. 35."""
    return Sum((s - t) * f(s), (s, t + 1, oo))


def first_difference(t: Element, total: Element) -> Element:
    """Omega(t + 1) - Omega(t), as eqs. 32 and 37 print it: the total is 1 in one, and F(1) in the other."""
    return Sum(f(s), (s, 0, t)) - total


def argue(by: Argument, difference: Element = first_difference, relation: Element = omega1_from_omega2) -> None:
    by.suppose_convergent("The approximation has a mass", MASS)
    by.suppose_convergent("and a mean.", MEAN)
    for equation, omega, first, total in ((32, omega1, true_mean, 1), (37, omega2, MEAN, MASS)):
        by.chain(f"Eq. {equation}: the starting value,", omega(Integer(0))).equals(first)
        by.chain("the first difference,", omega(t + 1) - omega(t)).equals(difference(t, total))
        by.chain("and the second.", omega(t + 2) - 2 * omega(t + 1) + omega(t)).equals(f(t + 1))
    by.chain("Eq. 36.", omega2(t)).equals(Sum((t - s) * f(s), (s, 0, t)) + MEAN - t * MASS)
    by.chain("Eq. 38, as the library uses it.", omega1(t)).equals(relation(omega2(t), t, MASS, MEAN, true_mean))


PROOF = Proof(
    name="stop-loss-relations",
    paper="dhaene-depril1994",
    equations=("32", "36", "37", "38"),
    claim="Omega1 and Omega2 obey the recursions 32 and 37, and Omega2 - Omega1 = F'(1) - E(S) + t (1 - F(1)).",
    scope="every whole t >= 0, and every f for which F(1) and F'(1) converge absolutely",
    assumes=("a limit of partial sums is linear in the terms",),
    argue=argue,
)
