"""The choice of circles on which to bound or sample a generating function. Nothing here needs to be rigorous.

A tilt t stands for the circle of radius exp(t), and is a float, which is an exact number.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable

from flint import arb

from riskexact.arithmetic.rings import Balls
from riskexact.distribution.envelope import height
from riskexact.distribution.generating import GeneratingFunction

_MOST_STEPS = 300


class Heights:
    """Upper bounds on log |F| by circle. Each is kept, and every search starts from all that are known."""

    def __init__(self, function: GeneratingFunction) -> None:
        self._function = function
        self.ring = Balls(128 + 64 * (function.size.bit_length() // 40))
        self.tilts: list[float] = []
        self._logs: dict[float, arb] = {}
        largest = int(max(leaf.lattice_severity.largest or 0 for leaf in function.distinct_leaves) / function.step)
        # A tilt this small changes the function by a modest factor, if its claims are about as many as its risks.
        self.unit = 2.0 ** -min(1000, largest.bit_length() + function.size.bit_length() // 2 - 2)

    @staticmethod
    def of(function: GeneratingFunction) -> "Heights":
        """Every severity must have a largest amount."""
        if Heights not in function.kept:
            function.kept[Heights] = Heights(function)
        heights: Heights = function.kept[Heights]
        return heights

    def log(self, t: float) -> arb:
        """An exact upper bound, which may be infinite."""
        if t not in self._logs:
            with self.ring.active():
                bound = height(self._function, self.ring, arb(t))
                logarithm = bound.abs_upper().log()
                self._logs[t] = logarithm.upper() if bound.is_finite() and logarithm.is_finite() else arb.pos_inf()
            insort(self.tilts, t)
        return self._logs[t]


class Steering:
    """Searches on the level of F, for side 0, or of its sums over the upper (+1) or lower (-1) tail.

    exp(level(t) - s t) bounds the value at s. The heights' ring must be active.
    """

    def __init__(self, heights: Heights, side: int) -> None:
        self._heights, self._side = heights, side
        self._ends = (0.0 if side > 0 else -math.inf, 0.0 if side < 0 else math.inf)

    def level(self, t: float) -> arb:
        return self._heights.log(t) - abs(arb(t).expm1()).log() if self._side else self._heights.log(t)

    def loss(self, s: int, t: float, best: float) -> float:
        """By how much the bound at s from the tilt t exceeds that from `best`, as a log."""
        return _finite(self.level(t) - self.level(best) - s * (arb(t) - best))

    def saddle(self, s: int) -> float:
        """The tilt that gives about the least bound at s."""
        return self._least(lambda t: self.level(t) - s * arb(t), *self._ends, lambda _: 1.0)

    def shifted(self, s: int, best: float, loss: float, direction: int) -> float:
        """A tilt beyond the saddle `best` of s, at which s loses nearly `loss` and no more."""
        near, far, stride = best, None, self._heights.unit
        for _ in range(_MOST_STEPS):
            t = best + direction * stride if far is None else (near + far) / 2
            if t in (near, far) and far is not None:
                break
            if (lost := self.loss(s, t, best)) > loss:
                far = t
            elif lost > 0.6 * loss or stride > 64 + abs(best):
                return t
            else:
                near, stride = t, stride * (4 if lost < loss / 32 else 2)
        return near

    def reach(self, t: float, drop: float, direction: int) -> tuple[int, float]:
        """The point beyond which values tilted by t are below exp(level(t) - drop), and the tilt that shows it."""
        here = self.level(t)

        def distance(other: float) -> arb:
            return (self.level(other) - here + drop) / abs(arb(other) - t)

        low, high = (t, self._ends[1]) if direction > 0 else (self._ends[0], t)
        other = self._least(distance, low, high, lambda other: 0.5 + 0.2 * drop / abs(other - t))
        found = distance(other)
        return (direction * int(found.mid().floor().fmpz()) if found.is_finite() else 0), other

    def _least(
        self, cost: Callable[[float], arb], low: float, high: float, tolerance: Callable[[float], float]
    ) -> float:
        """The tilt strictly between `low` and `high` where a cost with one dip is about least."""
        unit, tilts = self._heights.unit, self._heights.tilts
        known = {t: _exact(cost(t)) for t in tilts[bisect_right(tilts, low) : bisect_left(tilts, high)]}
        t = None if known else _start(low, high, unit)
        for _ in range(_MOST_STEPS):
            if t is not None:
                known[t] = _exact(cost(t))
            # Where every bound is infinite, the way to finite ones is down.
            best = min(sorted(known), key=known.__getitem__)
            t = _next_trial(known, best, low, high, unit, tolerance(best))
            if t is None or t in known or not low < t < high:
                break
        return best


def _start(low: float, high: float, unit: float) -> float:
    if math.isfinite(high - low):
        return (low + high) / 2
    if math.isfinite(low):
        return low + max(unit, abs(low) / 1024)
    return high - max(unit, abs(high) / 1024) if math.isfinite(high) else 0.0


def _next_trial(
    known: dict[float, arb], best: float, low: float, high: float, unit: float, slack: float
) -> float | None:
    """Halfway to the neighbour that is furthest above the best, or further out if the best is at an open end."""
    ordered = [low, *sorted(known), high]
    place = ordered.index(best)
    sides = ordered[place - 1], ordered[place + 1]
    rises = [_finite(known[t] - known[best]) if t in known else math.inf for t in sides]
    if not known[best].is_finite():
        return (low + best) / 2 if math.isfinite(low) else best - max(unit, abs(best))
    trials = []
    for end, rise, other, other_rise in zip(sides, rises, sides[::-1], rises[::-1], strict=True):
        behind = abs(best - other) if math.isfinite(other) else 0.0
        if math.isinf(end):
            if other_rise > slack / 8 or behind < max(1, abs(best) / 4):
                trials.append((math.inf, best + math.copysign(max(unit, 2 * behind), end)))
        elif rise > slack or (other in known and other_rise * abs(end - best) > 2 * slack * behind):
            trials.append((rise, (best + end) / 2))
    return max(trials)[1] if trials else None


def _exact(x: arb) -> arb:
    return x.mid() if x.is_finite() else arb.pos_inf()


def _finite(x: arb) -> float:
    return float(x) if x.is_finite() else math.inf
