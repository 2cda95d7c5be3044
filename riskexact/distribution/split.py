"""A generating function as a few large risks and the rest, which are put together atom by atom.

With b the law of the large risks, each quantity at s is the sum over a of b(a) times that of the rest at s - a.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element, holds_zero
from riskexact.arithmetic.precision import sign
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.generating import GeneratingFunction, Leaf
from riskexact.distribution.large_law import LargeLaw
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.tails import bulk

_SPARE_BITS = 48
_KEPT_LAWS = 2


class Rest(Protocol):
    function: GeneratingFunction

    def values(self, ring: Ring, quantity: Quantity, amounts: Sequence[fmpq]) -> list[Element]: ...
    def support(self) -> tuple[fmpq, fmpq | float]: ...
    def mass(self, ring: Ring) -> Element: ...
    def mean(self, ring: Ring) -> Element: ...


@dataclass(frozen=True)
class Split:
    """It serves the points up to `limit`. Copies with other limits share what has been worked out."""

    large: Sequence[Leaf]
    rest: Rest
    step: fmpq
    limit: float = math.inf
    _laws: dict[Ring, LargeLaw] = field(default_factory=dict)
    _ties: dict[tuple[Quantity, int, fmpq], bool] = field(default_factory=dict)

    @cached_property
    def _ends(self) -> tuple[float, float]:
        first, last = (end if isinstance(end, float) else int(end / self.step) for end in self.rest.support())
        return first, last

    def bulk(self, bits: int) -> tuple[float, float, arb]:
        """Where the rest has all but about 2^-bits of its mass, and a bound on what that leaves out of any quantity."""
        function = self.rest.function
        if not function.has_largest_amount:
            return self._ends[0], self._ends[1], arb(0)
        first, last, outside = bulk(function, bits)
        stride = int((function.step / self.step).ceil())
        return first * stride, last * stride, outside * stride

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        """The far tails of the rest are only bounded, unless a value turns out to depend on them."""
        found: dict[int, Element] = {}
        if isinstance(ring, Balls):
            rough, error = self.within_bulk(ring, quantity, points)
            least = error.rad() * 2 ** (ring.bits - _SPARE_BITS)
            found = {s: value + error for s, value in zip(points, rough, strict=True) if least < abs(value)}
        if others := [s for s in points if s not in found]:
            found |= zip(others, self._convolved(ring, quantity, others, *self._ends), strict=True)
        return [found[s] for s in points]

    def within_bulk(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> tuple[list[arb], arb]:
        """The values without the far tails of the rest, and a ball that holds what those add to any of them."""
        first, last, outside = self.bulk(ring.bits)
        error = arb(0, (outside * self._law(ring).variation).abs_upper())
        return self._convolved(ring, quantity, points, first, last), error

    def excess(self, ring: Balls, quantity: Quantity, s: int, level: fmpq) -> Element:
        """The cdf or sf at s, less the level, to full relative accuracy where the level is a sum of large atoms.

        That happens for one huge policy with q = 1% at the level 99%. What is left is the rest's far tails.
        """
        law, rest, is_cdf = self._law(ring), self.rest, quantity is Quantity.CDF
        centre = sum(end for end in self.bulk(1)[:2] if end != math.inf) // 2
        low, middle, high = (bisect_right(law.points, _less(s, gap)) for gap in (self._ends[1], centre, self._ends[0]))
        edge = law.points[middle - 1] if middle else -1

        def plateau(other: Ring) -> Element:
            table = self._law(other)
            masses = table.below if is_cdf else table.above
            return masses[bisect_right(table.points, edge)] * rest.mass(other) - other(level)

        def tails(which: Quantity, indices: range) -> Element:
            values = rest.values(ring, which, [(s - law.points[i]) * self.step for i in indices])
            return ring.sum(law.masses[i] * value for i, value in zip(indices, values, strict=True))

        constant = plateau(ring)
        if holds_zero(constant):
            if (key := (quantity, edge, level)) not in self._ties:
                self._ties[key] = sign(plateau) == 0
            constant = ring(0) if self._ties[key] else constant
        moved = tails(Quantity.SF, range(low, middle)) - tails(Quantity.CDF, range(middle, high))
        return constant - moved if is_cdf else constant + moved

    def past_plateau(self, ring: Balls, s: int, needed: arb) -> int:
        """If s is between two large claims and the cdf is less than `needed` all along there, the end of that gap."""
        law, (first, last, outside) = self._law(ring), self.bulk(ring.bits)
        passed = bisect_left(law.points, _less(s, last))
        end = min(law.limit + 1, law.points[passed] + first if passed < len(law.points) else math.inf)
        is_short = law.below[passed] * self.rest.mass(ring) + outside * law.variation < needed
        return max(s, int(end)) if is_short and end < math.inf else s

    def _convolved(
        self, ring: Ring, quantity: Quantity, points: Sequence[int], first: float, last: float
    ) -> list[Element]:
        """The values if the rest has no mass outside first..last."""
        law, rest = self._law(ring), self.rest
        # Atoms outside these leave the rest wholly on one side of s, where only its totals matter.
        spans = [(bisect_left(law.points, _less(s, last)), bisect_right(law.points, s - first)) for s in points]
        gaps = sorted({s - a for s, (low, high) in zip(points, spans, strict=True) for a in law.points[low:high]})
        inner = dict(zip(gaps, rest.values(ring, quantity, [gap * self.step for gap in gaps]), strict=True))
        results = []
        for s, (low, high) in zip(points, spans, strict=True):
            total = ring.sum(law.masses[i] * inner[s - law.points[i]] for i in range(low, high))
            if quantity is Quantity.CDF and low:
                total += law.below[low] * rest.mass(ring)
            elif quantity is Quantity.SF:
                total += law.above[high] * rest.mass(ring)
            elif quantity is Quantity.STOP_LOSS:
                excess = law.moment_above[high] - s * law.above[high]
                total = (total + law.above[high] * rest.mean(ring)) / ring(self.step) + excess * rest.mass(ring)
            results.append(total)
        return results

    def _law(self, ring: Ring) -> LargeLaw:
        if ring not in self._laws or self._laws[ring].limit < self.limit:
            for old in list(self._laws)[: 1 - _KEPT_LAWS]:
                del self._laws[old]
            self._laws[ring] = LargeLaw(ring, self.large, self.step, self.limit)
        return self._laws[ring]


def _less(s: int, end: float) -> float:
    """s - end, also where the end is infinite and s is too large for a float."""
    return -end if end == math.inf else s - end
