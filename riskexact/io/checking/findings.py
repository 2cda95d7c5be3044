"""The findings of a check, in words."""

from collections.abc import Iterator, Sequence
from statistics import median_low

from riskexact.arithmetic.scalars import brief
from riskexact.distribution.quantity import Quantity
from riskexact.io.checking.accuracy import is_correctly_rounded
from riskexact.io.checking.faults import LEAST_DOUBLE, impossible_values, is_lost, lost_run, lost_tail, shift
from riskexact.io.checking.given import context
from riskexact.io.checking.judging import Judged

_WORST_SHOWN = 3
_CONVENTIONS = {
    (Quantity.CDF, -1): "they may be P(S < s), where cdf is P(S <= s)",
    (Quantity.SF, -1): "they may be P(S >= s), where sf is P(S > s)",
}


def column_findings(column: Sequence[Judged]) -> Iterator[str]:
    quantity, digits = column[0].quantity, [row.correct_digits for row in column]
    if min(digits) == max(digits):
        yield f"{quantity}: {_counted(len(column), 'value')}, with {_correct(digits[0])}."
    else:
        spread = f"{min(digits):g} to {max(digits):g} correct digits (median {median_low(digits):g})"
        yield f"{quantity}: {_counted(len(column), 'value')}, with {spread}."
    if (direction := shift(column)) is not None:
        cause = _CONVENTIONS.get((quantity, direction), "s may be off by one step")
        yield f"{quantity}: the values are those of the row {'before' if direction < 0 else 'after'}: {cause}."
    yield from (f"{quantity}: {words}." for words in _losses(column))
    places: dict[str, list[Judged]] = {}
    for row, reason in impossible_values(column):
        places.setdefault(reason, []).append(row)
    for reason, rows in places.items():
        first = f"{'the first ' * (len(rows) > 1)}at s = {brief(rows[0].s)}"
        yield f"{quantity}: {_counted(len(rows), 'impossible value')}, {reason}, {first}: {_shown(rows[0])}."


def worst_findings(worst_first: Sequence[Judged]) -> Iterator[str]:
    for row in worst_first[:_WORST_SHOWN]:
        if not _is_as_good_as_its_length(row):
            reference = _rounded(row, min(max(6, int(row.correct_digits) + 3), row.reference.digits))
            values = f"is given as {_shown(row)} for {reference}"
            yield f"worst: {row.quantity}({brief(row.s)}) {values}, with {_correct(row.correct_digits)}."


def verdict(rows: Sequence[Judged], required: float) -> str:
    if not (short := [row for row in rows if not row.meets(required)]):
        or_rounded = ", or is correctly rounded to as many" * any(row.correct_digits < required for row in rows)
        return f"passed: every value has at least {_correct(required)}{or_rounded}."
    text = f"failed: {len(short):,} of {_counted(len(rows), 'value')} with fewer than {_correct(required)}"
    unprinted = sum(map(_is_as_good_as_its_length, short))
    return f"{text}; {unprinted:,} of them only because too few digits are given." if unprinted else f"{text}."


def _is_as_good_as_its_length(row: Judged) -> bool:
    is_full = row.correct_digits >= row.given.digits > 0 and not is_lost(row)
    return is_full or is_correctly_rounded(row.given, row.truth)


def _losses(column: Sequence[Judged]) -> Iterator[str]:
    left, tail = lost_run(column), lost_tail(column)
    if left and tail and left[0] is tail[0]:
        yield "no value has a correct digit, unless it is exactly 0: check the model, the method and the unit of s"
        return
    if left:
        yield f"the left tail is lost up to s = {brief(left[-1].s)}, {_size(left[-1], left)}"
    if tail:
        yield f"the tail is lost from s = {brief(tail[0].s)} on, {_size(tail[0], tail)}"


def _size(edge: Judged, rows: Sequence[Judged]) -> str:
    text = f"where the true value is {_rounded(edge, 2)}"
    if edge.truth.copy_abs() < LEAST_DOUBLE:
        return f"{text}, too small for a double"
    return f"{text} and 0 is given" if all(row.given.value == 0 for row in rows) else text


def _rounded(row: Judged, digits: int) -> str:
    return format(context(digits).plus(row.truth), "g") if row.truth else "0"


def _shown(row: Judged) -> str:
    text = row.given.text
    return text if len(text) <= 60 else f"{text[:40]}...{text[-10:]}"


def _correct(digits: float) -> str:
    return f"{digits:g} correct digit{'s' * (digits != 1)}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
