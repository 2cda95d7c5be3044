"""Table 2: F'(1) of the three methods."""

from sympy import Integer, Sum

from riskexact.arithmetic.generic import Element
from riskexact.methods.classical import DE_PRIL, HIPP, KORNYA
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import log_series, masses
from riskexact.papers.proofs.notation import G, k, mu, n, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def printed_odds(q: Element, mu: Element, r: Element) -> Element:
    """One policy's share of F'(1) / F(1), as Table 2 prints it for Kornya and De Pril."""
    return mu * (q + (1 - q) * (-q / (1 - q)) ** (r + 1))


def printed_hipp(q: Element, mu: Element, r: Element) -> Element:
    """Table 2 prints E(S)."""
    return mu * q


def argue(by: Argument, odds: Element = printed_odds, hipp: Element = printed_hipp) -> None:
    for method in (DE_PRIL, KORNYA):
        slope = log_series.term(method).diff(G).subs(G, 1)
        remark = f"F'(1) / F(1) is mu times the slope of log F at G = 1. For {method.name}:"
        by.chain(remark, Sum(mu * slope, (k, 1, r))).by_induction(r, 1, odds(q, mu, r))

    remark = "Each term of hipp after the first has a double zero at G = 1, and so no slope there."
    later = log_series.term(HIPP, G, n + 2)
    by.chain(remark, later).equals((G - 1) ** 2 * (G - 1) ** n * (-1) ** (n + 1) * q ** (n + 2) / (n + 2))
    by.chain("The first gives", mu * log_series.term(HIPP, G, Integer(1)).diff(G)).equals(hipp(q, mu, r))


PROOF = Proof(
    name="means",
    paper="dhaene-depril1994",
    equations=("Table 2 F'(1) de-pril", "Table 2 F'(1) kornya", "Table 2 F'(1) hipp"),
    claim="F'(1) is as Table 2 prints it: E(S) for Hipp, and F(1) sum mu (q + p (-z)^(r+1)) for Kornya and De Pril.",
    scope="every order r, and 0 < q < 1",
    assumes=("the chain rule, with G'(1) = mu", masses.LEMMA_1, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_ONE,
    uses=(masses.PROOF,),
    argue=argue,
)
