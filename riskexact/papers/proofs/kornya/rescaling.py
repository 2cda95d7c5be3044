"""Eq. 1.29: De Pril's approximation is Kornya's, rescaled to be right at 0."""

from sympy import Integer, log

from riskexact.distribution.generating import policy_pgf
from riskexact.methods.classical import DE_PRIL, KORNYA
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import G, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, de_pril: Truncation = DE_PRIL, kornya: Truncation = KORNYA) -> None:
    zero = Integer(0)
    rescaled = log(policy_pgf(q, zero)) - kornya.log_pgf(q, zero, r) + kornya.log_pgf(q, G, r)
    remark = "G is 0 at u = 0, so the log of F(0) / F*(0) times P* is"
    by.chain(remark, rescaled).by_induction(r, 1, de_pril.log_pgf(q, G, r))


PROOF = Proof(
    name="kornya-rescaling",
    paper="kornya2007",
    equations=("1.29",),
    claim="F(0) / F*(0) times Kornya's approximation is De Pril's, of the same order.",
    scope="every order r, and 0 < q < 1",
    assumes=(notation.POLYNOMIAL_IDENTITY, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_ONE,
    argue=argue,
)
