"""De Pril's approximation of order r is exact on 0..r."""

from sympy import Symbol

from riskexact.methods.classical import DE_PRIL
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series
from riskexact.papers.proofs.notation import n, r, u, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

B = Symbol("B", positive=True)


def argue(by: Argument, method: Truncation = DE_PRIL) -> None:
    k = r + 1 + n
    remark = "Claims are at least 1, so G = u B for a power series B. Each term left out has the factor u^(r+1):"
    by.chain(remark, log_series.term(method, u * B, k) / u ** (r + 1)).equals(-(u**n) * (-z * B) ** k / k)


PROOF = Proof(
    name="de-pril-exactness",
    paper="dhaene-depril1994",
    equations=("section 4.1",),
    claim="De Pril's f(s) is the true p(s) for s <= r.",
    scope="every order r, 0 < q < 1/2, and claims of 1, 2, 3, ... steps of the lattice",
    assumes=(
        "if log P - log F is a multiple of u^(r+1), so is P - F",
        notation.POLYNOMIAL_IDENTITY,
        notation.SUMS_OVER_POLICIES,
    ),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
