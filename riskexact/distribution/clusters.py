"""The product of (p + q g)^count over a great many policies, at a cost for each g that does not grow with them.

Policies with like q form a cluster, whose log is a short series in power sums. See docs/fourier.md, "Truncation".
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import mul

from flint import acb, arb, arb_poly, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls
from riskexact.arithmetic.scalars import Scalar
from riskexact.distribution.pairwise import pairwise
from riskexact.distribution.power_sums import PowerSums

# Up to here one polynomial in g, or a few powers, are quicker than a series and its exponential.
_FEW_POLICIES = 40
_FEW_CHANCES = 4
# A term of the series costs about this part of what one more factor does.
_TERMS_PER_FACTOR = 6
_LARGEST_RATIO = 0.25


def log_remainder(count: int, ratio: arb, terms: int) -> arb:
    """What `terms` terms leave of `count` series log(1 + x) with |x| <= ratio < 1 is at most this, in modulus."""
    return count * ratio.upper() ** (terms + 1) / ((terms + 1) * (1 - ratio))


def terms_needed(count: int, ratio: arb, bits: float) -> int:
    """About the fewest terms that bring `log_remainder` down to 2^-bits."""
    if ratio.is_zero():
        return 1
    return max(1, math.ceil((bits * math.log(2) + math.log(count)) / -float(ratio.upper().log())) - 1)


class Cluster:
    """Policies in ascending order of q. Irrational q have no order, and are only ever multiplied out."""

    def __init__(self, qs: Sequence[Scalar], counts: Sequence[int], *, is_sorted: bool) -> None:
        self.qs, self.counts, self.size = qs, counts, sum(counts)
        self._is_sorted = is_sorted
        self._polynomial: tuple[int, arb_poly] | None = None

    @staticmethod
    def of(qs: Sequence[Scalar], counts: Sequence[int]) -> "Cluster":
        if set(map(type, qs)) != {fmpq}:
            return Cluster(qs, counts, is_sorted=False)
        # The floats do nearly all the sorting, and the exact pass then has little to move.
        order = sorted(range(len(qs)), key=list(map(float, qs)).__getitem__)
        order.sort(key=qs.__getitem__)
        return Cluster([qs[i] for i in order], [counts[i] for i in order], is_sorted=True)

    def bands(self, most: int) -> Iterator[tuple[Scalar, Scalar, int]]:
        """The least q, the greatest q and the number of policies, in each of about `most` bands."""
        width = -(-len(self.qs) // most) if self._is_sorted else 1
        for start in range(0, len(self.qs), width):
            stop = min(start + width, len(self.qs))
            yield self.qs[start], self.qs[stop - 1], sum(self.counts[start:stop])

    def values(self, ring: Balls, gs: Sequence[Element], bits: float) -> list[Element]:
        """A ball around the product at each real or complex g. Each series is cut at about 2^-bits of it."""
        if self.size <= _FEW_POLICIES:
            return list(map(self._expanded(ring), gs))
        if len(self.qs) <= _FEW_CHANCES or not self._is_sorted:
            return self._multiplied(ring, gs)
        chance, rest, radius = arb(self._centre), arb(1 - self._centre), arb(self._radius)
        bases = [g * chance + rest for g in gs]
        slopes = [(g - 1) / base for g, base in zip(gs, bases, strict=True)]
        ratios = [(slope.abs_upper() * radius).upper() for slope in slopes]
        far = [i for i, ratio in enumerate(ratios) if ratio < _LARGEST_RATIO]
        found: dict[int, Element] = {}
        if far:
            ratio = max(ratios[i] for i in far)
            if (terms := terms_needed(self.size, ratio, bits)) > _TERMS_PER_FACTOR * len(self.qs):
                return self._multiplied(ring, gs)
            series = log_series(self._power_sums.up_to(ring, terms))
            error = disc(log_remainder(self.size, ratio, terms), like=gs[0])
            found = {i: bases[i] ** self.size * (series(slopes[i]) + error).exp() for i in far}
        if near := [i for i in range(len(gs)) if i not in found]:
            halves = (half.values(ring, [gs[i] for i in near], bits + 1) for half in self._halves)
            found |= zip(near, map(mul, *halves), strict=True)
        return [found[i] for i in range(len(gs))]

    @cached_property
    def _centre(self) -> fmpq:
        return fmpq((self.qs[0] + self.qs[-1]) / 2)

    @cached_property
    def _radius(self) -> fmpq:
        return fmpq(self.qs[-1] - self._centre)

    @cached_property
    def _power_sums(self) -> PowerSums:
        return PowerSums(self.qs, self.counts, self._centre)

    @cached_property
    def _halves(self) -> list["Cluster"]:
        middle = len(self.qs) // 2
        return [
            Cluster(self.qs[part], self.counts[part], is_sorted=True) for part in (slice(middle), slice(middle, None))
        ]

    def _expanded(self, ring: Balls) -> arb_poly:
        if self._polynomial is None or self._polynomial[0] < ring.bits:
            factors = (arb_poly([ring(1 - q), ring(q)]) for q in self.qs)
            self._polynomial = ring.bits, pairwise(map(pow, factors, self.counts), mul)
        return self._polynomial[1]

    def _multiplied(self, ring: Balls, gs: Sequence[Element]) -> list[Element]:
        def factor(q: Scalar, count: int) -> list[Element]:
            chance, rest = ring(q), ring(1 - q)
            return [(g * chance + rest) ** count for g in gs]

        return pairwise(map(factor, self.qs, self.counts), lambda a, b: list(map(mul, a, b)))


def log_series(sums: Sequence[arb]) -> arb_poly:
    """sum_k (-1)^(k+1) sums[k-1] x^k / k."""
    return arb_poly([arb(0), *(total / (k if k % 2 else -k) for k, total in enumerate(sums, 1))])


def disc(radius: arb, like: Element) -> Element:
    """A real or complex ball that holds every number of modulus at most `radius`."""
    error = arb(0, radius.abs_upper())
    return acb(error, error) if isinstance(like, acb) else error
