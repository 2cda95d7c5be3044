"""The scalar inequalities behind eq. 3."""

from sympy import exp

from riskexact.arithmetic.generic import Element
from riskexact.bounds.hipp.formulas import poisson_odds_set_share
from riskexact.papers.proofs.hipp import safe_side
from riskexact.papers.proofs.hipp.safe_side import AT_ODDS_X, x
from riskexact.papers.proofs.notation import q
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, share: Element = poisson_odds_set_share) -> None:
    remark = "With x = q/p, the Poisson count is also 1 less often than the policy's."
    by.chain(remark, x * exp(-x)).at_most(q.subs(AT_ODDS_X))
    remark = "So the largest error on a set is its chance of two claims or more:"
    by.chain(remark, 1 - exp(-x) * (1 + x)).at_most(x**2 / 2).equals(share(q).subs(AT_ODDS_X), "the library's formula")


PROOF = Proof(
    name="hipp-set-bound",
    paper="hipp1986",
    equations=("3",),
    claim="The count of one policy, and the Poisson count with mean q/p, differ on any set by at most (q/p)^2 / 2. "
    "Eq. 3 is the sum of these.",
    scope="0 < q < 1",
    assumes=("the largest error on a set does not grow under compounding, and is subadditive under convolution",),
    uses=(safe_side.PROOF,),
    argue=argue,
)
