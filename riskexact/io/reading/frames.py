"""Data frames of pandas or polars, and dicts of columns. Neither library is imported."""

import re
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from riskexact.arithmetic.scalars import rational
from riskexact.distribution.arguments import listed
from riskexact.errors import InputError
from riskexact.io.reading.grid import Cell, Grid, Row

_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
NOT_A_NUMBER = "NaN"


def is_frame(source: Any) -> bool:
    return isinstance(source, Mapping) or hasattr(type(source), "columns")


def frame_grid(frame: Any, *, nan_is_empty: bool) -> Grid:
    """Rows are numbered by position, from 0. In pandas NaN is also how an empty cell arrives."""
    source = "the columns" if isinstance(frame, Mapping) else "the data frame"
    nan = "" if nan_is_empty else NOT_A_NUMBER
    named = [(_name(name), [_cell(value, nan) for value in _values(column)]) for name, column in _columns(frame)]
    if len({len(cells) for _, cells in named}) > 1:
        lengths = ", ".join(f"{name} has {len(cells):,}" for name, cells in named)
        raise InputError(f"the columns differ in length: {lengths}")

    def rows() -> Iterator[tuple[int, Row]]:
        yield -1, [name for name, _ in named]
        yield from enumerate(zip(*(cells for _, cells in named), strict=True))

    return Grid(source, rows)


def _columns(frame: Any) -> list[tuple[Any, Any]]:
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    if hasattr(type(frame), "get_columns"):
        return [(series.name, series) for series in frame.get_columns()]
    if not hasattr(frame, "items"):
        raise InputError(f"cannot read a {type(frame).__name__}: give a DataFrame of pandas or polars")
    if isinstance(frame, Mapping):
        return _columns_of_dict(frame)
    columns = list(frame.items())
    taken = {name for name, _ in columns}
    # What `set_index` or `groupby` moved into pandas's index is still data, and an unnamed index may say "Total".
    for level, name in enumerate(getattr(getattr(frame, "index", None), "names", [])):
        values = frame.index.get_level_values(level)
        if name not in taken if name is not None else values.dtype.kind == "O":
            columns.append(("" if name is None else name, values))
    return columns


def _columns_of_dict(columns: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    """pandas's `to_dict` gives each column as a dict from the label of a row to its cell."""
    if columns and all(isinstance(column, Mapping) for column in columns.values()):
        labels = list(dict.fromkeys(chain.from_iterable(columns.values())))
        return [*((name, list(map(column.get, labels))) for name, column in columns.items()), ("", labels)]
    for name, column in columns.items():
        if isinstance(column, Mapping | set | frozenset):
            raise InputError(f"the column {name!r} must be a list or an array, not a {type(column).__name__}")
    return list(columns.items())


def _name(label: Any) -> str:
    parts = [str(part) for part in label if str(part)] if isinstance(label, tuple) else [str(label)]
    return parts[-1] if parts else ""


def _values(column: Any) -> list[Any]:
    dtype = getattr(column, "dtype", "")
    dtype = getattr(getattr(dtype, "categories", None), "dtype", dtype)
    if re.search("float(16|32)", str(dtype).lower()):
        # Widened to a double, 0.03 would become 0.029999999329447746.
        array = column.to_numpy() if hasattr(column, "to_numpy") else column
        return [value if type(value).__name__ in _MISSING_TYPES else float(str(value)) for value in array]
    return listed(column.to_list() if hasattr(column, "to_list") else column)


def _cell(value: Any, nan: str) -> Cell:
    if isinstance(value, float):
        return float(value) if value == value else nan
    if type(value) in (str, int):
        return value
    if isinstance(value, Fraction):
        # Python refuses to print a very long one.
        return rational(value)
    if type(value).__name__ in _MISSING_TYPES:
        return ""
    if isinstance(value, Mapping):
        return Pairs(value)
    is_usable = isinstance(value, Hashable) and not isinstance(value, tuple) and "bool" not in type(value).__name__
    return value if is_usable else str(value)


class Pairs(dict[Any, Any]):
    """A cell such as {1: 0.5, 3: 0.5}, made hashable like every other."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))
