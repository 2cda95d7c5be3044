"""Rows of cells from any source, and the words for a place among them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

Cell: TypeAlias = Any
"""Text as it was typed, which is "" for an empty cell, or a number that the source stored as a number."""
Row: TypeAlias = Sequence[Cell]


@dataclass(frozen=True)
class Grid:
    """One way to see a source as a table: a text split at one separator, one sheet, or a data frame."""

    source: str
    rows: Callable[[], Iterator[tuple[int, Row]]]
    """Each row after its number, from the top at every call."""
    separator: str | None = None
    sheet: str | None = None

    @property
    def name(self) -> str:
        return self.source if self.sheet is None else f"{self.source}, sheet {self.sheet!r}"

    @property
    def row_word(self) -> str:
        return "row" if self.separator is None else "line"

    def column_label(self, column: int) -> str:
        """A sheet's columns have letters; others count from 1."""
        if self.sheet is None:
            return str(column + 1)
        higher, letter = divmod(column, 26)
        return (self.column_label(higher - 1) if higher else "") + chr(ord("A") + letter)


def text_of(cell: Cell) -> str:
    return str(cell).strip(" \t\r\n\x00\u00a0\u200b\u202f\u3000\ufeff")


def quoted(cell: Cell) -> str:
    """A cell, short enough for a message."""
    text = text_of(cell)
    return repr(text if len(text) <= 50 else f"{text[:47]}...")


def listing(words: Sequence[str], most: int = 8) -> str:
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")
