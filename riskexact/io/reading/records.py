"""The rows below the header, as columns of cells."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, dropwhile, islice
from typing import Any

from riskexact.errors import InputError
from riskexact.io.reading.grid import Cell, Row, quoted, text_of
from riskexact.io.reading.header import Header, Layout, find_header
from riskexact.io.reading.nameless import Nameless
from riskexact.io.reading.names import Kind, Role, is_unit, power_of_ten
from riskexact.io.reading.numerals import is_numeral
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.remarks import Remarks
from riskexact.io.reading.sources import grids_of
from riskexact.io.reading.totals import Label
from riskexact.io.reading.triage import RULE, SPLIT_NUMBER, Triage

_ROWS_PER_BATCH = 500


@dataclass
class Column:
    role: Role
    index: int
    power: int
    """The exponent of the unit in its header."""
    cells: list[Cell] = field(default_factory=list)
    distinct: dict[Cell, Cell] = field(default_factory=dict)


class Records:
    """The used columns of a table. Equal cells are one object, so that a large file takes little memory."""

    def __init__(self, source: Any, layout: Layout, options: ReadOptions) -> None:
        grids = grids_of(source, options, nan_is_empty=layout.nan_is_empty)
        self.header: Header = find_header(grids, layout, options)
        self.grid, self.options = self.header.grid, options
        self.remarks = Remarks(self.grid, self.header.names)
        self.columns = {
            role.name: Column(role, index, power_of_ten(self.header.names[index], role.kind))
            for role, index in self.header.columns.items()
        }
        self.lines = array("l")
        self.labels: dict[int, Label] = {}
        """By position, the complete rows with a label such as "Total"."""
        self.nameless: set[int] = set()
        """The positions of the rows that lack a name, as totals often do."""
        if self.grid.sheet is not None and len(grids) > 1:
            self.remarks.note("this is the only sheet with the columns needed")
        self._collect(
            self._below_units(self._without_row_names(self._below_header())), Triage(self.header, layout, self.remarks)
        )
        self._describe_columns()

    def require_rows(self, count: int) -> None:
        """Raise the problems found; failing those, that there is nothing to use."""
        self.remarks.raise_problems()
        if not count:
            raise InputError(f"{self.grid.name} has a header but no rows of data")

    def unused_names(self) -> list[str]:
        used = self.header.columns.values()
        return [quoted(name) for i, name in enumerate(self.header.names) if name and i not in used]

    def _below_header(self) -> Iterator[tuple[int, Row]]:
        rows = self.grid.rows()
        for line, row in rows:
            if line == self.header.line:
                break
            if line >= 0 and sum(is_numeral(text_of(cell)) for cell in row) > 1 and self.grid.separator != " ":
                self.remarks.happened(line, "left out, as numbers above the header")
        return dropwhile(lambda numbered: not any(map(text_of, numbered[1])), rows)

    def _without_row_names(self, rows: Iterator[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        """R's write.table puts the names of the rows in a first column that has no place in the header."""
        head = list(islice(rows, 20))
        if not self._have_row_names([row for _, row in head]):
            return chain(head, rows)
        self.remarks.note("the first cell of each row is taken for its name, as the header is one cell short")
        return ((line, row[1:]) for line, row in chain(head, rows))

    def _have_row_names(self, rows: Sequence[Row]) -> bool:
        separator, width = self.grid.separator, len(self.header.names) + 1
        if separator is None or not rows or not all(len(row) == width and row[-1] for row in rows):
            return False
        # The first cells may be 1,500 and 2,500, without their quotes.
        if separator == "," and (len(rows) == 1 or any(SPLIT_NUMBER.fullmatch(",".join(row[:2])) for row in rows)):
            return False
        names = [row[0] for row in rows]
        if names == [str(number) for number in range(1, len(rows) + 1)]:
            return True
        # Other names are sure only where they stand under q, and could not be probabilities.
        is_under_q = any(
            c.index == 0 and c.role.kind is Kind.PROBABILITY and not c.power for c in self.columns.values()
        )
        are_words = all(name[:1].isalpha() or (name.isdecimal() and name != "0") for name in names)
        return is_under_q and are_words and len(set(names)) == len(names)

    def _below_units(self, rows: Iterator[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        for line, row in islice(rows, 1):
            texts = list(self.header.used_texts(row).values())
            if not (any(texts) and all(map(is_unit, texts))) or RULE.fullmatch(" ".join(texts)):
                return chain([(line, row)], rows)
            for column, text in zip(self.columns.values(), texts, strict=True):
                column.power = power_of_ten(text, column.role.kind) or column.power
            self.remarks.happened(line, "taken for the units of the columns")
        return rows

    def _collect(self, rows: Iterator[tuple[int, Row]], triage: Triage) -> None:
        blanks, names = [""] * len(self.header.names), Nameless(self.header)
        while batch := list(islice(rows, _ROWS_PER_BATCH)):
            if not triage.are_plain([row for _, row in batch]):
                kept = ((line, row) for line, row in batch if triage.are_plain([row]) or triage.is_data(line, row))
                batch = [(line, [*row, *blanks]) for line, row in kept]
            self.lines.extend([line for line, _ in batch])
            for column in self.columns.values():
                cells = [row[column.index] for _, row in batch]
                column.cells.extend(map(column.distinct.setdefault, cells, cells))
            names.add([row for _, row in batch])
        self.labels = {bisect_left(self.lines, line): label for line, label in triage.labels.items()}
        self.nameless = names.positions()
        # Where every name is such as #1001, none is a row that was meant to be a comment.
        for line in triage.hashed if len(triage.hashed) + len(self.labels) < len(self.lines) else ():
            self.remarks.happened(line, "counted as data: to make it a comment, put a space after the #")

    def _describe_columns(self) -> None:
        guessed = [
            f"{name} is the column {quoted(self.header.names[column.index])}"
            for name, column in self.columns.items()
            if name not in self.options.columns and column.role.closeness(self.header.names[column.index]) < 2
        ]
        if guessed:
            self.remarks.note("; ".join(guessed))
        for column in self.columns.values():
            if column.power:
                unit = {-2: "percent", -3: "per mille", 3: "thousands", 6: "millions"}.get(column.power)
                name = quoted(self.header.names[column.index])
                self.remarks.note(f"the column {name} is read in {unit or f'units of 1e{column.power}'}")
