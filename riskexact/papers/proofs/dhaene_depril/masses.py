"""Table 2: the total mass F(1) of the three methods."""

from sympy import Integer, Sum, log

from riskexact.arithmetic.generic import Element
from riskexact.methods.classical import DE_PRIL, HIPP, KORNYA
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import k, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

LEMMA_1 = "the power series of exp(a polynomial in G), and of its derivative, converge at u = 1 to their values there"


def printed_de_pril(q: Element, r: Element) -> Element:
    """One policy's share of log F(1), as Table 2 prints it."""
    return log(1 - q) + Sum((-1) ** (k + 1) / k * (q / (1 - q)) ** k, (k, 1, r))


def printed_others(q: Element, r: Element) -> Element:
    """Table 2 prints F(1) = 1 for Kornya and Hipp."""
    return Integer(0)


def argue(by: Argument, de_pril: Element = printed_de_pril, others: Element = printed_others) -> None:
    for method, printed in ((DE_PRIL, de_pril), (KORNYA, others), (HIPP, others)):
        remark = f"G is 1 at u = 1, where log F of {method.name} is"
        by.chain(remark, method.log_pgf(q, Integer(1), r)).by_induction(r, 1, printed(q, r))


PROOF = Proof(
    name="masses",
    paper="dhaene-depril1994",
    equations=("Table 2 F(1) de-pril", "Table 2 F(1) kornya", "Table 2 F(1) hipp"),
    claim="F(1) is as Table 2 prints it: 1 for Kornya and Hipp, and p(0) exp(sum (-1)^(k+1) z^k / k) for De Pril.",
    scope="every order r, and 0 < q < 1",
    assumes=(LEMMA_1, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_ONE,
    argue=argue,
)
