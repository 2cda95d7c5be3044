"""Power sums, through which a group of any size enters a moment, an approximation or a Fourier transform."""

import math
from collections.abc import Sequence
from operator import mul

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import Scalar

# A product with an integer this short takes less than half the time of a product of balls.
_LONGEST_DENOMINATOR_BITS = 64
# Beyond this the exact powers are so long that balls are quicker.
_LONGEST_POWER_BITS = 4096


def power_sums(ring: Ring, values: Sequence[Element], counts: Sequence[int], order: int) -> list[Element]:
    """sum_i counts[i] values[i]^k for k = 1..order."""
    if values and isinstance(values[0], fmpq):
        denominators = {int(value.q) for value in values}
        bits = order * order * sum(denominator.bit_length() for denominator in denominators)
        limits.require_memory(bits, "the exact coefficients", "ask for digits instead")
    return _Run(values, counts, ring.sum).up_to(order)


class PowerSums:
    """sum_i counts[i] (values[i] - centre)^k for exact values, kept and extended from one request to the next.

    Decimals, as a file has them, are summed as integers over their common denominator, once for every ring.
    """

    def __init__(self, values: Sequence[Scalar], counts: Sequence[int], centre: fmpq | None = None) -> None:
        self._values, self._counts, self._centre = values, counts, centre or fmpq(0)
        self._denominator, self._integers = 0, None
        self._balls: tuple[int, _Run] | None = None
        if set(map(type, values)) == {fmpq}:
            bottoms = list(map(int, map(fmpq.denom, values)))
            if common := _short_multiple({int(self._centre.q), *bottoms}):
                shift, tops = int(self._centre * common), map(int, map(fmpq.numer, values))
                scaled = [top * (common // bottom) - shift for top, bottom in zip(tops, bottoms, strict=True)]
                self._denominator, self._integers = common, _Run(scaled, counts, sum)

    def up_to(self, ring: Ring, order: int) -> list[Element]:
        """The sums for k = 1..order."""
        if self._integers and order * self._denominator.bit_length() <= _LONGEST_POWER_BITS:
            return [ring(fmpq(total, self._denominator**k)) for k, total in enumerate(self._integers.up_to(order), 1)]
        if not isinstance(ring, Balls):
            return power_sums(ring, self._centred(ring), self._counts, order)
        if self._balls is None or self._balls[0] < ring.bits:
            self._balls = ring.bits, _Run(self._centred(ring), self._counts, sum)
        with Balls(self._balls[0]).active():
            return self._balls[1].up_to(order)

    def _centred(self, ring: Ring) -> list[Element]:
        return [ring(value - self._centre) for value in self._values] if self._centre else list(map(ring, self._values))


class _Run:
    def __init__(self, values: Sequence[Element], counts: Sequence[int], total: Element) -> None:
        self._values, self._total = values, total
        self._terms: Sequence[Element] = counts
        self._sums: tuple[Element, ...] = ()

    def up_to(self, order: int) -> list[Element]:
        terms, sums = self._terms, list(self._sums)
        while len(sums) < order:
            terms = list(map(mul, self._values, terms))
            sums.append(self._total(terms))
        # Stored together at the end, so that an interrupted run leaves the two in step.
        self._terms, self._sums = terms, tuple(sums)
        return sums[:order]


def _short_multiple(numbers: set[int]) -> int | None:
    common = 1
    for number in numbers:
        if (common := math.lcm(common, number)).bit_length() > _LONGEST_DENOMINATOR_BITS:
            return None
    return common
