"""What an engine is, and what the two engines that expand from 0 have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, Balls, Ring
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import Span
from riskexact.errors import LimitError
from riskexact.progress import track
from riskexact.series.power_series import PowerSeries

Factor = TypeVar("Factor")
Totals = Callable[[Ring, int], Element]
"""Gives moment 0, the mass F(1), or moment 1, F'(1) in steps of the lattice, which may not exist."""


def too_fine() -> LimitError:
    return LimitError(
        "the lattice is too fine for these values, which span too many of its steps: "
        "round the amounts to a coarser unit, or ask for values nearer the mean or for fewer digits"
    )


class Engine(ABC):
    """Computes one lattice generating function's values, and may keep its work for the next request.

    Points are whole steps of the lattice, within the span, and the stop-loss premium is in steps too.
    """

    name: ClassVar[str]

    def __init__(self, function: GeneratingFunction, span: Span, totals: Totals) -> None:
        self.function, self.span, self.totals = function, span, totals

    @abstractmethod
    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        """One element for each point. A ball contains the true value, however wide it is."""

    @abstractmethod
    def cost(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> float:
        """A rough estimate in seconds; infinite if this engine cannot do it."""

    def least_cost(self) -> float:
        """The seconds that `cost` itself may take. It is not called if another engine would be done by then."""
        return 0.0


class Prefix:
    """The first coefficients of a generating function, and the four quantities that follow from them."""

    def __init__(self, pmf: PowerSeries, *, is_whole: bool) -> None:
        self.pmf, self.is_whole = pmf, is_whole
        self._sums = {(False, 0): pmf}

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int], totals: Totals) -> list[Element]:
        """sf(s) = F(1) - cdf(s), and stop_loss(t) = sum_{s<t} cdf(s) + F'(1) - t F(1).

        Dhaene and De Pril (1994), eq. 36. Where the whole support is known, the sums run from the top
        instead, and nothing cancels.
        """

        def summed(times: int, index: int) -> Element:
            return ring(self._summed(False, times)[index] if index >= 0 else 0)

        if quantity in (Quantity.PMF, Quantity.CDF):
            return [summed(quantity is Quantity.CDF, s) for s in points]
        if self.is_whole:
            return self.from_top(ring, quantity, points)
        mass = totals(ring, 0)
        if quantity is Quantity.SF:
            return [mass - summed(1, s) for s in points]
        mean = totals(ring, 1)
        return [summed(2, t - 1) + mean - t * mass for t in points]

    def from_top(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        """The part of the sf or of the stop-loss premium that comes from the points of this prefix."""
        sums, top = self._summed(True, 1 + (quantity is Quantity.STOP_LOSS)), len(self.pmf) - 2
        return [ring(sums[top - s] if s <= top else 0) for s in points]

    def _summed(self, from_top: bool, times: int) -> PowerSeries:
        if (from_top, times) not in self._sums:
            if times:
                self._sums[from_top, times] = self._summed(from_top, times - 1).partial_sums()
            else:
                plain = self.pmf if self.pmf.offset == 0 else self.pmf.over(EXPRESSIONS)
                self._sums[from_top, times] = PowerSeries(plain.ring, plain.body[::-1], plain.scale)
        return self._sums[from_top, times]


def product_tree(factors: Sequence[Factor], multiply: Callable[[Factor, Factor], Factor]) -> Factor:
    """The product of one or more polynomials, taken in pairs so that the operands stay of like size."""
    while len(factors) > 1:
        starts = track(range(0, len(factors) - 1, 2), "Multiplying policies")
        factors = [*(multiply(factors[i], factors[i + 1]) for i in starts), *factors[len(factors) & ~1 :]]
    return factors[0]
