"""Eqs. 54 and 55, corrected: the coefficients of Hipp's method."""

from sympy import Integer, Symbol, binomial

from riskexact.arithmetic.generic import Element
from riskexact.methods.classical import HIPP
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import G, k, q
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

j = Symbol("j", integer=True, nonnegative=True)
HIGHEST_WRITTEN_OUT = 3


def corrected(q: Element, k: Element, j: Element) -> Element:
    """The factor of g^(*j)(x) in the k-th term. With j = 0 it is the term of eqs. 54.a and 55.a."""
    return (-1) ** (j + 1) * binomial(k, j) * q**k / k


def argue(by: Argument, weight: Element = corrected) -> None:
    by.chain("The k-th term is", log_series.term(HIPP)).equals(-(q**k) / k * (1 - G) ** k)
    remark = "so by the binomial theorem its term in G^j, for any j <= k however large k is, is"
    by.chain(remark, -(q**k) / k * binomial(k, j) * (-G) ** j).equals(weight(q, k, j) * G**j)
    for order in map(Integer, range(1, HIGHEST_WRITTEN_OUT + 1)):
        terms = (weight(q, a, b) * G**b for a in range(1, order + 1) for b in range(a + 1))
        by.chain(f"Written out for r = {order}:", HIPP.log_pgf(q, G, order)).equals(sum(terms))


PROOF = Proof(
    name="hipp-coefficients",
    paper="dhaene-depril1994",
    equations=("54 corrected", "55 corrected"),
    claim="h(0) = -sum q^k / k and h(x) = sum over k = 1..r and j = 1..k of (-1)^(j+1) C(k, j) q^k g^(*j)(x) / k; "
    "t is the same with every k. In the text we have, both sums stop k at x, and eq. 55 lacks C(k, j).",
    scope=notation.EVERY_ORDER,
    assumes=("the binomial theorem", notation.CONVOLUTION_POWERS, notation.REGROUPING, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
