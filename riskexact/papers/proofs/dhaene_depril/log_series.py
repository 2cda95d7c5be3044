"""Each method cuts off a series whose sum is the true log P."""

from sympy import Integer

from riskexact.arithmetic.generic import Element
from riskexact.distribution.generating import policy_pgf
from riskexact.methods.classical import DE_PRIL, HIPP, KORNYA
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import BELOW_HALF, G, k, q, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def term(method: Truncation, g: Element = G, index: Element = k) -> Element:
    """The term of this index in the method's series."""
    return method.term(method.ratio(q) ** index, g, index)


def start(method: Truncation) -> Element:
    return Integer(1) if method.start is None else method.start(q)


def mercator(w: Element) -> Element:
    """The k-th term of log(1 + w)."""
    return (-1) ** (k + 1) * w**k / k


def argue(by: Argument, de_pril: Truncation = DE_PRIL, kornya: Truncation = KORNYA, hipp: Truncation = HIPP) -> None:
    by.chain("The series converge for |G| <= 1, where |z G| <= z and |q (G - 1)| <= 2 q.", z).below(2 * q).below(1)
    for method, above, below in ((de_pril, z * G, 0), (kornya, z * G, z), (hipp, q * (G - 1), 0)):
        remark = f"The terms of {method.name} are those of log(1 + a) - log(1 + b),"
        by.chain(remark, term(method)).equals(mercator(above) - mercator(below))
        remark = "and the starting value times (1 + a) / (1 + b) is the policy's generating function."
        by.chain(remark, start(method) * (1 + above) / (1 + below)).equals(policy_pgf(q, G))


PROOF = Proof(
    name="log-series",
    paper="dhaene-depril1994",
    equations=("10", "50", "56", "57"),
    claim="Summed over every k, each of the three methods gives log(p + q G). So log P - log F is the sum of its "
    "terms over k > r. Eqs. 56 and 57 hold with q/p, where the text we have prints q/k.",
    scope="0 < q < 1/2",
    assumes=(
        "log(1 + w) is the sum of (-1)^(k+1) w^k / k, for |w| < 1",
        "the log of a product of power series is the sum of their logs",
        notation.CONVOLUTION_POWERS,
        notation.POLYNOMIAL_IDENTITY,
        notation.SUMS_OVER_POLICIES,
    ),
    given=BELOW_HALF,
    argue=argue,
)
