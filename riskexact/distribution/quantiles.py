"""Quantiles on a lattice. Floats only suggest where to look: each comparison with the level is certified."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Protocol

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element, holds_zero
from riskexact.arithmetic.precision import Formula, sign, signs
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import brief
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import Span
from riskexact.distribution.tails import head_bound, tail_bound
from riskexact.errors import LimitError, UndefinedError
from riskexact.limits import TABLE_ROWS
from riskexact.series.power_series import PowerSeries, require_length

Reached = Callable[[Sequence[int]], list[bool]]
# That of the usual digits, so that the values at a quantile can use the work of its search.
_STEERING = Balls(192)
_PROBES = 3
_SHORT_SCAN = 1000
_SHORTEST_BLOCK, _FIRST_BLOCK = 16, 1 << 13
_HOPELESS_DEVIATIONS = 20
_MOST_DEVIATIONS = 1000


class Lattice(Protocol):
    function: GeneratingFunction

    @property
    def span(self) -> Span: ...
    def excesses(self, ring: Ring, quantity: Quantity, points: Sequence[int], level: fmpq) -> list[Element]: ...
    def past_plateau(self, ring: Balls, s: int, needed: arb) -> int: ...
    def moment_series(self, ring: Ring, length: int) -> PowerSeries: ...
    def mass(self, ring: Ring) -> Element: ...


def lattice_quantile(measure: Lattice, level: fmpq, *, from_above: bool, start: int) -> int | None:
    """The least point of the span with cdf >= level, or with sf <= level; None for an infinite one.

    It is known to be `start` or more.
    """
    span, is_monotone = measure.span, measure.function.is_nonnegative
    if not from_above and level > fmpq(1, 2) and sign(lambda ring: measure.mass(ring) - 1) == 0:
        # Near 1 the sf has the digits that the cdf lacks.
        level, from_above = 1 - level, True

    def excess(ring: Ring, points: Sequence[int]) -> list[Element]:
        values = measure.excesses(ring, Quantity.SF if from_above else Quantity.CDF, points, level)
        return [-value for value in values] if from_above else values

    def reached(points: Sequence[int]) -> list[bool]:
        # Nearly every ball is clear of 0 at once, and a long scan is much quicker for not rounding its ends.
        with _STEERING.active():
            balls = dict(zip(points, excess(_STEERING, points), strict=True))
        doubtful = [s for s, ball in balls.items() if holds_zero(ball)]
        settled = dict(zip(doubtful, signs(excess, doubtful), strict=True))
        return [settled.get(s, balls[s]) >= 0 for s in points]

    def room(ring: Ring) -> Element:
        """By how much the level is passed in the limit."""
        return ring(level) if from_above else measure.mass(ring) - ring(level)

    def needed(ring: Ring) -> Element:
        """The cdf at which the level is reached."""
        return measure.mass(ring) - ring(level) if from_above else ring(level)

    passed = sign(room)
    if is_monotone and passed == 0:
        return span.last
    if is_monotone and level == 0:
        return span.first
    if is_monotone and passed > 0:
        return _bisect(reached, span, *_guess(measure, level, from_above))
    if passed == 0 and span.last is None:
        raise UndefinedError(
            "no quantile is sought at the level of the whole mass of a signed approximation with no largest value, "
            "as the search might never end"
        )
    if not is_monotone and (point := _scan(measure, start, reached, needed, room if passed < 0 else None)) is not None:
        return point
    raise UndefinedError(f"the cdf of this approximation never reaches {brief(level)}, as its total mass is less")


def _guess(measure: Lattice, level: fmpq, from_above: bool) -> tuple[int, int]:
    """The normal approximation's quantile, and the standard deviation, in steps."""
    with _STEERING.active():
        try:
            cumulants = measure.moment_series(_STEERING, 3).log()
        except UndefinedError:
            return 0, 1  # A heavy tail has no variance, and still has quantiles.
        step = _STEERING(measure.function.step)
        mean, deviation = cumulants[1] / step, abs(2 * cumulants[2]).upper().sqrt() / step
        chance = float(level)
        z = (
            -NormalDist().inv_cdf(min(chance, 1 - 1e-16))
            if chance > 1e-300
            else math.sqrt(-2 * float(arb(level).log()))
        )
        centre = mean + deviation * (z if from_above else -z)
        return _whole(centre), max(1, _whole(deviation))


