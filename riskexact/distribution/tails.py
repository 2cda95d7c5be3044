"""Chernoff's bound on what lies beyond a point of the lattice, for signed functions too."""

from flint import arb

from riskexact.distribution.generating import GeneratingFunction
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


def _chernoff(function: GeneratingFunction, point: int, power: int, side: int) -> arb:
    if not function.has_largest_amount:
        return arb.pos_inf()
    heights = Heights.of(function)
    with heights.ring.active():
        tilt = Steering(heights, side).saddle(point if side > 0 else point - 1)
        rate = arb(abs(tilt))
        bound = (heights.log(tilt) - point * arb(tilt)).exp() / rate.expm1() / (-(-rate).expm1()) ** power
        return bound.upper() if bound.is_finite() else arb.pos_inf()
