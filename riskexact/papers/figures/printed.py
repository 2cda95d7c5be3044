"""The figures as the papers print them: reading the data files, and what a printed figure claims.

A table's file has the paper's cells under our names for its rows and columns. The file `text` has the figures that
stand outside the tables, each with its place and quantity.
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files

from flint import fmpq

from riskexact.arithmetic.enclosure import Enclosure, shifted
from riskexact.arithmetic.rounding import Rounding, round_to_place
from riskexact.errors import InputError
from riskexact.papers.finding import Verdict

DATA = files("riskexact.papers.figures") / "data"

_DECIMAL = re.compile(r"(-?[0-9][0-9,]*)(?:\.([0-9]+))?(?:\N{MULTIPLICATION SIGN}10\^\{(-?[0-9]+)\})?")
_FRACTION = re.compile(r"([0-9]+)/([1-9][0-9]*)")
_CEILING = re.compile(r"[Ll]ess than 10\^\{(-?[0-9]+)\}")


def table(paper: str, number: int) -> Iterator[tuple[str, str, str]]:
    """The row, column and figure of each cell that is not empty."""
    (_, *columns), *rows = _lines(paper, f"table-{number}")
    for row, *cells in rows:
        yield from ((row, column, cell) for column, cell in zip(columns, cells, strict=True) if cell)


def text(paper: str) -> list[list[str]]:
    """The place, quantity and figure of each number in the running text."""
    return _lines(paper, "text")[1:]


def _lines(paper: str, name: str) -> list[list[str]]:
    return list(csv.reader((DATA / paper / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


@dataclass(frozen=True)
class Claim:
    """That a quantity is `value` when rounded to a multiple of 10^place; with no place, that it is exactly so."""

    value: fmpq
    place: int | None = None
    is_ceiling: bool = False
    """The claim is only that the quantity is less than `value`."""

    def judge(self, enclosure: Enclosure) -> Verdict | None:
        """The verdict that holds for every number in the enclosure, or None if it is too wide to tell."""
        low, high = enclosure.ends
        # Each verdict covers one stretch on either side of the value, so the ends and the nearest point decide.
        verdicts = {self._verdict(x) for x in (low, high, min(max(self.value, low), high))}
        return verdicts.pop() if len(verdicts) == 1 else None

    def _verdict(self, x: fmpq) -> Verdict:
        if self.place is None:
            return Verdict.MATCH if (x < self.value if self.is_ceiling else x == self.value) else Verdict.MISMATCH
        if shifted(*round_to_place(x, self.place, Rounding.NEAREST)) == self.value:
            return Verdict.MATCH
        return Verdict.LAST_DIGIT if abs(x - self.value) < shifted(fmpq(2), self.place) else Verdict.MISMATCH


def claim_of(figure: str) -> Claim:
    """Every printed digit counts, trailing zeros too."""
    if match := _DECIMAL.fullmatch(figure):
        whole, decimals, exponent = match.groups("")
        place = int(exponent or 0) - len(decimals)
        return Claim(shifted(fmpq(int(whole.replace(",", "") + decimals)), place), place)
    if match := _FRACTION.fullmatch(figure):
        return Claim(fmpq(int(match[1]), int(match[2])))
    if match := _CEILING.fullmatch(figure):
        return Claim(shifted(fmpq(1), int(match[1])), is_ceiling=True)
    raise InputError(f"the printed figure {figure!r} is not a number")
