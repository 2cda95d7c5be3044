"""The Fourier engine: it shares the points out among stretches, and turns sums over a tail into the quantity asked."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.engines.engine import Engine, Totals, too_fine
from riskexact.distribution.engines.fourier.inversion import Inversion
from riskexact.distribution.engines.fourier.plan import make_plan
from riskexact.distribution.engines.fourier.transform import LONGEST_FFT
from riskexact.distribution.generating import GeneratingFunction, Trials
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import Span
from riskexact.distribution.tilting import Heights
from riskexact.errors import InputError, LimitError
from riskexact.progress import track

_ORDERS = {Quantity.PMF: 0, Quantity.CDF: 1, Quantity.SF: 1, Quantity.STOP_LOSS: 2}
# The precision loop adds 64 bits or more for rounding errors, which this engine allows for by itself.
_SPARE_BITS = 48
_MOST_KEPT_NODES = 1 << 19
_MOST_KEPT_STRETCHES = 256
_FEW_AMOUNTS = 200


class FourierEngine(Engine):
    name = "fourier"

    def __init__(self, function: GeneratingFunction, span: Span, totals: Totals) -> None:
        super().__init__(function, span, totals)
        self._kept: list[Inversion] = []

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        assert isinstance(ring, Balls)
        found: dict[int, Element] = {}
        shares = list(self._shares(ring, quantity, points))[::-1]
        for _ in track(range(len(shares)), "Fourier inversion"):
            inversion, share = shares.pop()
            sums = inversion.coefficients(_ORDERS[quantity], share)
            found |= zip(share, self._completed(ring, quantity, inversion.plan.side, share, sums), strict=True)
        return [found[s] for s in points]

    def least_cost(self) -> float:
        """That of planning, which bounds the function on some forty circles."""
        if self._kept or not self.function.has_largest_amount:
            return 0.0
        chances = sum(len(leaf.group.qs) for leaf in self.function.distinct_leaves if isinstance(leaf, Trials))
        return 0.02 + 5e-4 * len(self.function.distinct_leaves) + 2e-6 * chances

    def cost(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> float:
        try:
            return sum(inversion.cost(len(share)) for inversion, share in self._shares(ring, quantity, points))
        except (InputError, LimitError):
            return math.inf

    def _completed(self, ring: Balls, quantity: Quantity, side: int, points: list[int], sums: list[arb]) -> list[arb]:
        """Only the tail that is away from the mean is summed. The other is the rest of the whole, and is large."""
        if quantity is Quantity.PMF or (side < 0) == (quantity is Quantity.CDF):
            return sums
        mass = self.totals(ring, 0)
        if quantity is Quantity.STOP_LOSS:
            mean = self.totals(ring, 1)
            return [mean - s * mass + shortfall for s, shortfall in zip(points, sums, strict=True)]
        return [mass - tail for tail in sums]

    def _shares(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> Iterator[tuple[Inversion, list[int]]]:
        """Stretches that between them hold every point, each with its points."""
        self._require_possible()
        accuracy, ordered = max(ring.bits - _SPARE_BITS, ring.bits // 4), sorted(set(points))
        sides = {0: ordered}
        if quantity is not Quantity.PMF:
            middle = bisect_left(ordered, self._centre)
            sides = {-1: ordered[:middle], 1: ordered[middle:]}
        for side, pending in sides.items():
            for inversion in self._kept[::-1]:
                suits = inversion.plan.accuracy >= accuracy and side in (0, inversion.plan.side)
                if suits and (share := _take(pending, inversion)):
                    yield inversion, share
            while pending:
                plan = make_plan(self.function, side, pending[:: side or 1], accuracy)
                self._keep(inversion := Inversion(self.function, plan))
                yield inversion, _take(pending, inversion)

    def _keep(self, inversion: Inversion) -> None:
        while self._kept and (
            len(self._kept) >= _MOST_KEPT_STRETCHES
            or sum(len(old.plan.nodes.live) for old in self._kept) > _MOST_KEPT_NODES
        ):
            del self._kept[0]
        self._kept.append(inversion)

    def _require_possible(self) -> None:
        if not self.function.has_largest_amount:
            raise InputError("the fourier engine needs severities with a largest amount: use the series engine")
        if self._is_too_fine:
            raise too_fine()

    @cached_property
    def _is_too_fine(self) -> bool:
        """What planning would take long to find: many amounts, on a lattice longer than the longest FFT."""
        severities = [leaf.lattice_severity for leaf in self.function.distinct_leaves]
        long = sum((severity.largest or 0) > self.function.step * LONGEST_FFT / 32 for severity in severities)
        return long > _FEW_AMOUNTS

    @cached_property
    def _centre(self) -> int:
        """The first point whose upper tail is taken for the smaller one."""
        with (ring := Heights.of(self.function).ring).active():
            centre = self.totals(ring, 1) / self.totals(ring, 0) + 0.5
            return int(centre.mid().floor().fmpz()) if centre.is_finite() else 0


def _take(pending: list[int], inversion: Inversion) -> list[int]:
    """Remove from the ascending points those in the stretch, and return them."""
    within = slice(bisect_left(pending, inversion.plan.first), bisect_right(pending, inversion.plan.last))
    share = pending[within]
    del pending[within]
    return share
