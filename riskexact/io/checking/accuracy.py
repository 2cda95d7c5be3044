"""How many significant digits of a value are correct."""

from decimal import Decimal

from riskexact.io.checking.given import Given, context

GUARD_DIGITS = 10
"""A reference needs this many digits more than are judged."""
_WORKING = context(30)
# By luck, a rounded value is so much better than its length one time in five hundred at most.
_SURPLUS_OF_DROPPED_ZEROS = 3


def correct_digits(given: Given, reference: Decimal, most: float) -> float:
    """-log10 of the relative error, rounded down to a tenth, from 0 up to the digits given.

    A correctly rounded value has all its digits: 0.12 for 0.1249 has 2, not 1.4. A value far better than its
    length, as 0.125 is for 1/8, has lost trailing zeros in print, and may count up to `most` digits.
    """
    if given.value is None:
        return 0.0
    if given.value == reference:
        return float(most)
    error = _WORKING.abs(_WORKING.subtract(given.value, reference))
    relative = _WORKING.divide(error, _WORKING.abs(reference))
    if relative >= 1:
        return 0.0
    agreement = _floor_of_minus_log10(_WORKING.power(relative, 10)) / 10
    if agreement >= given.digits + _SURPLUS_OF_DROPPED_ZEROS:
        return float(min(agreement, most))
    # The place is the reference's too, lest 1.0 pass for 0.96 to two digits.
    last_place = min(given.value.adjusted(), reference.adjusted()) - given.digits + 1
    is_correctly_rounded = error <= _WORKING.scaleb(5, last_place - 1)
    return float(given.digits if is_correctly_rounded else min(agreement, given.digits))


def _floor_of_minus_log10(x: Decimal) -> int:
    return -x.adjusted() - (_WORKING.scaleb(x, -x.adjusted()) != 1)
