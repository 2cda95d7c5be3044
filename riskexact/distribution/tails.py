"""Chernoff's bound on what lies beyond a point of the lattice, for signed functions too."""

import math

from flint import arb

from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.support import span
from riskexact.distribution.tilting import Heights, Steering


def tail_bound(function: GeneratingFunction, point: int, power: int = 0) -> arb:
    """An upper bound on the sum over s > point of (s - point)^power |f(s)|, for power 0 or 1; it may be infinite.

    If |F| <= H on the circle of radius rho > 1, then |f(s)| <= H rho^-s by Cauchy's estimate. The sum is then at
    most H rho^-point / (rho - 1) for power 0, and that times rho / (rho - 1) for power 1.
    """
    return _chernoff(function, point, power, 1)


def head_bound(function: GeneratingFunction, point: int, power: int = 0) -> arb:
    """An upper bound on the sum over s < point of (point - s)^power |f(s)|: `tail_bound` with rho < 1."""
    return _chernoff(function, point, power, -1) if point > 0 else arb(0)


def faded_by(function: GeneratingFunction, point: int, bits: int) -> int:
    """A point at which `tail_bound` is about 2^-bits of the terms near the point given. It steers only.

    Every severity must have a largest amount.
    """
    heights = Heights.of(function)
    with heights.ring.active():
        tilt = Steering(heights, 1).saddle(point)
    return point + math.ceil(min(2.0**62, (bits + 2 * point.bit_length()) * math.log(2) / tilt))


def bulk(function: GeneratingFunction, bits: int) -> tuple[int, int, arb]:
    """Two points, and the sum of `head_bound` and `tail_bound` there for power 1, which is about 2^-bits.

    Every severity must have a largest amount.
    """
    if (key := (bulk, bits)) not in function.kept:
        heights, ends = Heights.of(function), span(function)
        with heights.ring.active():
            steering, drop = Steering(heights, 0), bits * math.log(2)
            first, last = (steering.reach(0.0, drop, way)[0] for way in (-1, 1))
            # The sums beyond the ends are larger than their first terms by up to the square of the width.
            drop += 2 * math.log(2 + abs(last - first)) + max(0.0, float(heights.log(0.0)))
            first, last = (steering.reach(0.0, drop, way)[0] for way in (-1, 1))
            first, last = max(first, ends.first), last + 1 if ends.last is None else min(last + 1, ends.last)
            below = head_bound(function, first, 1) if first > ends.first else arb(0)
            function.kept[key] = first, last, below + (0 if last == ends.last else tail_bound(function, last, 1))
    found: tuple[int, int, arb] = function.kept[key]
    return found


def _chernoff(function: GeneratingFunction, point: int, power: int, side: int) -> arb:
    if not function.has_largest_amount:
        return arb.pos_inf()
    heights = Heights.of(function)
    with heights.ring.active():
        tilt = Steering(heights, side).saddle(point if side > 0 else point - 1)
        rate = arb(abs(tilt))
        bound = (heights.log(tilt) - point * arb(tilt)).exp() / rate.expm1() / (-(-rate).expm1()) ** power
        return bound.upper() if bound.is_finite() else arb.pos_inf()
