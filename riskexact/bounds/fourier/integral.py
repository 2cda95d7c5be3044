"""An upper sum for (1 / 2 pi) times the integral over 0..pi of |phi| (e^R - 1) / sin(theta / 2).

Each cell gives its width times a bound on the integrand over all of it, so any set of cells that covers 0..pi
gives an upper bound, and no peak can be missed. The choice of cells decides only how tight it is.
"""

import heapq
from collections.abc import Callable

from flint import arb

from riskexact.bounds.fourier.formulas import REMAINDERS, kornya_ceiling, pooled_weight
from riskexact.bounds.fourier.spectrum import Cell, Group, Spectrum
from riskexact.progress import track

# With no cell above this share of the sum, one smooth peak is overestimated by about 2%.
_SHARES = 600
# A split costs some 10 microseconds for each amount.
_WORK = 300_000
_FEWEST_SPLITS, _MOST_SPLITS = 128, 4096
_SPLITS_BETWEEN_CHECKS = 32


def upper_integral(spectrum: Spectrum, method: str, order: int) -> arb:
    """An exact number that is at least the Kolmogorov error of Hipp's or Kornya's method."""
    atoms = sum(len(group.atoms) for group in spectrum.groups)
    with spectrum.ring.active():
        integrand = _Integrand(spectrum, method, order)
        return _upper_sum(integrand.share, min(_MOST_SPLITS, max(_FEWEST_SPLITS, _WORK // atoms)))


def _upper_sum(share: Callable[[Cell], arb], most_splits: int) -> arb:
    """Halve the cell with the largest share until none stands out."""
    heap = [(-share(Cell(0, 0)), Cell(0, 0))]
    for _ in track(range(most_splits // _SPLITS_BETWEEN_CHECKS), "Bounding an integral"):
        for _ in range(_SPLITS_BETWEEN_CHECKS):
            for half in heapq.heappop(heap)[1].halves():
                heapq.heappush(heap, (-share(half), half))
        total = -sum((value for value, _ in heap), arb(0))
        if -heap[0][0] * _SHARES < total:
            break
    return total.upper()


class _Integrand:
    def __init__(self, spectrum: Spectrum, method: str, order: int) -> None:
        self._spectrum = spectrum
        weight, self._power = REMAINDERS[method].weight, REMAINDERS[method].power(order)
        self._sums = [_weight_sums(group, lambda q: weight(q, order)) for group in spectrum.groups]
        self._ceilings = None
        if method == "kornya":
            self._ceilings = [kornya_ceiling(total, largest, order) for total, _, largest in self._sums]

    def share(self, cell: Cell) -> arb:
        """At least the cell's part of the integral, with its factor 1 / 2 pi."""
        damping, distances, sine = self._spectrum.over(cell)
        weights = [pooled_weight(*sums, d) for sums, d in zip(self._sums, distances, strict=True)]
        remainders = [weight * d**self._power for weight, d in zip(weights, distances, strict=True)]
        if cell.position == 0:
            # R / sin(theta / 2) stays finite, as |1 - g| <= 2 mean sin(theta / 2); and (e^R - 1) / R rises with R.
            triples = zip(remainders, distances, self._spectrum.groups, strict=True)
            slope = sum(remainder / d * 2 * group.mean for remainder, d, group in triples)
            total = sum(remainders, arb(0)).upper()
            height = (total - damping).exp() * -(-total).expm1() / total * slope
        else:
            total = sum(map(arb.min, remainders, self._ceilings) if self._ceilings else remainders, arb(0)).upper()
            height = (total - damping).exp() * -(-total).expm1() / sine
        return arb(height / 2 ** (cell.depth + 1)).upper()


def _weight_sums(group: Group, weight: Callable[[arb], arb]) -> tuple[arb, arb, arb]:
    """All that the integrand needs of a group's q, however many they are."""
    weights = [count * weight(q) for q, count in zip(group.qs, group.counts, strict=True)]
    moment = sum((a * q for a, q in zip(weights, group.qs, strict=True)), arb(0))
    return sum(weights, arb(0)), moment, group.largest_q
