"""A plan for one stretch of the lattice: the tilt, the nodes, and the two circles that bound the aliasing."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from riskexact.distribution.engines.engine import too_fine
from riskexact.distribution.engines.fourier.nodes import Nodes, live_nodes
from riskexact.distribution.envelope import weights
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.tilting import Heights, Steering

_LN2 = math.log(2)
# A stretch reaches as far as the tilted values fall by so many bits, which the plan then makes up for. A quantile's
# search and its neighbours fit in the shallow one; a long table is quicker in a few deep ones.
_SHALLOW, _DEEP = 20, 64
_LONG_TABLE = 200
_RETREATS = 3


@dataclass(frozen=True)
class Tolerance:
    """For each remainder, the bits by which it is to lie below the tilted height. It steers only."""

    aliasing: float
    skipped: float
    truncation: float


@dataclass(frozen=True, eq=False)
class Plan:
    side: int
    """+1 or -1 if all three tilts have that sign, as the sums over that tail need; 0 for the pmf alone."""
    accuracy: int
    first: int
    last: int
    inner: float
    tilt: float
    outer: float
    size: int
    """How many nodes there are around the circle. It is even."""
    nodes: Nodes
    tolerance: Tolerance

    def __post_init__(self) -> None:
        # All that the error bounds ask of the steering.
        assert self.inner < self.tilt < self.outer
        assert self.side == 0 or min(self.side * self.inner, self.side * self.outer) > 0


def tolerance_for(bits: float) -> Tolerance:
    return Tolerance(bits, bits, bits)


def make_plan(function: GeneratingFunction, side: int, points: Sequence[int], accuracy: int) -> Plan:
    """A plan for the first of the points, and as many more as suit it. They descend for side -1, and else ascend."""
    heights = Heights.of(function)
    steering, depth = Steering(heights, side), (_DEEP if len(points) > _LONG_TABLE else _SHALLOW) * _LN2
    with heights.ring.active():
        tilt = _tilt(steering, side, points, depth, depth + accuracy * _LN2)
        first = min(points[0], steering.reach(tilt, depth, -1)[0])
        last = max(points[0], steering.reach(tilt, depth, 1)[0])
        # The mass is spread over the stretch, so that each value is smaller by about its length.
        tolerance = tolerance_for(accuracy + depth / _LN2 + (last - first + 1).bit_length())
        (bottom, inner), (top, outer) = (steering.reach(tilt, tolerance.aliasing * _LN2, way) for way in (-1, 1))
        if not all(heights.log(t).is_finite() for t in (inner, tilt, outer)):
            raise too_fine()
        size = _smooth(max(top - first, last - bottom) + 1)
        decay = tolerance.skipped * _LN2
        nodes = live_nodes(weights(function, heights.ring, arb(tilt), decay), size, decay)
    return Plan(side, accuracy, first, last, inner, tilt, outer, size, nodes, tolerance)


def _tilt(steering: Steering, side: int, points: Sequence[int], depth: float, drop: float) -> float:
    start, direction = points[0], side or 1
    tilt = best = steering.saddle(start)
    if len(points) > 1:
        furthest = steering.shifted(start, best, depth, direction)
        end = steering.reach(furthest, depth, direction)[0]
        within = max(1, bisect_right(points, direction * end, key=lambda s: direction * s))
        centred = steering.saddle((start + points[within - 1]) // 2)
        tilt = sorted([best, centred, furthest])[1]
    if side and steering.loss(start, tilt, best) < depth / 8:
        # The aliases of a tail sum fade only as exp(-size |tilt|), so a tilt near 0 would need many nodes.
        pushed = max(tilt, steering.shifted(start, best, depth / 4, direction), key=abs)
        # But so would a tilt that brings rare large claims to life, or nears a pole of the function.
        for _ in range(_RETREATS):
            inward, outward = (abs(steering.reach(pushed, drop, way)[0] - start) for way in (-side, side))
            if outward < 2 * inward:
                break
            pushed = (tilt + pushed) / 2
        return pushed
    return tilt


def _smooth(least: int) -> int:
    """The first even number from `least` on that is 4, 5 or 6 times a power of 2, as the FFT likes."""
    unit = 1 << max(1, least.bit_length() - 3)
    return next(k * unit for k in (1, 2, 3, 4, 5, 6, 8) if k * unit >= least)
