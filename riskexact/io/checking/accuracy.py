"""How many significant digits of a value are correct."""

from decimal import Decimal

from riskexact.io.checking.given import Given, context

GUARD_DIGITS = 10
"""A reference needs this many digits more than are judged."""
_WORKING = context(30)
# The reference's own rounding must not turn a relative error of exactly 1e-4 into 3.9 digits.
_SURE = context(GUARD_DIGITS - 2)
# By luck, a rounded value is so much better than its length one time in five hundred at most.
_SURPLUS_OF_DROPPED_ZEROS = 3
# Among doubles one in a hundred happens to print two digits short, and is no worse for it.
_SHORT_DOUBLES = range(10, 15)


def correct_digits(given: Given, reference: Decimal, most: float, *, among_doubles: bool = False) -> float:
    """-log10 of the relative error, rounded down to a tenth, from 0 up to the digits given.

    A value far better than its length, as 0.125 is for 1/8, has lost trailing zeros in print, and may count up
    to `most` digits.
    """
    if given.value is None:
        return 0.0
    if given.value == reference:
        return float(most)
    error = _WORKING.abs(_WORKING.subtract(given.value, reference))
    relative = _SURE.divide(error, _WORKING.abs(reference))
    if relative >= 1:
        return 0.0
    agreement = _floor_of_minus_log10(_WORKING.power(relative, 10)) / 10
    surplus = 1 if among_doubles and given.digits in _SHORT_DOUBLES else _SURPLUS_OF_DROPPED_ZEROS
    return float(min(agreement, most if agreement >= given.digits + surplus else given.digits))


def is_correctly_rounded(given: Given, reference: Decimal) -> bool:
    """Whether no value of its length would be better, though 0.12 for 0.1249 counts only 1.4 digits."""
    if not given.value:
        return given.value == reference
    # The place is the reference's too, lest 1.0 pass for 0.96 to two digits.
    last_place = min(given.value.adjusted(), reference.adjusted()) - given.digits + 1
    return _WORKING.abs(_WORKING.subtract(given.value, reference)) <= _WORKING.scaleb(5, last_place - 1)


def _floor_of_minus_log10(x: Decimal) -> int:
    return -x.adjusted() - (_WORKING.scaleb(x, -x.adjusted()) != 1)
