"""Reading a model file."""

import csv
import os
import sys
from pathlib import Path

from riskexact.errors import InputError
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio


def read_portfolio(source: str | os.PathLike[str]) -> Portfolio:
    """The portfolio in a CSV file with the columns q or frequency, amount and, if wanted, count."""
    try:
        text = sys.stdin.read() if source == "-" else Path(source).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read {source}: {error}") from None
    reader = csv.DictReader(text.splitlines())
    rows = []
    for cells in reader:
        try:
            kind, law = (Policy, cells["q"]) if cells.get("q") else (Compound, cells.get("frequency"))
            rows.append(kind(law, cells.get("amount"), cells.get("count") or 1))
        except InputError as error:
            raise InputError(f"{source}, line {reader.line_num}: {error}") from None
    return Portfolio(rows)
