"""Section 6.3: a binomial count against a t-fold convolution with the same mean."""

from sympy import Symbol

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import bernoulli, counts
from riskexact.papers.proofs.dhaene_sundt.counts import Count, one_side, pi, premium, q0, t
from riskexact.papers.proofs.notation import mu, u
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

a0, a1 = Symbol("a_0", positive=True), Symbol("a_1", nonnegative=True)


def argue(
    by: Argument,
    upper: Element = library.binomial_upper,
    l1: Element = library.binomial_l1,
    eta: Element = library.binomial_eta,
) -> None:
    p = Count.of((1 - pi + pi * u) ** t)
    (
        by.chain("Eq. 5.7 gives the upper end of eq. 6.10.", one_side(p.mean, p.at_zero))
        .equals((mu - premium) * (t * pi + (1 - pi) ** t - 1))
        .equals(upper(mu, premium, t, pi), "the library's formula")
    )
    q = Count.of((a0 + a1 * u) ** t)
    remark = "Let q be the t-th power of a law that starts a_0, a_1. Then t times eq. 6.5 is eq. 6.13,"
    by.chain(remark, t * library.bernoulli_l1(pi, a1)).equals(l1(t, pi, q.at_zero, q.at_one))
    by.chain("and t times eq. 6.6 is eq. 6.15.", t * library.bernoulli_eta(mu, 1 - pi, a0)).equals(
        eta(mu, t, pi, q.at_zero)
    )
    remark = "For any q, eq. 5.7 gives the lower end of eqs. 6.10 and 6.14."
    by.chain(remark, -one_side(p.mean, q0)).equals(-(mu - premium) * (t * pi + q0 - 1))
    by.chain("The upper end of eq. 6.14 is t times that of 6.7.", t * one_side(pi, 1 - pi)).equals(0)


PROOF = Proof(
    name="sundt-binomial",
    paper="dhaene-sundt1997",
    equations=("6.9", "6.10 corrected", "6.11", "6.12", "6.13", "6.14", "6.15"),
    claim="Eqs. 6.9 to 6.15 follow from the general bounds. The upper end of eq. 6.10 adds (1 - pi)^t, which the text "
    "we have subtracts; the exponent in eq. 6.15 is 1/t.",
    scope="every t and 0 < pi < 1; from eq. 6.11 on, q is the t-fold convolution of a law, and q(0) > 0",
    assumes=(counts.GENERAL_BOUNDS, counts.CONVOLUTIONS),
    given=(pi < 1,),
    uses=(bernoulli.PROOF,),
    argue=argue,
)
