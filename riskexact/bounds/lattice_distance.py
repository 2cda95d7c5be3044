"""The true distance between two lattice measures, summed over a window with a bound on the rest."""

from dataclasses import dataclass
from functools import cached_property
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

_ROUGH = Balls(128)
_INFINITE = "a distance over an infinite support has no closed form"
_MOST_CONTENDERS = 16
_MOST_EXACT_POINTS = 1_000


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
        self._latest: Ring | None = None

    def error(self, ring: Ring, which: ErrorMeasure) -> Element:
        """The points outside the window can move each measure by no more than their mass, or their moment."""
        if which is ErrorMeasure.SET:
            # The worst set is where d > 0 or where d < 0, and those two sums differ by the gap in mass.
            return (self.error(ring, ErrorMeasure.L1) + abs(self._a.mass(ring) - self._b.mass(ring))) / 2
        if ring.is_exact and None in (self._a.span.last, self._b.span.last):
            is_a_peak = which in (ErrorMeasure.KOLMOGOROV, ErrorMeasure.STOP_LOSS)
            return self._exact_peak(ring, which) if is_a_peak else self._exact_sum(ring, which)
        if ring not in self._gaps:
            self._gaps[ring] = self._gap(ring)
        gap, self._latest = self._gaps[ring], ring
        if which is ErrorMeasure.L1:
            return norms.l1(gap.d) + gap.mass_outside
        if which is ErrorMeasure.KOLMOGOROV:
            return norms.kolmogorov(gap.d) + gap.mass_outside
        if which is ErrorMeasure.WEIGHTED_L1:
            in_steps = ring.sum(s * abs(d) for s, d in enumerate(gap.d, gap.first))
        else:
            in_steps = maximum(_premium_gaps(gap))
        return (in_steps + gap.moment_outside) * ring(self._step)

    def extent(self) -> int:
        """How many points a rough distance sums over, which is known before any of them is computed."""
        first, last = self._ends([window_for(measure, _ROUGH) for measure in (self._a, self._b)])
        return last - first + 1

    def _exact_peak(self, ring: Ring, which: ErrorMeasure) -> Element:
        """A largest gap can be a rounding tie. Balls have then shown where it lies, and there it has a closed form."""
        if (rough := self._latest) is None:
            raise NotExactError(_INFINITE)
        with rough.active():
            points = _contenders(self._gaps[rough], which)
        quantity = Quantity.CDF if which is ErrorMeasure.KOLMOGOROV else Quantity.STOP_LOSS
        a, b = (measure.values(ring, quantity, [s * self._step for s in points]) for measure in (self._a, self._b))
        return maximum(abs(ring.tidy(x - y)) for x, y in zip(a, b, strict=True))

    def _exact_sum(self, ring: Ring, which: ErrorMeasure) -> Element:
        """Where one measure ends and the other is nonnegative, the rest is what the other has left."""
        ended, other = (self._a, self._b) if self._b.span.last is None else (self._b, self._a)
        if ended.span.last is None or not other.function.is_nonnegative or ended.span.last > _MOST_EXACT_POINTS:
            raise NotExactError(_INFINITE)
        amounts = [s * ended.step for s in range(ended.span.first, ended.span.last + 1)]
        pairs = zip(*(measure.values(ring, Quantity.PMF, amounts) for measure in (ended, other)), strict=True)
        excesses = [abs(x - y) - y for x, y in pairs]
        if which is ErrorMeasure.L1:
            return other.mass(ring) + ring.sum(excesses)
        return other.mean(ring) + ring.sum(ring(s) * excess for s, excess in zip(amounts, excesses, strict=True))

    @cached_property
    def _strides(self) -> list[int]:
        return [int(measure.step / self._step) for measure in (self._a, self._b)]

    def _ends(self, windows: list[Window]) -> tuple[int, int]:
        pairs = list(zip(windows, self._strides, strict=True))
        return min(w.first * stride for w, stride in pairs), max(w.last * stride for w, stride in pairs)

    def _gap(self, ring: Ring) -> _Gap:
        measures = self._a, self._b
        windows = [_window(measure, ring) for measure in measures]
        strides, (first, last) = self._strides, self._ends(windows)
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
    assert measure.span.last is not None
    return Window(measure.span.first, measure.span.last, arb(0))


def _contenders(gap: _Gap, which: ErrorMeasure) -> list[int]:
    """A few points, at one of which the gap between the cdfs or the premiums is largest."""
    points = list(range(gap.first, gap.first + len(gap.d)))
    if which is ErrorMeasure.KOLMOGOROV:
        sizes, slack = [abs(total) for total in accumulate(gap.d)], gap.mass_outside
    else:
        sizes, slack, points = _premium_gaps(gap), gap.moment_outside, [*reversed(points), 0]
    least = maximum(sizes) + slack
    # Past the window a gap is that at its last point, give or take the slack, so that point must lose outright.
    found = {s for s, size in zip(points, sizes, strict=True) if not size + slack < least}
    if len(found) > _MOST_CONTENDERS or max(found) >= min(max(points), _MOST_EXACT_POINTS) or not slack < least:
        raise NotExactError(_INFINITE)
    if which is ErrorMeasure.STOP_LOSS and gap.first > 0 and found & {0, gap.first}:
        # Below the window the gap is linear only to within the slack.
        raise NotExactError(_INFINITE)
    return sorted(found)


def _premium_gaps(gap: _Gap) -> list[Element]:
    """The absolute gap in premiums at each point from the last down, and then at 0. It is linear between them."""
    tails = list(accumulate(reversed(gap.d)))
    premiums = [0 * tails[0], *accumulate(tails[:-1])]
    return [abs(premium) for premium in [*premiums, premiums[-1] + gap.first * tails[-1]]]
