"""Correct rounding of exact rationals to decimals, and the decimals' text."""

import math
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz


class Rounding(Enum):
    NEAREST = "to the nearest, half to even"
    UP = "toward plus infinity"
    DOWN = "toward minus infinity"


class Rounded(NamedTuple):
    """The decimal mantissa * 10^exponent. Trailing zeros of the mantissa are significant."""

    mantissa: fmpz
    exponent: int

    def __str__(self) -> str:
        if self.mantissa == 0:
            return "0"
        sign, digits = "-" * (self.mantissa < 0), str(abs(self.mantissa))
        whole = len(digits) + self.exponent
        if self.exponent > 0 or whole < -4:
            return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{whole - 1:+d}"
        if whole <= 0:
            return f"{sign}0.{'0' * -whole}{digits}"
        return f"{sign}{digits[:whole]}{'.' * (self.exponent < 0)}{digits[whole:]}"


@lru_cache(maxsize=256)
def power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def round_to_place(value: fmpq, place: int, rounding: Rounding) -> Rounded:
    """Round to a multiple of 10^place."""
    top, bottom = value.p, value.q
    if place >= 0:
        bottom = bottom * power_of_ten(place)
    else:
        top = top * power_of_ten(-place)
    floor, remainder = divmod(top, bottom)
    if rounding is Rounding.NEAREST:
        goes_up = 2 * remainder > bottom or (2 * remainder == bottom and floor % 2 == 1)
    else:
        goes_up = rounding is Rounding.UP and remainder != 0
    return Rounded(floor + 1 if goes_up else floor, place)


def round_to_digits(value: fmpq, digits: int, rounding: Rounding) -> Rounded:
    """Round to `digits` significant digits."""
    if value == 0:
        return Rounded(fmpz(0), 0)
    # The search starts at or below the right place, and stops at the first whose mantissa is short enough.
    place = math.floor((value.p.bit_length() - value.q.bit_length() - 1) * math.log10(2) - 1e-3) - digits + 1
    while abs((rounded := round_to_place(value, place, rounding)).mantissa) >= power_of_ten(digits):
        place += 1
    return rounded
