"""Eq. 5.10: the sum that bounds the partial sums of the tail of Kornya's series."""

from sympy import Sum, Symbol, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import de_pril_epsilon
from riskexact.methods.classical import KORNYA
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import G, k, p, q, r, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

width = Symbol("w", positive=True)


def argue(by: Argument, gamma: Element = de_pril_epsilon) -> None:
    by.chain("The k-th term is that of eq. 5.6.", log_series.term(KORNYA)).equals((-1) ** k * z**k / k * (1 - G**k))
    (
        by.chain("By Lemma 5.1, 1 - G^k contributes at most k w.", Sum(z**k / k * k * width, (k, r + 1, oo)))
        .geometric(z, p / (p - q) * z ** (r + 1) * width)
        .equals((r + 1) * gamma(q, r) * width, "the library's gamma")
    )


PROOF = Proof(
    name="kornya-log-tail",
    paper="kornya2007",
    equations=("5.10",),
    claim="The sum in eq. 5.10 is p / (p - q) (q/p)^(r+1) times the width w, which is (r + 1) gamma w.",
    scope=notation.EVERY_ORDER,
    assumes=("eq. 5.2 of Lemma 5.1", notation.TRIANGLE),
    given=notation.BELOW_HALF,
    argue=argue,
)
