"""The true distance between two lattice measures, summed over a window with a bound on the rest."""

from dataclasses import dataclass
from itertools import accumulate

from flint import arb

from riskexact import limits
from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds.statement import ErrorMeasure
from riskexact.bounds.window import Window, window_for
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError
from riskexact.model.severity import common_step
from riskexact.series import norms


@dataclass(frozen=True)
class _Gap:
    """d = a - b at the points first, first + 1, ... of the common lattice."""

    first: int
    d: list[Element]
    mass_outside: Element
    """A ball around 0 whose radius is at least the sum of |d(s)| over all other points."""
    moment_outside: Element
    """The same for the sum of s |d(s)|."""


class LatticeDistance:
    def __init__(self, a: LatticeMeasure, b: LatticeMeasure) -> None:
        self._a, self._b = a, b
        self._step = common_step([a.step, b.step])
        self._gaps: dict[Ring, _Gap] = {}

    def error(self, ring: Ring, which: ErrorMeasure) -> Element:
        """The points outside the window can move each measure by no more than their mass, or their moment."""
        if ring.is_exact and which is ErrorMeasure.STOP_LOSS and self._peaks_at_zero():
            return abs(self._a.mean(ring) - self._b.mean(ring))
        if ring not in self._gaps:
            self._gaps[ring] = self._gap(ring)
        gap = self._gaps[ring]
        if which is ErrorMeasure.L1:
            return norms.l1(gap.d) + gap.mass_outside
        if which is ErrorMeasure.KOLMOGOROV:
            return norms.kolmogorov(gap.d) + gap.mass_outside
        if which is ErrorMeasure.SET:
            # The worst set is where d > 0 or where d < 0, and those two sums differ by the gap in mass.
            return (self.error(ring, ErrorMeasure.L1) + abs(self._a.mass(ring) - self._b.mass(ring))) / 2
        if which is ErrorMeasure.WEIGHTED_L1:
            in_steps = ring.sum(s * abs(d) for s, d in enumerate(gap.d, gap.first))
        else:
            in_steps = maximum(_premium_gaps(gap))
        return (in_steps + gap.moment_outside) * ring(self._step)

    def _peaks_at_zero(self) -> bool:
        """Whether balls have shown the largest stop-loss gap to be that of the means, which can be a rounding tie."""
        for ring, gap in self._gaps.items():
            if not ring.is_exact and gap.first == 0:
                with ring.active():
                    *others, _, at_zero = (premium + gap.moment_outside for premium in _premium_gaps(gap))
                    if others and all(at_zero > premium for premium in others):
                        return True
        return False

    def _gap(self, ring: Ring) -> _Gap:
        measures = self._a, self._b
        windows = [_window(measure, ring) for measure in measures]
        strides = [int(measure.step / self._step) for measure in measures]
        first = min(w.first * stride for w, stride in zip(windows, strides, strict=True))
        last = max(w.last * stride for w, stride in zip(windows, strides, strict=True))
        limits.require_at_most(
            last - first, limits.TABLE_ROWS, "the number of points to sum over", "use a coarser unit"
        )
        d = [ring(0)] * (last - first + 1)
        for measure, w, stride, sign in zip(measures, windows, strides, (1, -1), strict=True):
            points = range(w.first, w.last + 1)
            for s, mass in zip(points, measure.at_points(ring, Quantity.PMF, points), strict=True):
                d[s * stride - first] += sign * mass
        if ring.is_exact:
            return _Gap(first, d, 0, 0)
        # A point outside a window is at most `last` plus its distance from that window.
        moment = ring.sum(w.outside * (last + stride) for w, stride in zip(windows, strides, strict=True))
        return _Gap(first, d, arb(0, ring.sum(w.outside for w in windows).upper()), arb(0, moment.upper()))


def _window(measure: LatticeMeasure, ring: Ring) -> Window:
    if isinstance(ring, Balls):
        return window_for(measure, ring)
    if measure.span.last is None:
        raise NotExactError("a distance over an infinite support has no closed form")
    return Window(measure.span.first, measure.span.last, arb(0))


def _premium_gaps(gap: _Gap) -> list[Element]:
    """The absolute gap in premiums at each point from the last down, and then at 0. It is linear between them."""
    tails = list(accumulate(reversed(gap.d)))
    premiums = [0 * tails[0], *accumulate(tails[:-1])]
    return [abs(premium) for premium in [*premiums, premiums[-1] + gap.first * tails[-1]]]
