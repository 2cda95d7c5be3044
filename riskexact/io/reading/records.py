"""The rows below the header, as columns of cells. A row that is not data is left out with a warning."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, dropwhile, islice
from operator import itemgetter
from typing import Any

from riskexact.errors import InputError
from riskexact.io.reading.grid import Cell, Row, quoted, text_of
from riskexact.io.reading.header import Header, Layout, find_header
from riskexact.io.reading.names import Role, is_unit, key, power_of_ten
from riskexact.io.reading.numerals import is_numeral
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.remarks import Remarks
from riskexact.io.reading.sources import grids_of
from riskexact.io.reading.totals import LABEL_WORDS, TOTALS_LEFT_OUT, Label, label_of

# A row in which this finds nothing needs no closer look.
_SUSPECT = re.compile(rf"[\n\r#]|{LABEL_WORDS}")
_RULE = re.compile(r"[-=_:+|\s]*[-=_]{3}[-=_:+|\s]*|(?:```|~~~)\w*")
_THOUSANDS = re.compile(r"[0-9]{3}(?:\.[0-9]+)?")
_is_text = str.__instancecheck__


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
        self.grid, self.options, self._layout = self.header.grid, options, layout
        self.remarks = Remarks(self.grid, self.header.names)
        self.columns = {
            role.name: Column(role, index, power_of_ten(self.header.names[index], role.kind))
            for role, index in self.header.columns.items()
        }
        self.lines = array("l")
        self.labels: dict[int, Label] = {}
        """By position, the complete rows with a label such as "Total"."""
        self.last_row_lacks_name = False
        """Whether the last row is empty in an unused column that the row above it fills."""
        if self.grid.sheet is not None and len(grids) > 1:
            self.remarks.note("this is the only sheet with the columns needed")
        self._collect(self._below_units(self._without_row_names(self._below_header())))
        self._describe_columns()

    def require_rows(self) -> None:
        self.remarks.raise_problems()
        if not self.lines:
            raise InputError(f"{self.grid.name} has a header but no rows of data")

    def unused_names(self) -> list[str]:
        used = self.header.columns.values()
        return [quoted(name) for i, name in enumerate(self.header.names) if name and i not in used]

    def _below_header(self) -> Iterator[tuple[int, Row]]:
        rows = self.grid.rows()
        for line, row in rows:
            if line == self.header.line:
                break
            if sum(is_numeral(text_of(cell)) for cell in row) > 1 and self.grid.separator != " ":
                self.remarks.happened(line, "left out, as numbers above the header")
        return dropwhile(lambda numbered: not any(map(text_of, numbered[1])), rows)

    def _without_row_names(self, rows: Iterator[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        """R's write.table numbers the rows in a first column that has no place in the header."""
        head = list(islice(rows, 20))
        width = len(self.header.names) + 1
        is_numbered = self.grid.separator in (" ", "\t") and all(
            len(row) == width and row[0] == str(number) and row[-1] for number, (_, row) in enumerate(head, 1)
        )
        return ((line, row[1:]) for line, row in chain(head, rows)) if is_numbered else chain(head, rows)

    def _below_units(self, rows: Iterator[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        for line, row in islice(rows, 1):
            texts = self._used_texts(row)
            if not (any(texts) and all(map(is_unit, texts))) or _RULE.fullmatch("".join(texts)):
                return chain([(line, row)], rows)
            for column, text in zip(self.columns.values(), texts, strict=True):
                column.power = power_of_ten(text, column.role.kind) or column.power
            self.remarks.happened(line, "taken for the units of the columns")
        return rows

    def _collect(self, rows: Iterator[tuple[int, Row]]) -> None:
        columns, width = list(self.columns.values()), len(self.header.names)
        used_of = itemgetter(*(column.index for column in columns))
        stores = [(column.cells.append, column.distinct.setdefault) for column in columns]
        first_name = self.header.names[columns[0].index]
        is_suspect = _SUSPECT.search
        last: Row = ()
        previous: Row = ()
        for line, row in rows:
            used = used_of(row) if len(row) == width else ("",)
            if "" in used or used[0] == first_name or is_suspect(" ".join(filter(_is_text, row)).lower()):
                if not self._is_data(line, row):
                    continue
                used = used_of([*row, *[""] * width])
            for (append, shared), cell in zip(stores, used, strict=True):
                append(shared(cell, cell))
            self.lines.append(line)
            previous, last = last, row
        pairs = zip(previous, chain(last, [""] * width), strict=False)
        unused = (pair for i, pair in enumerate(pairs) if i not in self.header.columns.values())
        self.last_row_lacks_name = any(text_of(above) and not text_of(cell) for above, cell in unused)

    def _is_data(self, line: int, row: Row) -> bool:
        filled = [text for cell in row if (text := text_of(cell))]
        if not filled or all(map(_RULE.fullmatch, filled)):
            return False
        used = dict(zip(self.columns, self._used_texts(row), strict=True))
        is_complete = all(any(_may_be_value(used.get(name, "")) for name in group) for group in self._layout.required)
        if (problem := self._swallowed_rows(row)) is not None:
            self.remarks.problem(line, None, problem)
        elif all(key(used[name]) == key(self.header.names[column.index]) for name, column in self.columns.items()):
            self.remarks.happened(line, "left out, as the header again")
        elif self._is_comment(filled, row, is_complete):
            self.remarks.happened(line, "left out, as a comment")
        elif (label := label_of(filled)) and not is_complete and self._lacks_only_what_totals_lack(label, used):
            self.remarks.happened(line, TOTALS_LEFT_OUT)
        elif len(filled) == 1 and _is_prose(filled[0]):
            self.remarks.happened(line, "left out, as text with no data")
        elif (problem := self._wrong_width(row)) is not None:
            self.remarks.problem(line, None, problem)
        else:
            if label:
                self.labels[len(self.lines)] = label
            return True
        return False

    def _lacks_only_what_totals_lack(self, label: Label, used: dict[str, str]) -> bool:
        """A firm called Total, whose q is "n/a", is a row with an error."""
        return label.is_bare or all(not text or is_numeral(text) or label_of([text]) for text in used.values())

    def _is_comment(self, filled: list[str], row: Row, is_complete: bool) -> bool:
        first = text_of(row[0])
        if not first.startswith("#") or re.match(r"#(?:[A-Z][A-Z/0]+[!?]?|#{2,})$", first):
            return False
        # In an unused column, #1001 may be the number of a policy.
        is_name = 0 not in self.header.columns.values() and re.match(r"#\w", first) and len(filled) > 1
        return not is_name and (not is_complete or self.grid.separator is not None)

    def _swallowed_rows(self, row: Row) -> str | None:
        separator = self.grid.separator
        for cell in row if separator is not None else ():
            for part in re.split("[\r\n]+", cell)[1:]:
                fields = [text for text in part.split(separator) if text or separator != " "]
                if len(fields) >= max(self.header.columns.values()) + 1 and any(map(is_numeral, fields)):
                    return "a quotation mark is not closed, and so takes in the rows below it"
        return None

    def _wrong_width(self, row: Row) -> str | None:
        separator, width = self.grid.separator, len(self.header.names)
        if separator is None:
            return None
        texts = list(map(text_of, row))
        size = max(i + 1 for i, text in enumerate(texts) if text)
        if separator == " ":
            width -= not self.header.names[-1]
            return None if size == width else f"there are {size} cells, but the header has {width}"
        after_used = (texts[column.index + 1] for column in self.columns.values() if column.index + 1 < size)
        if size > width or (len(row) > width and separator == "," and any(map(_THOUSANDS.fullmatch, after_used))):
            advice = ": put quotes around a cell that has a comma in it" * (separator == ",")
            return f"there are {len(row)} cells, but the header has {width}{advice}"
        if size == 1 and re.search(r"[,;\t|]\s*[0-9]", texts[0]) and not is_numeral(texts[0]):
            return f"{quoted(texts[0])} is not separated by {separator!r}, as the header is"
        return None

    def _used_texts(self, row: Row) -> list[str]:
        return [text_of(row[column.index]) if column.index < len(row) else "" for column in self.columns.values()]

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


def _may_be_value(text: str) -> bool:
    return any(map(str.isdigit, text)) and not label_of([text])


def _is_prose(text: str) -> bool:
    """Not a policy's number such as A17, a law such as "poisson 20", or a row with another separator."""
    words = text.split()
    if not re.search(r"[^\W\d_]{2}", text) or len(re.findall(r"[,;\t|][0-9]", text)) > 1 or is_numeral(text):
        return False
    return not any(map(str.isdigit, text)) or (len(words) > 1 and (":" in text or not all(map(is_numeral, words[1:]))))
