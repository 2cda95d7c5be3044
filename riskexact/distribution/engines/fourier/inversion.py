"""From samples on one circle to enclosures of coefficients. See docs/fourier.md, whose names these follow.

The coefficients are those of F K, where the kernel K of order 0, 1 or 2 sums the pmf that often over a tail.
"""

import math
from collections.abc import Sequence
from functools import cached_property

from flint import acb, arb

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.engines.fourier.plan import Plan
from riskexact.distribution.engines.fourier.sampling import Sampler
from riskexact.distribution.engines.fourier.transform import Roots, Sums, transform_cost
from riskexact.distribution.envelope import overshoot
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.tilting import Heights

_GUARD_BITS = 16


def kernel(order: int, side: int, u: Element) -> Element:
    """1; then 1/(u-1) outside the unit circle and 1/(1-u) inside; then u/(u-1)^2."""
    if order == 0:
        return arb(1)
    return side / (u - 1) if order == 1 else u / ((u - 1) * (u - 1))


def circle_bound(heights: Heights, order: int, side: int, t: float) -> arb:
    """At least |F K| on the circle of radius exp(t): the kernel is largest on the positive axis."""
    return arb(heights.log(t).exp() * kernel(order, side, arb(t).exp()))


def aliasing(heights: Heights, plan: Plan, order: int, s: int, other: float) -> arb:
    """At least the sum of the tilted aliases of s on one side, by Cauchy's estimate on the circle `other`."""
    gap = arb(plan.tilt) - other
    return circle_bound(heights, order, plan.side, other) * (gap * s).exp() / (abs(gap) * plan.size).expm1()


def skipped(heights: Heights, plan: Plan, order: int) -> arb:
    """At least what the nodes that are not sampled add to the mean over all nodes."""
    if plan.nodes.decay is None:
        return arb(0)
    return circle_bound(heights, order, plan.side, plan.tilt) * (-plan.nodes.decay).exp()


class Inversion:
    """One plan, carried out when it is first asked for a value."""

    def __init__(self, function: GeneratingFunction, plan: Plan) -> None:
        self.plan, self._function, self._heights = plan, function, Heights.of(function)
        tolerance = plan.tolerance
        # Rounding errors grow with the powers taken, with the exponent tilt * s, and next to the kernel's pole.
        growth = 3 * function.size.bit_length() // 2 + math.frexp(1 + abs(plan.tilt))[1] + plan.last.bit_length()
        bits = max(tolerance.aliasing, tolerance.skipped, tolerance.truncation) + growth + _GUARD_BITS
        self._ring = Balls(64 * math.ceil(bits / 64))
        self._sampler = Sampler(function, plan, self._ring)
        self._roots = Roots(plan.size)
        self._samples: list[acb] | None = None
        self._terms: dict[int, Sums] = {}

    def cost(self, points: int) -> float:
        nodes, size, stretch = len(self.plan.nodes.live), self.plan.size, self.plan.last - self.plan.first
        with self._ring.active():
            sums = min(transform_cost(nodes, 4 * nodes, size, points), transform_cost(points, stretch, size, nodes))
            seconds = sums + 4e-6 * points + (self._sampler.cost() + 3e-6 * nodes if self._samples is None else 0)
        return seconds * max(1.0, math.pow(self._ring.bits / 400, 1.5)) * self._retries

    @cached_property
    def _retries(self) -> float:
        """The factor for the extra precision that a loose height may call for."""
        with self._ring.active():
            lost = overshoot(self._function, self._ring, arb(self.plan.tilt))
            return math.pow(max(1.0, min(float(lost) / self.plan.accuracy, 1e9)), 2.5) if lost.is_finite() else math.inf

    def coefficients(self, order: int, points: Sequence[int]) -> list[arb]:
        plan, heights = self.plan, self._heights
        with self._ring.active():
            sums = self._weighted(order).at(points)
            above = aliasing(heights, plan, order, min(points), plan.outer)
            below = aliasing(heights, plan, order, max(points), plan.inner)
            error, tilt = arb(0, (above + below + skipped(heights, plan, order)).abs_upper()), arb(plan.tilt)
            return [(total.real + error) * (tilt * -s).exp() for total, s in zip(sums, points, strict=True)]

    def _weighted(self, order: int) -> Sums:
        """conj(F K) / size at each live node, twice over where it stands for its mirror image too."""
        plan, nodes = self.plan, self.plan.nodes.live
        if self._samples is None:
            self._samples = self._sampler.values(self._roots)
        if order not in self._terms:
            values, radius, share = self._samples, arb(plan.tilt).exp(), 1 / arb(plan.size)
            if order:
                circle = zip(values, self._roots.powers(1, nodes), strict=True)
                values = [value * kernel(order, plan.side, root * radius) for value, root in circle]
            twice = 2 * share
            terms = {
                j: value.conjugate() * (twice if 0 < 2 * j < plan.size else share)
                for j, value in zip(nodes, values, strict=True)
            }
            self._terms[order] = Sums(terms, self._roots)
        return self._terms[order]
