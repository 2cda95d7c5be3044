"""Lists such as 0..20,50."""

import re

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.scalars import rational
from riskexact.errors import InputError


def parse_points(text: str, step: fmpq, option: str) -> list[fmpq]:
    """Numbers and ranges, in the order given. a..b is the multiples of `step` from a to b; a..b:c goes from a by c."""
    if grouped := re.search(r"[0-9]+(?:,0[0-9]{2})+(?![0-9])", text):
        raise InputError(f"{option} has {grouped[0]}, but commas separate its items: leave them out of a number")
    pieces: list[tuple[fmpq, fmpq, int]] = []
    for item in text.split(","):
        first, dots, rest = item.partition("..")
        start = rational(first, option)
        if not dots:
            pieces.append((start, step, 1))
            continue
        last, colon, by = rest.partition(":")
        stop, stride = rational(last, option), rational(by, option) if colon else step
        if stop < start or stride <= 0:
            raise InputError(f"{option} has the range {item.strip()}, which does not run upward")
        start = start if colon else (start / step).ceil() * step
        if start > stop:
            raise InputError(f"{option} has the range {item.strip()}, with no multiple of the step {step} in it")
        pieces.append((start, stride, int(((stop - start) / stride).floor()) + 1))
    size = sum(count for _, _, count in pieces)
    limits.require_at_most(size, limits.TABLE_ROWS, f"the number of values in {option}", "take every c-th with a..b:c")
    return [start + k * stride for start, stride, count in pieces for k in range(count)]
