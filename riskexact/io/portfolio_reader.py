"""Reading a portfolio, in Python."""

from collections.abc import Mapping
from typing import Any

from riskexact.io.reading.model_file import read_model
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.remarks import warn_of
from riskexact.model.portfolio import Portfolio


def read_portfolio(
    source: Any,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    last_row: str | None = None,
) -> Portfolio:
    """The portfolio in a table with the columns q or frequency, amount and, if wanted, count.

    `source` is a path to a text file or a workbook, "-" for standard input, an open file, a DataFrame of pandas or
    polars, or a dict of columns. The keywords settle what the table leaves open: `sheet` is a name, or a number
    from 1; `decimal` is "point" or "comma"; `columns` is such as {"q": "rate 2025", "count": None}; `last_row` is
    "totals" or "policy". A row that is left out, as totals are, gives a warning.

    >>> read_portfolio({"PD (%)": [3, 10], "Exposure": ["$1,500.00", "$250.00"]}).rows
    (Policy('0.03', '1500'), Policy('0.1', '250'))
    """
    book, notes, _ = read_model(source, ReadOptions(sheet, decimal, encoding, last_row, columns or {}))
    warn_of(notes, stacklevel=2)
    return book
