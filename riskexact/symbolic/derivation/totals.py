"""A derivation's quantities, summed over the policies of a portfolio."""

from collections.abc import Callable, Iterable

import sympy

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula, closed_form
from riskexact.arithmetic.rings import EXPRESSIONS, Ring
from riskexact.arithmetic.scalars import Number, brief, plain_text, rational, to_sympy
from riskexact.bounds.subject import Subject, sum_over_group
from riskexact.distribution.distribution import measure_of
from riskexact.errors import InputError
from riskexact.methods.custom import OrderRule, Scheme, by_order
from riskexact.methods.exact import exact
from riskexact.methods.truncation import positive_part
from riskexact.model.portfolio import Portfolio
from riskexact.model.severity import FiniteSeverity
from riskexact.symbolic.derivation.formulas import Formulas, formulas_of
from riskexact.symbolic.derivation.symbols import G, mu, q
from riskexact.symbolic.parsing import Expr

# An exact sum has about as many digits as all its terms together.
_MOST_CLASSES = 2_000
_SUMMED = ("epsilon", "delta", "log_mass", "mean_ratio", "epsilon_sum", "delta_sum", "leading_epsilon")


def totals(scheme: Scheme, order: int | OrderRule | None, book: Portfolio, at: Iterable[Number]) -> dict[str, Expr]:
    """Rows with a counting law of their own are kept exact: they add their mean, and no error."""
    subject = Subject(truth := exact(book))
    groups = subject.grouping.policies
    classes = sum(len(group.qs) for group in groups)
    advice = "`compare` and `bounds` give the bounds in digits"
    limits.require_at_most(classes, _MOST_CLASSES, "the number of different policies in an exact sum", advice)
    if not subject.every_q_below_half:
        raise InputError("the derived formulas need every q below 1/2")
    if order is None:
        parts = [(formulas_of(scheme, None), group) for group in groups]
    else:
        parts = [(formulas_of(scheme, n), part) for group in groups for n, part in by_order(group, order).items()]

    def total(name: str) -> Formula:
        return lambda ring: ring.sum(sum_over_group(ring, group, _summand(ring, each, name)) for each, group in parts)

    def is_found(name: str) -> bool:
        return all(name in formulas.found for formulas, _ in parts)

    values = {name: closed_form(total(name)) for name in _SUMMED if is_found(name)}
    if "mean_ratio" in values:
        values["mean_ratio"] += closed_form(measure_of(exact(Portfolio(subject.grouping.others))).mean)
    if "log_mass" in values:
        # Left to itself sympy would multiply out exp(n log p), which has thousands of digits in a real portfolio.
        is_one = values["log_mass"] == 0
        values["mass"] = sympy.exp(values["log_mass"], evaluate=is_one)
        if "mean_ratio" in values:
            values["mean"] = sympy.Mul(values["mean_ratio"], values["mass"], evaluate=is_one)
    if is_found("leading_error") and all(isinstance(group.severity, FiniteSeverity) for group in groups):
        values["leading_error"] = sympy.Add(*(_in_u(each.found["leading_error"], group) for each, group in parts))
    if amounts := [rational(amount, "an amount") for amount in at]:
        if order is None:
            raise InputError("h(x) at an amount needs a number for the order")
        for name, column in (("t", truth.symbolic.t(amounts)), ("h", scheme(book, order).symbolic.h(amounts))):
            values |= {f"{name}({plain_text(amount)})": value for amount, value in zip(amounts, column, strict=True)}
    return values


def _summand(ring: Ring, formulas: Formulas, name: str) -> Callable[[Element, Element], Element]:
    def summand(claim: Element, mean: Element) -> Element:
        value = formulas.found[name].xreplace({q: to_sympy(claim), mu: to_sympy(mean)})
        if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
            raise InputError(f"{name} has no finite real value for a policy with q = {brief(claim)}")
        return ring(value)

    return summand


def _in_u(error: Expr, group: Element) -> Expr:
    law = positive_part(group.severity)
    assert isinstance(law, FiniteSeverity)
    pgf = sympy.Add(*(mass * sympy.Symbol("u") ** to_sympy(amount) for amount, mass in law.atoms(EXPRESSIONS)))
    size, shape = error.as_independent(G, as_Add=False)
    total = sum_over_group(EXPRESSIONS, group, lambda claim, _: size.xreplace({q: claim}))
    return total * shape.xreplace({G: pgf})
