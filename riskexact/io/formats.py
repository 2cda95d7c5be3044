"""Tables as text, CSV, JSON and LaTeX. Each writer yields lines as the rows arrive, so long tables stream."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from riskexact.io.cells import Cell, as_csv, as_latex, as_text, is_number, printable

Rows = Iterable[Sequence[Cell]]

_ROWS_THAT_SET_THE_WIDTHS = 5000
_WIDEST_ALIGNED_TEXT = 100


def text_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """Numbers are aligned on their decimal points, and text on the left."""
    rest = iter(rows)
    head = list(islice(rest, _ROWS_THAT_SET_THE_WIDTHS))
    wholes = [max((_whole_part(row[i]) for row in head), default=0) for i in range(len(columns))]

    def spelled(row: Sequence[Cell]) -> list[str]:
        return [
            " " * (whole - _whole_part(cell)) * is_number(cell) + printable(as_text(cell))
            for cell, whole in zip(row, wholes, strict=True)
        ]

    first = [list(columns), *map(spelled, head)]
    widths = [max(len(row[i]) for row in first) for i in range(len(columns))]
    if not all(is_number(cell) or len(as_text(cell)) <= _WIDEST_ALIGNED_TEXT for row in head for cell in row):
        widths = [min(width, _WIDEST_ALIGNED_TEXT) for width in widths]
    for row in chain(first[:1], [["-" * width for width in widths]], first[1:], map(spelled, rest)):
        yield "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()


def _whole_part(cell: Cell) -> int:
    return len(as_text(cell).partition("e")[0].partition(".")[0]) if is_number(cell) else 0


def csv_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    for row in chain([columns], rows):
        buffer = io.StringIO()
        csv.writer(buffer, lineterminator="\n").writerow(map(as_csv, row))
        yield buffer.getvalue()[:-1]


def json_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """An array with one object a row. Numbers are strings, so that no reader rounds them; an empty cell is null."""
    pending = "["
    for row in rows:
        yield pending if pending == "[" else f"{pending},"
        texts = (None if cell is None else as_text(cell) for cell in row)
        pending = "  " + json.dumps(dict(zip(columns, texts, strict=True)))
    yield pending
    yield "]"


def latex_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    def line(row: Sequence[Cell]) -> str:
        return " & ".join(map(as_latex, row)) + r" \\"

    yield from (rf"\begin{{tabular}}{{{'l' * len(columns)}}}", r"\hline", line(columns), r"\hline")
    yield from map(line, rows)
    yield from (r"\hline", r"\end{tabular}")


FORMATS: dict[str, Callable[[Sequence[str], Rows], Iterator[str]]] = {
    "text": text_lines,
    "csv": csv_lines,
    "json": json_lines,
    "latex": latex_lines,
}
