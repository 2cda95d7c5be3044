"""Section 6.6: a binomial count against a negative binomial one."""

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import binomial
from riskexact.papers.proofs.dhaene_sundt.counts import NEGATIVE_BINOMIAL, alpha, one_side, premium, rho, t
from riskexact.papers.proofs.notation import mu
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

DIVISIBLE = "Poisson and negative binomial laws are infinitely divisible"


def argue(
    by: Argument,
    l1: Element = library.binomial_negative_binomial_l1,
    eta: Element = library.binomial_negative_binomial_eta,
) -> None:
    q, pi = NEGATIVE_BINOMIAL, alpha * rho / (t * (1 - rho))
    by.chain("The means agree when t pi is", q.mean).equals(t * pi)
    by.chain("Eq. 6.13 gives 6.22,", library.binomial_l1(t, pi, q.at_zero, q.at_one)).equals(l1(t, pi, alpha, rho))
    by.chain("eq. 6.14 gives 6.23,", one_side(q.mean, q.at_zero)).equals(
        (mu - premium) * (t * pi + (1 - rho) ** alpha - 1)
    )
    by.chain("and eq. 6.15 gives 6.24.", library.binomial_eta(mu, t, pi, q.at_zero)).equals(eta(mu, t, pi, alpha, rho))


PROOF = Proof(
    name="sundt-binomial-negative-binomial",
    paper="dhaene-sundt1997",
    equations=("6.22", "6.23", "6.24"),
    claim="Eqs. 6.22 to 6.24 are cases of eqs. 6.13 to 6.15. The exponents in 6.23 and 6.24 are alpha and alpha / t.",
    scope="every t, alpha > 0 and 0 < rho < 1 for which pi < 1",
    assumes=(DIVISIBLE,),
    given=(rho < 1,),
    uses=(binomial.PROOF,),
    argue=argue,
)
