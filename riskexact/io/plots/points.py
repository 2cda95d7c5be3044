"""From a table's cells to coordinates. A logarithm is read off the certified digits, so nothing underflows."""

import math
from typing import NamedTuple

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.precision import certify
from riskexact.arithmetic.scalars import brief, rational
from riskexact.errors import InputError
from riskexact.io.cells import Cell, Exact

DIGITS = 6
_LARGEST_AMOUNT = 10**300


class Point(NamedTuple):
    """The value sign * 10^log at x. The log of 0 is nan, which leaves a gap in a line."""

    x: float
    sign: int
    log: float
    number: Certified

    @property
    def value(self) -> float:
        return self.sign * 10**self.log if self.sign else 0.0


def point(x: Cell, value: Cell) -> Point:
    if not isinstance(value, Certified):
        exact = value.value if isinstance(value, Exact) else rational(value)
        value = certify(lambda ring: ring(exact), DIGITS)
    if not value:
        return Point(position(x), 0, math.nan, value)
    mantissa, _, exponent = str(value).partition("e")
    whole, _, decimals = mantissa.lstrip("-").partition(".")
    digits = (whole + decimals).lstrip("0")
    log = math.log10(float(f"0.{digits}")) + (len(digits) - len(decimals) + int(exponent or 0))
    return Point(position(x), -1 if mantissa.startswith("-") else 1, log, value)


def position(x: Cell) -> float:
    if abs(amount := rational(x)) > _LARGEST_AMOUNT:
        raise InputError(f"the amount {brief(amount)} is too large to plot")
    return float(amount)
