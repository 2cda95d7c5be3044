"""Table 2: epsilon for Kornya's method. It holds only as a whole: its p does not bound |t(0) - h(0)|."""

from sympy import Sum, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import kornya_epsilon
from riskexact.methods.classical import KORNYA
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import G, k, n, p, q, r, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, epsilon: Element = kornya_epsilon) -> None:
    remark = "The k-th term adds at most z^k / k to the sum over x >= 1, and its constant goes to t(0) - h(0)."
    by.chain(remark, log_series.term(KORNYA)).equals((-1) ** (k + 1) * G**k * z**k / k + (-z) ** k / k)

    turned, odd = (-1) ** (r + 1) * (-z) ** k / k, r + 1 + 2 * n
    pair = z**odd * (1 / odd - z / (odd + 1))
    by.chain("So |t(0) - h(0)| is this series,", Sum(turned, (k, r + 1, oo))).regrouped(2, pair, n)
    by.chain("because each pair of terms is positive.", 0).below(pair)
    (
        by.chain("In the total, every second term cancels.", Sum(z**k / k + turned, (k, r + 1, oo)))
        .regrouped(2, 2 * z**odd / odd, n)
        .termwise_at_most(2 * z**odd / (r + 1))
        .geometric(z**2, (p + p / (p - q)) * z ** (r + 1) / (r + 1))
        .equals(epsilon(q, r), "the library's formula")
    )


PROOF = Proof(
    name="kornya-epsilon",
    paper="dhaene-depril1994",
    equations=("Table 2 epsilon kornya",),
    claim="For Kornya's method, sum |t(x) - h(x)| is at most Table 2's epsilon(r).",
    scope=notation.EVERY_ORDER,
    assumes=(notation.TRIANGLE, notation.CONVOLUTION_POWERS, notation.REGROUPING, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
