"""Conditions of the bounds that rest on concentration. Each function gives the reason why one fails, or None."""

from collections.abc import Iterable

from riskexact.arithmetic.rings import Balls
from riskexact.bounds.subject import Subject
from riskexact.errors import InputError
from riskexact.model.severity import LatticeSeverity, Severity

BELOW_HALF = "every q < 1/2"
_SYMBOLS = "it needs numbers in place of symbols"
_ROUGH = Balls(64)


def needs_below_half(subject: Subject) -> str | None:
    return None if subject.every_q_below_half else "it needs every q below 1/2"


def needs_below_one(subject: Subject) -> str | None:
    """A policy with q = 1 passes if it may claim 0."""
    for group in subject.grouping.policies:
        may_claim_zero = isinstance(group.severity, LatticeSeverity) and group.severity.smallest == 0
        if not may_claim_zero and any(q == 1 for q in group.qs):
            return "it needs every q below 1"
    return None


def needs_numbers(subject: Subject) -> str | None:
    return _SYMBOLS if subject.is_symbolic else None


def needs_numbers_in_every_row(subject: Subject) -> str | None:
    """The rows that are kept exact too. A symbol in one of them leaves its mean without digits."""
    try:
        with _ROUGH.active():
            for row in subject.grouping.others:
                row.frequency.mean(_ROUGH) * row.severity.moment(_ROUGH, 1)
    except InputError:
        return _SYMBOLS
    return needs_numbers(subject)


def needs_numbers_in_the_method(subject: Subject) -> str | None:
    """Rates, factors or coefficients of the user's own may have symbols where the portfolio has none."""
    if subject.truncation is not None:
        return None
    try:
        with _ROUGH.active():
            subject.measure.mean(_ROUGH)
    except InputError:
        return _SYMBOLS
    return None


def needs_largest_amounts(severities: Iterable[Severity]) -> str | None:
    for severity in severities:
        if not isinstance(severity, LatticeSeverity):
            return "it needs amounts on a lattice"
        if severity.largest is None:
            return "it needs a largest amount for every claim"
    return None


def needs_bounded_policies(subject: Subject) -> str | None:
    return needs_largest_amounts(group.severity for group in subject.grouping.policies)
