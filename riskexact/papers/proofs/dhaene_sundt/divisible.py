"""Sections 6.4 and 6.5: infinitely divisible counts, as limits of t-fold convolutions."""

from sympy import Limit, Symbol, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import binomial, counts
from riskexact.papers.proofs.dhaene_sundt.counts import one_side, p0, premium, q0, q1, rate, t
from riskexact.papers.proofs.notation import mu
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

root_excess = Symbol("e", nonnegative=True)


def argue(by: Argument, upper: Element = library.divisible_upper, l1: Element = library.poisson_l1) -> None:
    remark = "Eq. 5.7 for one of the t factors, whose premium at 1 is e:"
    by.chain(remark, library.upper_by_excess(mu, premium, root_excess, 0)).at_most(mu * root_excess)
    total = t * mu * library.excess(rate / t, p0 ** (1 / t))
    by.chain("Add them up, and let t grow: eq. 6.16.", Limit(total, t, oo)).limit(t, upper(mu, rate, p0))

    remark = "A Poisson count is the limit of binomials with pi = lambda / t. Eq. 6.13 gives 6.18,"
    by.chain(remark, Limit(library.binomial_l1(t, rate / t, q0, q1), t, oo)).limit(t, l1(rate, q0, q1))
    by.chain("eq. 6.14 gives 6.19,", -one_side(t * (rate / t), q0)).equals(-(mu - premium) * (rate + q0 - 1))
    by.chain("and eq. 6.15 gives 6.20.", Limit(library.binomial_eta(mu, t, rate / t, q0), t, oo)).limit(
        t, upper(mu, rate, q0)
    )


PROOF = Proof(
    name="sundt-divisible",
    paper="dhaene-sundt1997",
    equations=("6.16", "6.18", "6.19", "6.20"),
    claim="Eq. 6.16, and eqs. 6.18 to 6.20, are the limits of the bounds for t-fold convolutions.",
    scope="infinitely divisible counts with the same mean lambda; from eq. 6.18 on, p is Poisson",
    assumes=(
        counts.GENERAL_BOUNDS,
        counts.CONVOLUTIONS,
        "an infinitely divisible count has mass at 0, and its t-th root has the mass p(0)^(1/t) there",
        "binomial laws with the mean lambda tend to the Poisson law, in l1 and in every stop-loss premium",
    ),
    uses=(binomial.PROOF,),
    argue=argue,
)
