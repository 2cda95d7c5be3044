"""Hipp's lambda and R, for orders 2 and 3."""

from sympy import Integer

from riskexact.arithmetic.generic import Element
from riskexact.methods.classical import HIPP
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import G, q
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def printed_rate(order: int) -> Element:
    """One policy's share of lambda."""
    return {2: q + q**2 / 2, 3: q + q**2 / 2 + q**3 / 3}[order]


def printed_claims(order: int) -> Element:
    """One policy's share of lambda R."""
    second = (q + q**2) * G - q**2 / 2 * G**2
    third = (q + q**2 + q**3) * G - (q**2 / 2 + q**3) * G**2 + q**3 / 3 * G**3
    return {2: second, 3: third}[order]


def argue(by: Argument, rate: Element = printed_rate, claims: Element = printed_claims) -> None:
    for order in (2, 3):
        remark = f"For order {order}, log F is lambda (R - 1),"
        by.chain(remark, HIPP.log_pgf(q, G, Integer(order))).equals(claims(order) - rate(order))
        by.chain("R has mass 1,", claims(order).subs(G, 1)).equals(rate(order))
        by.chain("and none of it is at 0.", claims(order).subs(G, 0)).equals(0)


PROOF = Proof(
    name="hipp-compound-form",
    paper="hipp1986",
    equations=("lambda and R",),
    claim="The signed compound Poisson forms of orders 2 and 3 have the lambda and R that section 1 prints.",
    scope="orders 2 and 3, and every q",
    assumes=(notation.POLYNOMIAL_IDENTITY, notation.SUMS_OVER_POLICIES),
    argue=argue,
)
