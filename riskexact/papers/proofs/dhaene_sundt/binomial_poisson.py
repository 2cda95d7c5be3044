"""Sections 6.7 and 6.9: a binomial count, or a portfolio, against the Poisson count."""

from sympy import Integer, Limit, exp, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import binomial_negative_binomial, counts
from riskexact.papers.proofs.dhaene_sundt.counts import alpha, one_side, pi, premium, t
from riskexact.papers.proofs.notation import mu
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, l1: Element = library.binomial_poisson_l1, eta: Element = library.binomial_poisson_eta) -> None:
    q = counts.poisson(t * pi)
    by.chain("Eq. 6.13 gives 6.25,", library.binomial_l1(t, pi, q.at_zero, q.at_one)).equals(l1(t, pi))
    by.chain("eq. 6.14 gives 6.26,", one_side(q.mean, q.at_zero)).equals((mu - premium) * (t * pi + exp(-t * pi) - 1))
    by.chain("and eq. 6.15 gives 6.27.", library.binomial_eta(mu, t, pi, q.at_zero)).equals(eta(mu, t, pi))

    rho = t * pi / (alpha + t * pi)
    remark = "As alpha grows with the mean fixed, eq. 6.22 tends to 6.25,"
    by.chain(remark, Limit(library.binomial_negative_binomial_l1(t, pi, alpha, rho), alpha, oo)).limit(alpha, l1(t, pi))
    approaching = Limit(library.binomial_negative_binomial_eta(mu, t, pi, alpha, rho), alpha, oo)
    by.chain("and eq. 6.24 to 6.27.", approaching).limit(alpha, eta(mu, t, pi))

    by.chain("With t = 1, one policy's share of eq. 6.31 is", l1(Integer(1), pi)).equals(2 * pi * (1 - exp(-pi)))
    by.chain("and of eq. 6.32", eta(mu, Integer(1), pi)).equals(mu * (pi + exp(-pi) - 1))
    by.chain("and of eq. 6.33, by eq. 5.7,", one_side(pi, 1 - pi)).equals(0)


PROOF = Proof(
    name="sundt-binomial-poisson",
    paper="dhaene-sundt1997",
    equations=("6.25", "6.26", "6.27", "6.31", "6.32 corrected", "6.33"),
    claim="Eqs. 6.25 to 6.27 are cases of eqs. 6.13 to 6.15, and eqs. 6.31 to 6.33 are their sums over policies. "
    "Eq. 6.32 adds exp(-pi), which the text we have subtracts.",
    scope="every t and 0 < pi < 1",
    assumes=(
        binomial_negative_binomial.DIVISIBLE,
        counts.CONVOLUTIONS,
        "a convolution of compound Poisson laws is compound Poisson, with the sum of their rates",
    ),
    uses=(binomial_negative_binomial.PROOF,),
    argue=argue,
)
