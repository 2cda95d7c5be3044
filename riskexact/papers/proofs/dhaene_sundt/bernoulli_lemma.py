"""Lemma 6.1: a Bernoulli count p against any count q with the same mean."""

from sympy import Function, Sum, oo, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.notation import n
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

q1, several, beyond = symbols("q_1 T E", nonnegative=True)
pi, q0 = q1 + 2 * several + beyond, 1 - q1 - several
f = Function("f")


def argue(by: Argument, excess: Element = library.excess, l1: Element = library.bernoulli_l1) -> None:
    mass, mean = Sum(f(n), (n, 0, oo)), Sum(n * f(n), (n, 0, oo))
    by.suppose_convergent("A law f has a mass, which is 1,", mass)
    by.suppose_convergent("and a mean.", mean)
    by.chain("So its stop-loss premium at 1 is", Sum((n - 1) * f(n), (n, 1, oo)) + mass - 1).equals(excess(mean, f(0)))

    remark = "Let q have the mass T on n >= 2, and the mean q_1 + 2 T + E, which is p(1). Then eq. 6.1 is"
    by.chain(remark, 1 - pi).at_most(q0)
    by.chain("and", q1).at_most(pi)
    e0, e1 = library.bernoulli_gaps(pi, q0, q1, pi)
    by.chain("Eq. 6.2, for the l1 distance", abs(1 - pi - q0) + abs(pi - q1) + several).equals(e0).equals(l1(pi, q1))
    by.chain("and for the weighted one.", abs(pi - q1) + 2 * several + beyond).equals(e1).equals(l1(pi, q1))
    by.chain("Eq. 6.3: the premium of p at 1.", excess(pi, 1 - pi)).equals(0)
    by.chain("Eq. 6.4: that of q.", excess(pi, q0)).equals(q0 - (1 - pi))


PROOF = Proof(
    name="sundt-bernoulli-lemma",
    paper="dhaene-sundt1997",
    equations=("6.1", "6.2", "6.3", "6.4"),
    claim="q(0) >= p(0) and q(1) <= p(1); both distances are 2 (p(1) - q(1)); and the stop-loss premiums at 1 are 0 "
    "for p and q(0) - p(0) for q.",
    scope="a Bernoulli p, and every q with the same mean",
    assumes=("a mass T on n >= 2 adds at least 2 T to the mean",),
    argue=argue,
)
