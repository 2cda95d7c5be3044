"""Arguments that give something for each row of a portfolio."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from riskexact.errors import InputError
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio
from riskexact.model.severity import LatticeSeverity


def _can_claim(risk: Compound) -> bool:
    pays_nothing = isinstance(risk.severity, LatticeSeverity) and risk.severity.largest == 0
    return bool(risk.count) and risk.frequency.most != 0 and not pays_nothing


def differ(risk: Compound, other: Compound) -> bool:
    """Risks that never claim are all the same, however they are written."""
    return risk != other and (_can_claim(risk) or _can_claim(other))


def one_for_each_row(book: Portfolio, values: Iterable[Any], name: str) -> list[Any]:
    given = list(islice(values, len(book) + 1))
    if len(given) != len(book):
        found = "more" if len(given) > len(book) else len(given)
        raise InputError(f"{name} must have one entry for each of the {len(book):,} rows, but has {found}")
    return given


def by_row(book: Portfolio, value: Any, name: str) -> list[Any]:
    """From a function of the row, a list, or one value for all. A tuple such as ("poisson", 2) is one value."""
    if callable(value):
        return [value(row) for row in book]
    is_law = isinstance(value, tuple) and value and isinstance(value[0], str) and value[0].isalpha()
    if is_law or isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        return [value] * len(book)
    return one_for_each_row(book, value, name)
