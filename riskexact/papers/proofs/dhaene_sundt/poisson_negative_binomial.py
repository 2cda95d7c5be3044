"""Section 6.8: a Poisson count against a negative binomial one."""

from sympy import Limit, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import binomial_negative_binomial, divisible
from riskexact.papers.proofs.dhaene_sundt.counts import NEGATIVE_BINOMIAL, alpha, one_side, premium, rho, t
from riskexact.papers.proofs.notation import mu
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(
    by: Argument,
    l1: Element = library.poisson_negative_binomial_l1,
    eta: Element = library.poisson_negative_binomial_eta,
) -> None:
    q, mean = NEGATIVE_BINOMIAL, alpha * rho / (1 - rho)
    by.chain("Eq. 6.18 gives 6.28,", library.poisson_l1(q.mean, q.at_zero, q.at_one)).equals(l1(alpha, rho))
    by.chain("eq. 6.19 gives 6.29,", one_side(q.mean, q.at_zero)).equals(
        (mu - premium) * (mean + (1 - rho) ** alpha - 1)
    )
    by.chain("and eq. 6.20 gives 6.30.", library.divisible_upper(mu, q.mean, q.at_zero)).equals(eta(mu, alpha, rho))

    approaching = Limit(library.binomial_negative_binomial_l1(t, mean / t, alpha, rho), t, oo)
    by.chain("As t grows with the mean fixed, eq. 6.22 tends to 6.28,", approaching).limit(t, l1(alpha, rho))
    approaching = Limit(library.binomial_negative_binomial_eta(mu, t, mean / t, alpha, rho), t, oo)
    by.chain("and eq. 6.24 to 6.30.", approaching).limit(t, eta(mu, alpha, rho))


PROOF = Proof(
    name="sundt-poisson-negative-binomial",
    paper="dhaene-sundt1997",
    equations=("6.28", "6.29", "6.30"),
    claim="Eqs. 6.28 to 6.30 are cases of eqs. 6.18 to 6.20.",
    scope="every alpha > 0 and 0 < rho < 1",
    assumes=(binomial_negative_binomial.DIVISIBLE,),
    given=(rho < 1,),
    uses=(divisible.PROOF,),
    argue=argue,
)
