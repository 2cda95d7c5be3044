"""The rows that lack a name where the others have one, as a row of totals often does."""

from collections import deque
from collections.abc import Sequence

from riskexact.io.reading.grid import Row
from riskexact.io.reading.header import Header

_LAST_ROWS_COMPARED = 20


class Nameless:
    """A row's name is in the first unused column. For the last row, where totals mostly are, it may be in any."""

    def __init__(self, header: Header) -> None:
        self._unused = [i for i in range(len(header.names)) if i not in header.columns.values()]
        self._column: int | None = None
        self._positions: set[int] = set()
        self._size = 0
        self._last_rows = deque[Row](maxlen=_LAST_ROWS_COMPARED)

    def add(self, rows: Sequence[Row]) -> None:
        if self._column is None:
            self._column = next((i for i in self._unused if any(row[i] != "" for row in rows[:2])), None)
        if (column := self._column) is not None and "" in (names := [row[column] for row in rows]):
            self._positions.update(position for position, name in enumerate(names, self._size) if name == "")
        self._size += len(rows)
        self._last_rows.extend(rows[-_LAST_ROWS_COMPARED:])

    def positions(self) -> set[int]:
        # A column that is mostly empty holds remarks, or the headings of groups.
        found = self._positions if 2 * len(self._positions) <= self._size else set()
        columns = ([row[i] for row in self._last_rows] for i in self._unused if self._size > 1)
        is_last_nameless = any(cells[-1] == "" and "" not in cells[:-1] for cells in columns)
        return found | {self._size - 1} if is_last_nameless else found
