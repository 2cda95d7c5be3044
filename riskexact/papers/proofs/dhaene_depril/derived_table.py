"""Table 2 again: `derive`, which sees only the methods' definitions, arrives at the same 12 cells."""

from sympy import Symbol

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import masses, means
from riskexact.papers.proofs.notation import k, mu, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.derivation.derive import derive
from riskexact.symbolic.steps.argument import Argument

_WITH_ASSUMPTIONS = {Symbol(symbol.name): symbol for symbol in (q, mu, r, k)}


def printed(method: str, quantity: str) -> Element:
    """One policy's share of a cell of Table 2."""
    return {
        "epsilon": KEY_VALUES[method].epsilon(q, r),
        "delta": KEY_VALUES[method].delta(q, mu, r),
        "log_mass": (masses.printed_de_pril if method == "de-pril" else masses.printed_others)(q, r),
        "mean_ratio": (means.printed_hipp if method == "hipp" else means.printed_odds)(q, mu, r),
    }[quantity]


def argue(by: Argument, cell: Element = printed) -> None:
    for method in KEY_VALUES:
        derived = derive(method).as_dict()
        for quantity in ("epsilon", "delta", "log_mass", "mean_ratio"):
            chain = by.chain(
                f"{method}, {quantity}: derived, and printed.", derived[quantity].xreplace(_WITH_ASSUMPTIONS)
            )
            if quantity == "log_mass":
                chain.by_induction(r, 1, cell(method, quantity))
            else:
                chain.equals(cell(method, quantity))


PROOF = Proof(
    name="derived-table",
    paper="dhaene-depril1994",
    equations=("Table 2 derived",),
    claim="What `derive` finds for the three methods equals Table 2, in all 12 cells.",
    scope=notation.EVERY_ORDER,
    assumes=(),
    given=notation.BELOW_HALF,
    argue=argue,
)
