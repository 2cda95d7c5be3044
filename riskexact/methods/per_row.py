"""Arguments that give something for each row of a portfolio."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from riskexact.errors import InputError
from riskexact.model.portfolio import Portfolio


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