def _whole(x: arb) -> int:
    return int(x.mid().fmpq().floor()) if x.is_finite() else 0


def _bisect(reached: Reached, span: Span, guess: int, stride: int) -> int:
    """Bracket the answer from the guess, in doubling strides, and then narrow the bracket."""
    too_low, enough = span.first - 1, span.last
    # The first probe is above the guess: an engine that expands from 0 then has all the lower points too.
    probe = guess + stride
    while True:
        probe = max(too_low + 1, probe if enough is None else min(probe, enough - 1))
        if enough is not None and (probe >= enough or enough - too_low <= 2 * stride):
            break
        if reached([probe])[0]:
            enough, probe = probe, probe - 2 * stride
        else:
            too_low, probe = probe, probe + 2 * stride
        stride *= 2
    while enough - too_low > 1:
        probes = sorted({too_low + (enough - too_low) * k // (_PROBES + 1) for k in range(1, _PROBES + 1)} - {too_low})
        for probe, is_reached in zip(probes, reached(probes), strict=True):
            too_low, enough = (too_low, min(enough, probe)) if is_reached else (probe, enough)
    return enough


def _scan(measure: Lattice, start: int, reached: Reached, needed: Formula, room: Formula | None) -> int | None:
    """A signed cdf can fall again, so every point is tried in turn, but for stretches where a bound rules it out.

    If the level is above the mass, `room` is negative, and the search ends once the tail is too small to matter.
    """
    last = measure.span.last
    centre, deviation = _guess(measure, fmpq(1, 2), False)
    with _STEERING.active():
        least, shortfall = needed(_STEERING), None if room is None else -room(_STEERING)
    stop = max(start + deviation, centre + 3 * deviation)
    start = first = max(start, _past_the_head(measure, least, centre, deviation))
    if not least > 0:
        stop = start + 1
    while last is None or start <= last:
        with _STEERING.active():
            beyond = measure.past_plateau(_STEERING, start, least)
        if beyond > start:
            start = first = beyond
        else:
            done = start - first
            size = min(stop - start, done + _FIRST_BLOCK) if stop > start else max(done // 2, _SHORTEST_BLOCK)
            points = range(start, start + size if last is None else min(start + size, last + 1))
            require_length(_STEERING, size)
            if True in (outcomes := reached(points)):
                return points[outcomes.index(True)]
            start = points.stop
            if not done and deviation > TABLE_ROWS:
                _require_short_scan(measure, start, reached, least)
        if shortfall is not None and tail_bound(measure.function, start - 1) < shortfall:
            break
        is_endless = shortfall is not None and not measure.function.has_largest_amount
        if is_endless and start > centre + _HOPELESS_DEVIATIONS * deviation:
            raise LimitError(
                "the total mass of this approximation is less than the level, and with no largest claim "
                "it cannot be shown whether the cdf ever reaches it: ask for a lower level, or put a limit on claims"
            )
    return None


def _require_short_scan(measure: Lattice, start: int, reached: Reached, least: arb) -> None:
    """Refuse at once a scan that is still short of the level after the most points allowed, with no gap to skip."""
    far, last = start + TABLE_ROWS, measure.span.last
    if last is not None and far >= last:
        return
    with _STEERING.active():
        is_in_gap = measure.past_plateau(_STEERING, far, least) > far
    if not is_in_gap and not reached([far])[0]:
        raise LimitError(
            f"the cdf of this approximation may fall, so its quantile takes a scan of over {TABLE_ROWS:,} points: "
            "round the amounts to a coarser unit, or take the quantile of the exact model"
        )


def _past_the_head(measure: Lattice, least: arb, centre: int, deviation: int) -> int:
    """A point below which the cdf is certain to be less than `least`."""
    first = measure.span.first
    if centre - first > _SHORT_SCAN and least > 0:
        for point in range(centre, first, -deviation)[:_MOST_DEVIATIONS]:
            if head_bound(measure.function, point) < least:
                return point
    return first
