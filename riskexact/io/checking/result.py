"""The result of a check."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from riskexact.arithmetic.scalars import integer, to_python
from riskexact.distribution.quantity import Quantity
from riskexact.io.cells import Cell, UserText
from riskexact.io.checking.faults import impossible_values, lost_tail
from riskexact.io.checking.findings import column_findings, verdict, worst_findings
from riskexact.io.checking.given import context
from riskexact.io.checking.judging import Judged
from riskexact.io.table import Table

_COLUMNS = ("s", "quantity", "given", "reference", "correct_digits")
_ROUGH = context(6)


class Check(Table):
    """A table with a row for each value given. Its `notes` are the findings in words."""

    def __init__(self, rows: Sequence[Judged], required: float | None) -> None:
        self._required = required
        self._passed = required is None or all(row.meets(required) for row in rows)
        self._worst_first = sorted(rows, key=_badness)
        ascending = sorted(rows, key=lambda row: row.s)
        self._by_quantity = [
            column for quantity in Quantity if (column := [row for row in ascending if row.quantity is quantity])
        ]
        notes = [text for column in self._by_quantity for text in column_findings(column)]
        notes += worst_findings(self._worst_first)
        super().__init__(_COLUMNS, map(_cells, rows), notes if required is None else [*notes, verdict(rows, required)])

    @property
    def least_digits(self) -> float:
        """The correct digits of the worst value."""
        return self._worst_first[0].correct_digits

    @property
    def required(self) -> float | None:
        return self._required

    @property
    def passed(self) -> bool:
        """Whether every value has the digits required, if any were."""
        return self._passed

    @property
    def tail_lost_from(self) -> dict[str, int | Fraction]:
        """For each quantity that loses its right tail, the s from which no value has a correct digit."""
        return {str(tail[0].quantity): to_python(tail[0].s) for tail in map(lost_tail, self._by_quantity) if tail}

    @property
    def impossible(self) -> Table:
        """The values that the distribution cannot have, such as negative probabilities, each with its `reason`."""
        found = (pair for column in self._by_quantity for pair in impossible_values(column))
        return Table([*_COLUMNS[:3], "reason"], ([*_cells(row)[:3], reason] for row, reason in found))

    def worst(self, count: int = 10) -> Table:
        """The rows with the fewest correct digits; among equals, the largest true values first."""
        return Table(_COLUMNS, map(_cells, self._worst_first[: integer(count, "the count", least=0)]))


def _badness(row: Judged) -> tuple[float, Decimal]:
    return row.correct_digits, _ROUGH.minus(row.truth.copy_abs())


def _cells(row: Judged) -> list[Cell]:
    return [row.s, str(row.quantity), UserText(row.given.text), row.reference, row.correct_digits]
