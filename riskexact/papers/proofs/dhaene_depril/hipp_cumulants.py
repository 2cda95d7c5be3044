"""Hipp's approximation of order r has the first r cumulants of the portfolio."""

from sympy import symbols

from riskexact.methods.classical import HIPP
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import n, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

s, B = symbols("s B", positive=True)


def argue(by: Argument, method: Truncation = HIPP) -> None:
    k = r + 1 + n
    remark = "At u = exp(s), G = 1 + s B for a power series B in s. Each term left out has the factor s^(r+1):"
    by.chain(remark, log_series.term(method, 1 + s * B, k) / s ** (r + 1)).equals(-(s**n) * (-q * B) ** k / k)


PROOF = Proof(
    name="hipp-cumulants",
    paper="dhaene-depril1994",
    equations=("section 4.2",),
    claim="Hipp's approximation of order r has mass 1 and the portfolio's first r cumulants.",
    scope="every order r, 0 < q < 1/2, and claims that have r moments",
    assumes=(
        "the j-th cumulant is j! times the coefficient of s^j in log F(exp(s))",
        notation.POLYNOMIAL_IDENTITY,
        notation.SUMS_OVER_POLICIES,
    ),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
