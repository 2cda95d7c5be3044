"""A portfolio: the independent sum of its rows."""

from collections.abc import Iterable, Iterator
from typing import Any

from riskexact.arithmetic.scalars import Number, integer
from riskexact.errors import InputError
from riskexact.model.policy import Compound, Policy


class Portfolio:
    """Independent policies and compound rows. `a + b` joins two books, and `book * n` multiplies every count."""

    __slots__ = ("_rows",)

    def __init__(self, rows: Iterable[Compound]) -> None:
        if not isinstance(rows, Iterable) or isinstance(rows, str) or getattr(rows, "ndim", 1) != 1:
            raise InputError(f"a portfolio is made from a list of policies, not from {type(rows).__name__}")
        self._rows = tuple(rows)
        for number, row in enumerate(self._rows, 1):
            if not isinstance(row, Compound):
                raise InputError(f"row {number} must be a Policy or a Compound, not {type(row).__name__}")

    @property
    def rows(self) -> tuple[Compound, ...]:
        return self._rows

    @property
    def count(self) -> int:
        """The number of policies and other risks: the sum of the rows' counts."""
        return sum(row.count for row in self._rows)

    def __iter__(self) -> Iterator[Compound]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __add__(self, other: "Portfolio") -> "Portfolio":
        if not isinstance(other, Portfolio):
            return NotImplemented
        return Portfolio(self._rows + other._rows)

    def __mul__(self, times: Number) -> "Portfolio":
        factor = integer(times, "the multiplier", least=0)
        return Portfolio(type(row)(row.frequency, row.severity, row.count * factor) for row in self._rows)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return self._rows == other._rows if isinstance(other, Portfolio) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rows)

    def __repr__(self) -> str:
        noun = "policies" if all(isinstance(row, Policy) for row in self._rows) else "risks"
        return f"<Portfolio: {self.count:,} {noun} in {len(self):,} rows>"


def as_portfolio(book: Any) -> Portfolio:
    """A portfolio from itself, from one row, or from a list of rows."""
    if isinstance(book, Portfolio):
        return book
    if isinstance(book, Compound | list | tuple):
        return Portfolio([book] if isinstance(book, Compound) else book)
    raise InputError(f"expected a Portfolio, not {type(book).__name__}: make one with read_portfolio or example")
