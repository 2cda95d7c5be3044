"""The table of a distribution's values."""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq

from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits, exact_values
from riskexact.distribution.arguments import as_amount, listed
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.grid import useful_amounts
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError
from riskexact.io.cells import Cell, Exact
from riskexact.io.table import Table
from riskexact.progress import track

DEFAULT_COLUMNS = tuple(quantity.value for quantity in Quantity)
ALL_COLUMNS = ("pdf", *DEFAULT_COLUMNS)
_DIGITS_PER_BATCH = 2_000_000
_MOST_ROWS_PER_BATCH = 20_000


def table(
    distribution: Distribution,
    at: Any = None,
    columns: Sequence[str] = DEFAULT_COLUMNS,
    digits: int = DEFAULT_DIGITS,
    *,
    exact: bool = False,
) -> Table:
    """Any of the columns pmf, pdf, cdf, sf and stop_loss, at the amounts `at` or over a useful range."""
    require_distribution(distribution)
    amounts = useful_amounts(distribution) if at is None else [as_amount(s) for s in listed(at)]
    quantities = checked_columns(columns)
    return Table(["s", *quantities], value_rows(distribution, amounts, quantities, digits, exact=exact))


def require_distribution(distribution: Any) -> None:
    if not isinstance(distribution, Distribution):
        kind = type(distribution).__name__
        raise InputError(f"expected a Distribution, not {kind}: make one with exact(book) or an approximation")


def checked_columns(columns: Sequence[str]) -> list[str]:
    given = columns.split(",") if isinstance(columns, str) else listed(columns)
    names = [str(name).strip().lower().replace("-", "_") for name in given]
    names = [name for name in dict.fromkeys(names) if name != "s"]
    if not names or not set(names) <= set(ALL_COLUMNS):
        unknown = next((f"there is no column {name!r}" for name in names if name not in ALL_COLUMNS), "no column")
        raise InputError(f"{unknown}: choose from {', '.join(ALL_COLUMNS)}")
    return names


def value_rows(
    distribution: Distribution, amounts: Sequence[fmpq], quantities: Sequence[str], digits: int, *, exact: bool
) -> Iterator[Sequence[Cell]]:
    """The rows, computed a batch at a time."""
    measure = measure_of(distribution)
    size = min(_MOST_ROWS_PER_BATCH, _DIGITS_PER_BATCH // checked_digits(digits))

    def column(quantity: str, batch: Sequence[fmpq]) -> list[Cell]:
        if exact and quantity == "pdf":
            return list(map(Exact, exact_values(measure.densities, batch)))
        if exact:
            return list(
                map(Exact, exact_values(lambda ring, keys: measure.values(ring, Quantity(quantity), keys), batch))
            )
        return list(getattr(distribution, quantity)(batch, digits))

    if len(amounts) > size:
        # A limit is met before the first row is out, and an engine that expands from 0 does so only once.
        column(quantities[0], [max(amounts)])
    for start in track(range(0, len(amounts), size), "Rows"):
        batch = amounts[start : start + size]
        # The tails need the most working precision, and the other columns can then reuse that work.
        found = {quantity: column(quantity, batch) for quantity in reversed(ALL_COLUMNS) if quantity in quantities}
        yield from zip(batch, *(found[quantity] for quantity in quantities), strict=True)
