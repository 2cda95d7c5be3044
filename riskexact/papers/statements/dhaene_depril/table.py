"""Table 2, cell by cell: the printed formula against what `derive` gets, and against the library's values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import sympy
from flint import arb

from riskexact.arithmetic.enclose import enclose
from riskexact.arithmetic.generic import Element
from riskexact.papers.proofs import notation
from riskexact.papers.statements.books import Approximated, with_quick_logs
from riskexact.papers.statements.polynomials import mean
from riskexact.papers.statements.relation import Relation, Relations, at_most, equal
from riskexact.papers.statements.statement import Section
from riskexact.symbolic.derivation.derive import derive
from riskexact.symbolic.parsing import Expr, parse_expression
from riskexact.symbolic.steps.argument import Argument, StepError

SECTION = Section()

PRINTED = {
    ("epsilon", "kornya"): "(p + p/(p - q)) * (q/p)**(r + 1) / (r + 1)",
    ("epsilon", "hipp"): "(2*q)**(r + 1) / (p - q) / (r + 1)",
    ("epsilon", "de-pril"): "p/(p - q) * (q/p)**(r + 1) / (r + 1)",
    ("delta", "kornya"): "mu * p/(p - q) * (q/p)**(r + 1)",
    ("delta", "hipp"): "mu * (2*q)**(r + 1) / (p - q) / 2",
    ("delta", "de-pril"): "mu * p/(p - q) * (q/p)**(r + 1)",
    ("F(1)", "kornya"): "0",
    ("F(1)", "hipp"): "0",
    ("F(1)", "de-pril"): "log(p) + Sum((-1)**(k + 1) / k * (q/p)**k, (k, 1, r))",
    ("F'(1)", "kornya"): "mu * (q + p * (-q/p)**(r + 1))",
    ("F'(1)", "hipp"): "mu * q",
    ("F'(1)", "de-pril"): "mu * (q + p * (-q/p)**(r + 1))",
}
"""One policy's summand in each cell. That of F(1) is in the exponent, and that of F'(1) leaves out the factor F(1)."""

_SYMBOLS = {name: getattr(notation, name) for name in ("p", "q", "mu", "r", "k")}
_COLUMNS = {
    method: (author, partial(with_quick_logs, method))
    for method, author in (("kornya", "Kornya"), ("hipp", "Hipp"), ("de-pril", "De Pril"))
}


@dataclass(frozen=True)
class _Quantity:
    derived_as: str
    layout: str
    relation: Callable[[Approximated, Element], Relation]
    """What the cell's sum over the policies says of a case."""


_ROWS = {
    "epsilon": _Quantity("epsilon", "sum_i {}", lambda case, total: at_most(case.log_distances[0], total)),
    "delta": _Quantity("delta", "sum_i {}", lambda case, total: at_most(case.log_distances[1], total)),
    "F(1)": _Quantity("log_mass", "exp(sum_i {})", lambda case, total: equal(case.law.mass.log(), total)),
    "F'(1)": _Quantity("mean_ratio", "sum_i {}", lambda case, total: equal(case.law.mean / case.law.mass, total)),
}
_AS_PRINTED = {"exp(sum_i 0)": "1", "sum_i mu * q": "E(S)"}


def add_cell(section: Section, quantity: str, method: str, text: str) -> None:
    row, (author, cases) = _ROWS[quantity], _COLUMNS[method]
    summand = parse_expression(text, _SYMBOLS)
    by_order: dict[int, Expr] = {}

    def test(case: Approximated) -> Relations:
        if case.order not in by_order:
            by_order[case.order] = summand.subs(notation.r, case.order).doit()
        formula = by_order[case.order]
        total = case.book.total(
            lambda each: enclose(formula, {notation.q: arb(each.q), notation.mu: arb(mean(each.g))})
        )
        yield row.relation(case, total)

    def algebra() -> str:
        derived = getattr(derive(method), row.derived_as)
        if derived is None:
            raise StepError("derive finds no closed form")
        same_symbols = derived.xreplace({sympy.Symbol(name): symbol for name, symbol in _SYMBOLS.items()})
        chain = Argument(notation.BELOW_HALF).chain("The printed summand is the derived one.", summand)
        if summand.has(sympy.Sum):
            chain.by_induction(notation.r, 1, same_symbols)
        else:
            chain.equals(same_symbols)
        return f"derive gives the same summand: {derived}"

    printed = "F(1) " * ((quantity, method) == ("F'(1)", "de-pril")) + row.layout.format(text)
    section.states(
        f"Table 2, {quantity}, {author}",
        _AS_PRINTED.get(printed, printed),
        cases,
        note="The text we have labels this row F^*." if quantity == "F'(1)" else "",
        proof=[f"Table 2 {quantity} {method}"],
        algebra=algebra,
    )(test)


for (_quantity, _method), _text in PRINTED.items():
    add_cell(SECTION, _quantity, _method, _text)
