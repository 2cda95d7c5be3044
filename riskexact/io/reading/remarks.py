"""What a reader has to say about a file: its problems, all at once, and notes on how it was read."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from riskexact.errors import InputError
from riskexact.io.reading.grid import Grid, Row, listing, text_of

_MOST_PROBLEMS_SHOWN = 12
_MOST_ALIKE_SHOWN = 5


class Note(NamedTuple):
    text: str
    is_warning: bool
    """Whether a row was left out or a value assumed. Python warns of those; the command line prints every note."""


def warn_of(notes: Iterable[Note], *, stacklevel: int) -> None:
    for note in notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=stacklevel + 1)


class Remarks:
    def __init__(self, grid: Grid, header: Row) -> None:
        self._grid, self._header = grid, header
        self._problems: list[tuple[int, int, str]] = []
        self._notes: list[Note] = []
        self._lines_by_event: dict[str, list[int]] = {}

    def problem(self, line: int, column: int | None, text: str) -> None:
        self._problems.append((line, -1 if column is None else column, text))

    def note(self, text: str, *, is_warning: bool = False) -> None:
        self._notes.append(Note(f"{self._grid.name}: {text}", is_warning))

    def happened(self, line: int, event: str) -> None:
        """One warning will list all the lines of an event."""
        self._lines_by_event.setdefault(event, []).append(line)

    def raise_problems(self) -> None:
        if not self._problems:
            return
        # A fault that runs down a whole column must not hide the others.
        by_column: dict[int, list[tuple[int, int, str]]] = {}
        for problem in sorted(self._problems):
            by_column.setdefault(problem[1], []).append(problem)
        share = max(_MOST_ALIKE_SHOWN, _MOST_PROBLEMS_SHOWN // len(by_column))
        shown = sorted(problem for problems in by_column.values() for problem in problems[:share])
        lines = [f"{self._place(line, column)}: {text}" for line, column, text in shown]
        if rest := len(self._problems) - len(shown):
            lines.append(f"{self._grid.name}: and {rest:,} more problem{'s' * (rest > 1)}")
        raise InputError("\n".join(lines))

    def notes(self) -> list[Note]:
        events = []
        for event, lines in self._lines_by_event.items():
            where = f"{self._grid.row_word}{'s' * (len(lines) > 1)} {listing(list(map(str, sorted(lines))))}"
            events.append(Note(f"{self._grid.name}, {where}: {event}", is_warning=True))
        return [*self._notes, *events]

    def _place(self, line: int, column: int) -> str:
        place = f"{self._grid.name}, {self._grid.row_word} {line}"
        if column < 0:
            return place
        return f"{place}, column {self._grid.column_label(column)} ({' '.join(text_of(self._header[column]).split())})"
