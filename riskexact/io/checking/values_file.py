"""The table of values to check: a column s, and any of pmf, cdf, sf and stop_loss."""

from functools import partial
from typing import Any

from flint import fmpq

from riskexact.arithmetic.scalars import rational
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError
from riskexact.io.checking.given import Entry, Given, is_not_finite
from riskexact.io.reading.grid import Cell, listing, quoted, text_of
from riskexact.io.reading.header import Layout
from riskexact.io.reading.names import Kind, Role
from riskexact.io.reading.numbers import Numbers
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.records import Column, Records
from riskexact.io.reading.remarks import Note

VALUES = Layout(
    roles=(
        Role("s", Kind.MONEY, "x, k, amount, loss, total, claims, total claims, aggregate claims, retention"),
        Role(
            "pmf",
            Kind.PROBABILITY,
            "probability, prob, mass, density, pdf, p total, P(S=s), P(S=x), P(X=x), Pr(S=s), Pr(S=x)",
            ("p", "p(s)", "p(x)", "f", "f(s)", "f(x)", "fs", "fx"),
        ),
        Role(
            "cdf",
            Kind.PROBABILITY,
            "cumulative, cumulative probability, distribution function, P(S<=s), P(S<=x), P(X<=x), Pr(S<=s), Pr(S<=x)",
            ("F", "F(s)", "F(x)", "Fs", "Fx"),
        ),
        Role(
            "sf",
            Kind.PROBABILITY,
            "survival, survival function, tail, tail probability, exceedance, exceedance probability, ccdf,"
            "P(S>s), P(S>x), P(X>x), Pr(S>s), Pr(S>x)",
            ("S(s)", "S(x)", "1-F", "1-F(s)", "1-F(x)"),
        ),
        Role("stop_loss", Kind.MONEY, "stop loss premium, net stop loss premium, SL, SLP"),
    ),
    required=(("s",), tuple(map(str, Quantity))),
    example="s,pmf,cdf",
    nan_is_empty=False,
)

# pandas writes NaN as an empty cell, so a row that has no value at all must not pass for one that was not asked.
_MISSING = Given("missing", None)


def read_values(source: Any, options: ReadOptions) -> tuple[list[Entry], list[Note]]:
    records = Records(source, VALUES, options)
    numbers, remarks = Numbers(records), records.remarks
    parsed = {
        name: numbers.converted(column, partial(_amount if name == "s" else _given, numbers, column))
        for name, column in records.columns.items()
    }
    entries = []
    for position, line in enumerate(records.lines):
        row = {name: parsed[name][column.cells[position]] for name, column in records.columns.items()}
        if row["s"] is None and 0 < position == len(records.lines) - 1:
            remarks.happened(line, "left out, as a last row with no s")
            continue
        if row["s"] is None:
            row["s"] = InputError("s is missing")
        for name, part in row.items():
            if isinstance(part, InputError):
                remarks.problem(line, records.columns[name].index, str(part))
        s = row.pop("s")
        for name, given in row.items():
            if given is None and any(row.values()):
                remarks.happened(line, f"{name} is empty, and is not checked")
            else:
                entries.append(Entry(s, Quantity(name), given or _MISSING))
    records.require_rows(len(entries))
    if unused := records.unused_names():
        remarks.note(f"columns not checked: {listing(unused)}")
    return entries, remarks.notes()


def _amount(numbers: Numbers, column: Column, cell: Cell) -> fmpq | None:
    if not text_of(cell):
        return None
    if (plain := numbers.plain(cell, column)) is None:
        raise InputError(f"s must be a number, not {quoted(cell)}")
    return rational(plain[0], "s") * fmpq(10) ** plain[1]


def _given(numbers: Numbers, column: Column, cell: Cell) -> Given | None:
    if not (text := text_of(cell)):
        return None
    if is_not_finite(text):
        return Given(text, None)
    if not isinstance(cell, str):
        # A sheet's number is checked with all the digits that it stores, not the 15 that it shows.
        return Given.of(cell, column.power)
    if (plain := numbers.plain(cell, column)) is None:
        raise InputError(f"{column.role.name} must be a number, not {quoted(cell)}")
    return Given.of(*plain)
