"""The sheets of a workbook: xlsx, xlsm, xlsb, xls or ods."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from riskexact.errors import InputError
from riskexact.io.reading.grid import Cell, Grid, Row, listing, text_of
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.xlsx_cells import cells_as_shown

DATE = "the date or time"
_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_CELLS = 100_000_000


class Computed(float):
    """A number in a sheet. Excel shows 15 digits of it, and so hides the noise in 0.030000000000000027."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self:.15g}"


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def sheet_grids(data: bytes, source: str, options: ReadOptions) -> list[Grid]:
    """The sheet that was asked for, or else all that are visible."""
    import python_calamine as calamine

    with _explained(source):
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
    if options.sheet is None:
        names = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]
    else:
        names = [_chosen(options.sheet, [sheet.name for sheet in sheets], source)]

    @cache
    def load(name: str) -> list[list[Cell]]:
        with _explained(source):
            sheet = workbook.get_sheet_by_name(name)
            if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > _MOST_CELLS:
                raise ValueError(f"sheet {name!r} spans more than {_MOST_CELLS:,} cells")
            rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
            for row, column, text in cells_as_shown(data, name):
                rows.extend([] for _ in range(row + 1 - len(rows)))
                rows[row].extend([""] * (column + 1 - len(rows[row])))
                rows[row][column] = text
        return rows

    def rows_of(name: str) -> Iterator[tuple[int, Row]]:
        return ((number, list(map(_cell, row))) for number, row in enumerate(load(name), 1))

    return [Grid(source, partial(rows_of, name), sheet=name) for name in names]


def _chosen(wanted: str | int, names: list[str], source: str) -> str:
    text = str(wanted).strip().casefold()
    by_name = [name for name in names if name.strip().casefold() == text]
    by_number = [name for number, name in enumerate(names, 1) if str(number) == text]
    if not (found := by_name + by_number if isinstance(wanted, str) else by_number + by_name):
        choices = listing(list(map(repr, names)), 30)
        raise InputError(f"{source} has no sheet {wanted!r}: choose from {choices}, or give its number, from 1")
    return found[0]


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return Computed(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"{DATE} {value}"
    return str(value).upper() if isinstance(value, bool) else text_of(value) if isinstance(value, str) else value


@contextmanager
def _explained(source: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no `Exception`.
        raise InputError(
            f"cannot read the workbook {source} ({error}): it may be damaged or have a password; "
            "save it again as xlsx or CSV"
        ) from None
