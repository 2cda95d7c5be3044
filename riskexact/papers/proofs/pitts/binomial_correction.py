"""Section 3.2: the first correction to the compound binomial approximation is zero."""

from riskexact.arithmetic.generic import Element
from riskexact.methods.factors import BinomialFactors
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.pitts import common_factor
from riskexact.papers.proofs.pitts.common_factor import a
from riskexact.papers.proofs.pitts.derivatives import m
from riskexact.papers.proofs.pitts.poisson_correction import EXPECTED, EXPECTED_CLAIMS, POLICIES
from riskexact.papers.proofs.pitts.symbolic_laws import CLAIMS, RATE, first_order, first_order_of_three
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def binomial_factor(m: Element, rate: Element, claims: Element) -> Element:
    """1 - p + p y, with p = lambda / m."""
    return 1 - rate / m + claims / m


def argue(by: Argument, factor: Element = binomial_factor) -> None:
    remark = "The binomial's factor a is the mean of the x_i,"
    by.chain(remark, POLICIES).equals(m * factor(m, EXPECTED, EXPECTED_CLAIMS))
    by.chain("so eq. 3.3 is the zeroth order.", first_order(a, m * a, m)).equals(a**m)
    remark = "The same with the library's own factor, for three policies that pay 1, 2 and 3:"
    by.chain(remark, first_order_of_three(BinomialFactors)).equals(factor(3, RATE, CLAIMS) ** 3)


PROOF = Proof(
    name="pitts-binomial",
    paper="pitts2004",
    equations=("section 3.2",),
    claim="The first correction to the compound binomial approximation with the portfolio's mean is zero.",
    scope="every m; three policies with symbolic q for the way in which the library builds a",
    assumes=(notation.POLYNOMIAL_IDENTITY,),
    uses=(common_factor.PROOF,),
    argue=argue,
)
