"""Putting a portfolio's amounts on a lattice, when the user asks for it."""

from collections.abc import Callable
from functools import cache

from flint import fmpq

from riskexact.arithmetic.scalars import Number, Scalar
from riskexact.errors import InputError
from riskexact.model.checks import combined
from riskexact.model.laws import Law, Limited, positive
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.rounded_law import RoundedLaw
from riskexact.model.rounding_rule import Rule
from riskexact.model.severity import FiniteSeverity, Severity, fixed_amount


def discretize(book: Portfolio, unit: Number, rounding: str, limit: Number = None) -> Portfolio:
    """The portfolio with every claim first capped at `limit`, and then moved to a multiple of `unit`.

    `rounding` is "down", "up", "nearest" (an exact half goes up), or "split", which shares an amount between
    the two multiples around it so that the mean is kept. Amounts stay in money.

    >>> discretize(rx.Policy("0.01", "1250"), 1000, "split").rows
    (Policy('0.01', '1000:0.75 2000:0.25'),)
    """
    size, rule = positive(unit, "the unit"), Rule.named(rounding)
    return _with_severities(with_limit(book, limit), lambda severity: _rounded(severity, size, rule))


def with_limit(book: Portfolio, limit: Number) -> Portfolio:
    """The portfolio with every claim capped at `limit`, unless that is None."""
    if limit is None:
        return as_portfolio(book)
    cap = positive(limit, "the limit")
    return _with_severities(as_portfolio(book), lambda severity: _limited(severity, cap))


def _with_severities(book: Portfolio, change: Callable[[Severity], Severity]) -> Portfolio:
    changed = cache(change)
    return Portfolio(type(row)(row.frequency, changed(row.severity), row.count) for row in book)


def _limited(severity: Severity, limit: fmpq) -> Severity:
    if isinstance(severity, FiniteSeverity):
        return _moved(severity, lambda amount: [(min(amount, limit), fmpq(1))])
    law, own = _law_and_limit(severity)
    return Limited(law, limit if own is None else min(own, limit))


def _rounded(severity: Severity, unit: fmpq, rule: Rule) -> Severity:
    if isinstance(severity, FiniteSeverity):
        return _moved(severity, lambda amount: [(j * unit, share) for j, share in rule.shares(amount / unit)])
    rounded = RoundedLaw(*_law_and_limit(severity), unit, rule)
    return fixed_amount(rounded.smallest) if rounded.smallest == rounded.largest else rounded


def _law_and_limit(severity: Severity) -> tuple[Law, fmpq | None]:
    if isinstance(severity, Limited):
        return severity.law, severity.limit
    if isinstance(severity, Law):
        return severity, None
    raise InputError(f"'{severity}' is on a lattice already: start again from the portfolio as it was before")


def _moved(severity: FiniteSeverity, targets: Callable[[fmpq], list[tuple[fmpq, fmpq]]]) -> FiniteSeverity:
    masses: dict[fmpq, list[Scalar]] = {}
    for amount, mass in severity.pairs:
        for target, share in targets(amount):
            masses.setdefault(target, []).append(mass if share == 1 else combined([mass, share], product=True))
    return FiniteSeverity(
        tuple((x, parts[0] if len(parts) == 1 else combined(parts)) for x, parts in sorted(masses.items()))
    )
