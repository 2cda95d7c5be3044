"""What has gone wrong in one column of values, which is in ascending order of s."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, takewhile

from riskexact.distribution.quantity import Quantity
from riskexact.io.checking.accuracy import correct_digits
from riskexact.io.checking.judging import Judged

LEAST_DOUBLE = Decimal("4.9e-324")
_DIGITS_OF_A_MATCH = 3


def is_lost(row: Judged) -> bool:
    return row.correct_digits < 1


def lost_run(rows: Sequence[Judged]) -> list[Judged]:
    """The rows at the start that have no correct digit. A true 0, as beyond the support, neither counts nor ends it."""
    return list(takewhile(is_lost, (row for row in rows if row.truth != 0)))


def lost_tail(column: Sequence[Judged]) -> list[Judged]:
    return lost_run(column[::-1])[::-1]


def impossible_values(column: Sequence[Judged]) -> Iterator[tuple[Judged, str]]:
    """Each with the reason. What the reference does too, as a signed approximation may, is not impossible."""
    previous = None
    for row in column:
        if (reason := _fault_of_value(row)) is None:
            reason, previous = _fault_of_order(previous, row), row
        if reason is not None:
            yield row, reason


def shift(column: Sequence[Judged]) -> int | None:
    """-1 or 1 if the values are mostly those of the row before or after, and not their own."""
    # A cdf that is printed as 1 from some point on fits every later row better, and is not shifted for that.
    neighbours = [(a, b) for a, b in pairwise(column) if a.truth != b.truth and a.given.value != b.given.value]
    for direction, pairs in ((-1, [(b, a) for a, b in neighbours]), (1, neighbours)):
        fits = [(correct_digits(row.given, other.truth, 20), row.correct_digits) for row, other in pairs[:1000]]
        theirs = sum(other >= max(_DIGITS_OF_A_MATCH, own + 2) for other, own in fits)
        if theirs >= max(2, sum(own >= other + 1 for other, own in fits) * 4):
            return direction
    return None


def _fault_of_value(row: Judged) -> str | None:
    value = row.given.value
    if value is None:
        return "not a finite number"
    if value < 0 <= row.truth:
        return "negative"
    if row.quantity is not Quantity.STOP_LOSS and row.truth <= 1 < value:
        return "above 1"
    return "not 0 where the true value is exactly 0" if row.truth == 0 != value else None


def _fault_of_order(previous: Judged | None, row: Judged) -> str | None:
    if previous is None or row.quantity is Quantity.PMF or previous.s == row.s:
        return None
    before, value = previous.given.value, row.given.value
    assert before is not None
    assert value is not None
    if row.quantity is Quantity.CDF:
        return "below the value before it" if value < before and row.truth >= previous.truth else None
    return "above the value before it" if value > before and row.truth <= previous.truth else None
