"""Eqs. 4.20 and 4.21: the majorants of the error of Hipp's approximation."""

from sympy import Sum, Symbol, exp, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import hipp_epsilon
from riskexact.bounds.kornya.formulas import hipp_width_by_class
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import k, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

x, gap = Symbol("x", nonnegative=True), Symbol("d", nonnegative=True)


def higher_terms(delta: Element) -> Element:
    """The library's factor of W / 4 in eq. 1.12, beyond the first-order terms."""
    return 4 * hipp_width_by_class([delta], [1], 0) - delta


def argue(by: Argument, delta: Element = hipp_epsilon, rest: Element = higher_terms) -> None:
    (
        by.chain(
            "Eq. 4.20: one policy's share of the majorant of eq. 4.16, at 2 q.", Sum((2 * q) ** k / k, (k, r + 1, oo))
        )
        .termwise_at_most((2 * q) ** k / (r + 1))
        .geometric(2 * q, delta(q, r))
    )
    remark = "Eq. 4.21: the majorant of eq. 4.17 is at most exp(x) - x - 1, where x = delta - d is the sum of those."
    growth = (exp(x) - 1) * (exp(gap) - 1) + (exp(gap) - gap - 1)
    by.chain(remark, rest(x + gap) - (exp(x) - x - 1)).equals(growth)
    first = by.chain("Both parts of that difference are at least 0:", 0).at_most(exp(gap) - 1).inequality
    second = by.chain("and", 0).at_most(exp(gap) - gap - 1).inequality
    by.combine("So", exp(x) - x - 1, rest(x + gap), (exp(x) - 1, first), (1, second))


PROOF = Proof(
    name="kornya-majorants",
    paper="kornya2007",
    equations=("4.20", "4.21"),
    claim="The majorants of eqs. 4.16 and 4.17, at 2 q, are at most delta_l and exp(delta) - delta - 1.",
    scope=notation.EVERY_ORDER,
    assumes=(
        "the majorant of a sum or product of power series is at most the sum or product of their majorants",
        "the coefficients of exp(x) - x - 1 are at least 0",
    ),
    given=notation.BELOW_HALF,
    argue=argue,
)
