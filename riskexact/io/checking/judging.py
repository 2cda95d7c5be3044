"""Each given value beside its certified reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.precision import bits_for, checked_digits, settle
from riskexact.arithmetic.rounding import Rounding
from riskexact.distribution.measure import Measure
from riskexact.distribution.quantity import Quantity
from riskexact.io.checking.accuracy import GUARD_DIGITS, correct_digits, is_correctly_rounded
from riskexact.io.checking.given import Entry, Given
from riskexact.progress import track

_DIGITS_OF_A_DOUBLE = (15, 16, 17)
_FLOAT_NOISE = fmpq(1, 10**13)


@dataclass(frozen=True, slots=True)
class Judged:
    s: fmpq
    quantity: Quantity
    given: Given
    reference: Certified
    """To the digits that are shown."""
    truth: Decimal
    """The same, to more digits than any value has."""
    correct_digits: float

    def meets(self, required: float) -> bool:
        """Rounding alone must not fail a value that is right in every digit required."""
        is_long_enough = self.given.digits >= required
        return self.correct_digits >= required or (is_long_enough and is_correctly_rounded(self.given, self.truth))


def on_lattice(entries: Sequence[Entry], step: fmpq | None) -> list[Entry]:
    """The float 3 * 0.1 is 0.30000000000000004, and stands for the point 0.3 of a lattice."""

    def moved(entry: Entry) -> Entry:
        if not step or (steps := entry.s / step).q == 1:
            return entry
        nearest = (steps + fmpq(1, 2)).floor()
        is_noise = abs(steps - nearest) <= min(_FLOAT_NOISE * abs(nearest), fmpq(1, 10**6))
        return replace(entry, s=nearest * step) if is_noise else entry

    return list(map(moved, entries))


def judged(measure: Measure, entries: Sequence[Entry], digits: int, required: float | None) -> list[Judged]:
    longest = max(entry.given.digits for entry in entries)
    among_doubles = longest in _DIGITS_OF_A_DOUBLE or any(entry.given.is_double for entry in entries)
    most = max(required or 0, longest, 1)
    working = checked_digits(math.ceil(most) + GUARD_DIGITS)
    references: dict[Quantity, dict[fmpq, tuple[Certified, Decimal]]] = {}
    # The tails need the most working precision, and the other quantities can then reuse that work.
    for quantity in track(list(reversed(Quantity)), "References"):
        if amounts := list(dict.fromkeys(entry.s for entry in entries if entry.quantity is quantity)):
            references[quantity] = dict(
                zip(amounts, _references(measure, quantity, amounts, digits, working), strict=True)
            )
    rows = []
    for entry in entries:
        reference, truth = references[entry.quantity][entry.s]
        correct = correct_digits(entry.given, truth, most, among_doubles=among_doubles)
        rows.append(Judged(entry.s, entry.quantity, entry.given, reference, truth, correct))
    return rows


def _references(
    measure: Measure, quantity: Quantity, amounts: Sequence[fmpq], digits: int, working: int
) -> list[tuple[Certified, Decimal]]:
    def both_roundings(enclosure: Enclosure) -> tuple[Certified, Decimal] | None:
        shown, fine = (enclosure.to_digits(count, Rounding.NEAREST) for count in (digits, working))
        if shown is None or fine is None:
            return None
        return Certified(enclosure, shown, digits, Rounding.NEAREST), Decimal(str(fine))

    return settle(
        lambda ring, keys: measure.values(ring, quantity, keys),
        amounts,
        both_roundings,
        bits_for(max(digits, working)),
        zeros_are_exact=measure.zeros_are_exact,
    )
