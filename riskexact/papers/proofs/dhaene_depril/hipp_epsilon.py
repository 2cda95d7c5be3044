"""Table 2: epsilon for Hipp's method."""

from sympy import Sum, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import hipp_epsilon
from riskexact.methods.classical import HIPP
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import G, k, p, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

MAJORANT = q**k * (1 + G) ** k / k
DOMINATION = "the coefficients of (1 - G)^k are no larger in size than those of (1 + G)^k"


def argue(by: Argument, epsilon: Element = hipp_epsilon) -> None:
    by.chain("The k-th term is", log_series.term(HIPP)).equals(-(q**k) * (1 - G) ** k / k)
    remark = "so the sizes of its coefficients add up to at most q^k (1 + G)^k / k at G = 1. Add these over k > r."
    (
        by.chain(remark, Sum(MAJORANT.subs(G, 1), (k, r + 1, oo)))
        .termwise_at_most(2**k * q**k / (r + 1))
        .geometric(2 * q, (2 * q) ** (r + 1) / ((r + 1) * (p - q)))
        .equals(epsilon(q, r), "the library's formula")
    )


PROOF = Proof(
    name="hipp-epsilon",
    paper="dhaene-depril1994",
    equations=("Table 2 epsilon hipp",),
    claim="For Hipp's method, sum |t(x) - h(x)| is at most Table 2's epsilon(r).",
    scope=notation.EVERY_ORDER,
    assumes=(notation.TRIANGLE, notation.CONVOLUTION_POWERS, DOMINATION, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
