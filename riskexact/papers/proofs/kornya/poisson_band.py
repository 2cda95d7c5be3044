"""From the band of eq. 1.32 to the Kolmogorov bound of eq. 1.33."""

from sympy import exp

from riskexact.arithmetic.generic import Element
from riskexact.bounds.kornya.formulas import poisson_excess_share, poisson_shortfall_share
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import p, q
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, shortfall: Element = poisson_shortfall_share, excess: Element = poisson_excess_share) -> None:
    (
        by.chain("A policy's share of the upper end is smaller than the size of its share of the lower end.", 0)
        .below(1 - exp(-q) - q * exp(-q))
        .equals(shortfall(q), "the library's formula")
        .below(exp(-q) - p)
        .equals(excess(q), "the library's formula")
    )


PROOF = Proof(
    name="kornya-poisson-band",
    paper="kornya2007",
    equations=("1.33",),
    claim="0 < 1 - (1 + q) exp(-q) < exp(-q) - p, so eq. 1.32 implies eq. 1.33.",
    scope="0 < q < 1",
    assumes=("eq. 1.32, which the paper takes from De Pril and Dhaene (1992)",),
    given=notation.BELOW_ONE,
    argue=argue,
)
