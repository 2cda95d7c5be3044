"""Section 6.2: a Bernoulli count against any count with the same mean."""

from sympy import Function, Sum, oo, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds import dhaene_sundt_formulas as library
from riskexact.papers.proofs.dhaene_sundt import counts
from riskexact.papers.proofs.dhaene_sundt.counts import one_side, premium
from riskexact.papers.proofs.notation import mu, n
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

q1, several, beyond = symbols("q_1 T E", nonnegative=True)
pi, q0 = q1 + 2 * several + beyond, 1 - q1 - several
f = Function("f")


def argue(
    by: Argument,
    excess: Element = library.excess,
    l1: Element = library.bernoulli_l1,
    eta: Element = library.bernoulli_eta,
) -> None:
    premium_at_one = Sum((n - 1) * f(n), (n, 1, oo)) + Sum(f(n), (n, 0, oo)) - 1
    remark = "For a law f of total mass 1, the stop-loss premium at 1 is"
    by.chain(remark, premium_at_one).equals(excess(Sum(n * f(n), (n, 0, oo)), f(0)))

    remark = "Let q have the mass T on n >= 2, and the mean q_1 + 2 T + E. Then eq. 6.1 is"
    by.chain(remark, 1 - pi).at_most(q0)
    by.chain("and", q1).at_most(pi)
    e0, e1 = library.bernoulli_gaps(pi, q0, q1, pi)
    by.chain("Eq. 6.2, and by eq. 5.1 also 6.5:", abs(1 - pi - q0) + abs(pi - q1) + several).equals(e0).equals(
        l1(pi, q1)
    )
    by.chain("The weighted distance is the same.", abs(pi - q1) + 2 * several + beyond).equals(e1).equals(l1(pi, q1))
    by.chain("Eq. 5.9 gives 6.6.", library.equal_means_eta(mu, e0, e1, 1 - pi - q0)).equals(eta(mu, 1 - pi, q0))
    by.chain("Eq. 5.7 gives the upper end of 6.7,", one_side(pi, 1 - pi)).equals(0)
    by.chain("and its lower end.", -one_side(pi, q0)).equals(-(mu - premium) * (q0 - (1 - pi)))


PROOF = Proof(
    name="sundt-bernoulli",
    paper="dhaene-sundt1997",
    equations=("6.1", "6.2", "6.3", "6.4", "6.5", "6.6", "6.7"),
    claim="Lemma 6.1, and eqs. 6.5 to 6.7, follow from the general bounds.",
    scope="a Bernoulli p, and every q with the same mean",
    assumes=(counts.GENERAL_BOUNDS,),
    argue=argue,
)
