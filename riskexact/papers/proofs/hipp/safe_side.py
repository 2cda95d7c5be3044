"""The scalar inequality behind eq. 1: compound Poisson with rates q/p is on the safe side."""

from sympy import Integer, Symbol, exp

from riskexact.methods.classical import KORNYA
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs.notation import G, p, q
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

x = Symbol("x", positive=True)
AT_ODDS_X = {q: x / (1 + x)}


def argue(by: Argument, method: Truncation = KORNYA) -> None:
    log_f = method.log_pgf(q, G, Integer(1)).subs(AT_ODDS_X)
    by.chain("With x = q/p, the first order counts claims by a Poisson law:", log_f).equals(x * (G - 1))
    remark = "It gives no claim less often than the policy does."
    by.chain(remark, exp(log_f.subs(G, 0))).equals(exp(-x)).below(1 / (1 + x)).equals(p.subs(AT_ODDS_X))


PROOF = Proof(
    name="hipp-safe-side",
    paper="hipp1986",
    equations=("1",),
    claim="exp(-q/p) < p. So the Poisson count is stochastically larger than the policy's, and eq. 1 follows.",
    scope="0 < q < 1",
    assumes=(
        "a count that is 0 less often than a Bernoulli count is stochastically larger",
        "compounding and convolution preserve the stochastic order",
    ),
    argue=argue,
)
