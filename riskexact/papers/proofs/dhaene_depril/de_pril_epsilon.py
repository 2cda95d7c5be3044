"""Table 2: epsilon for De Pril's method."""

from sympy import Sum, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import de_pril_epsilon
from riskexact.methods.classical import DE_PRIL
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import G, k, p, q, r, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, epsilon: Element = de_pril_epsilon) -> None:
    remark = "The k-th term is a multiple of G^k, so the sizes of its coefficients add up to z^k / k."
    by.chain(remark, log_series.term(DE_PRIL)).equals((-1) ** (k + 1) * G**k * z**k / k)
    (
        by.chain("Add these over k > r.", Sum(z**k / k, (k, r + 1, oo)))
        .termwise_at_most(z**k / (r + 1))
        .geometric(z, p / (p - q) * z ** (r + 1) / (r + 1))
        .equals(epsilon(q, r), "the library's formula")
    )


PROOF = Proof(
    name="de-pril-epsilon",
    paper="dhaene-depril1994",
    equations=("Table 2 epsilon de-pril",),
    claim="For De Pril's method, sum |t(x) - h(x)| is at most Table 2's epsilon(r).",
    scope=notation.EVERY_ORDER,
    assumes=(notation.TRIANGLE, notation.CONVOLUTION_POWERS, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
