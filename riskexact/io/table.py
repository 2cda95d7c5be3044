"""A table of results, for Python and Jupyter."""

import html
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.scalars import to_python, to_sympy
from riskexact.errors import InputError
from riskexact.io.cells import Cell, Exact, as_text
from riskexact.io.formats import FORMATS, Rows

_MOST_ROWS_SHOWN = 120


class Table:
    """Named columns of results. `table["pmf"]` is a column, and iterating gives each row as a dict."""

    def __init__(self, columns: Sequence[str], rows: Rows, notes: Sequence[str] = ()) -> None:
        self._columns = tuple(columns)
        self._rows = tuple(map(tuple, rows))
        self._notes = tuple(notes)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._columns

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out, and why."""
        return self._notes

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self._columns, map(_value, row), strict=True)) for row in self._rows)

    def __getitem__(self, column: str) -> list[Any]:
        if not isinstance(column, str) or column not in self._columns:
            raise InputError(f"there is no column {column!r}: choose from {', '.join(self._columns)}")
        index = self._columns.index(column)
        return [_value(row[index]) for row in self._rows]

    def render(self, format: str = "text") -> str:
        """The whole table as "text", "csv", "json" or "latex", as the command line prints it."""
        if not isinstance(format, str) or format not in FORMATS:
            raise InputError(f"there is no format {format!r}: choose from {', '.join(FORMATS)}")
        return "".join(f"{line}\n" for line in FORMATS[format](self._columns, self._rows))

    def to_pandas(self, *, floats: bool = False) -> Any:
        """A DataFrame that holds every digit; with `floats`, one of doubles, in which a far tail underflows to 0."""
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas, which is not installed") from None

        def converted(value: Any) -> Any:
            is_real = isinstance(value, Certified | Fraction) or getattr(value, "is_number", False)
            return float(value) if floats and is_real else value

        return pandas.DataFrame({name: [converted(value) for value in self[name]] for name in self._columns})

    def __repr__(self) -> str:
        return "\n".join([*FORMATS["text"](self._columns, self._abridged()), *self._notes])

    def _repr_html_(self) -> str:
        def line(tag: str, row: Sequence[Cell]) -> str:
            cells = (f'<{tag} style="text-align: left">{html.escape(as_text(cell))}</{tag}>' for cell in row)
            return f"<tr>{''.join(cells)}</tr>"

        body = "".join(line("td", row) for row in self._abridged())
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self._notes)
        return f"<table><thead>{line('th', self._columns)}</thead><tbody>{body}</tbody></table>{notes}"

    def _abridged(self) -> Rows:
        if len(self._rows) <= _MOST_ROWS_SHOWN:
            return self._rows
        return [*self._rows[:20], ["..."] * len(self._columns), *self._rows[-20:]]


def cells_of(table: Table) -> Rows:
    """For the writers; not public."""
    return table._rows


def _value(cell: Cell) -> Any:
    if isinstance(cell, Exact):
        return to_sympy(cell.value)
    return to_python(cell) if isinstance(cell, fmpq) else cell
