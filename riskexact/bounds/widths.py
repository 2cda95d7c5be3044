"""The concentration function and the negative mass of a lattice measure, over its whole infinite support."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from flint import arb

from riskexact import limits
from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.precision import Formula, settle
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds.window import window_for
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.errors import LimitError, NotExactError
from riskexact.series import norms

# Each point is a ball held in Python, and a million of them take about ten seconds.
_MOST_POINTS = 1_000_000
# Up to here every value from 0 is taken, which keeps the relative accuracy of a far left tail.
_WHOLE_PREFIX = 20_000
_LOCATING = Balls(128)
_TOO_WIDE = "it needs fewer lattice points to search: use a coarser unit"


class Widths:
    """Spans and points are in steps of the measure's lattice. Methods that take a ring need it active."""

    def __init__(self, measure: LatticeMeasure) -> None:
        self._measure = measure
        self._bodies: dict[Balls, _Body] = {}

    def obstacle(self, span: int) -> str | None:
        """Why the suprema up to this span are out of reach, or None. It leaves room for a finer ring's window."""
        if span > _MOST_POINTS:
            return _TOO_WIDE
        try:
            stretch = window_for(self._measure, _LOCATING)
        except LimitError:
            return _TOO_WIDE
        return _TOO_WIDE if 2 * (stretch.last - stretch.first) > _MOST_POINTS else None

    def concentration(self, ring: Ring, span: int) -> Element:
        """sup |F(i) - F(i - span)| over all i. Kornya (2007), eq. 1.7."""
        _require_room(span)
        if isinstance(ring, Balls):
            return self._body(ring).concentration(span)
        if not self._measure.function.is_nonnegative:
            raise NotExactError("the negative mass of a signed approximation has no closed form")
        with _LOCATING.active():
            ends = self._body(_LOCATING).fullest_ends(span)
        cdf = self._measure.at_points(ring, Quantity.CDF, [*ends, *(end - span for end in ends)])
        return maximum(ring.tidy(high - low) for high, low in zip(cdf[: len(ends)], cdf[len(ends) :], strict=True))

    def negative_mass(self, ring: Ring) -> Element:
        """The sum of |f(i)| over all i with f(i) < 0. Kornya (2007), eq. 1.9."""
        if self._measure.function.is_nonnegative:
            return ring(0)
        if not isinstance(ring, Balls):
            raise NotExactError("the negative mass of a signed approximation has no closed form")
        return self._body(ring).negative_mass

    def up_to(self, ring: Ring, point: int, spans: Sequence[int], *, has_tails: bool) -> tuple[list[Element], Element]:
        """The concentration at each span and the negative mass, both over i <= point only. Eqs. 1.6 and 1.9.

        `has_tails` says that Chernoff's bound is at hand, so that far points need not be computed.
        """
        if point < 0:
            return [ring(0) for _ in spans], ring(0)
        if isinstance(ring, Balls) and has_tails and point > _WHOLE_PREFIX:
            body = self._body(ring)
            values, slack = body.padded(max(spans), point), arb(0, body.outside)
        else:
            values, slack = self._values(ring, 0, point), ring(0)
        if self._measure.function.is_nonnegative:
            # No absolute value, of which sympy makes a mess for a symbol that may be complex.
            return [maximum(norms.window_sums(values, span)) + slack for span in spans], ring(0)
        return [norms.concentration(values, span) + slack for span in spans], norms.negative_mass(values) + slack

    def _body(self, ring: Balls) -> "_Body":
        if ring not in self._bodies:
            stretch = window_for(self._measure, ring)
            values = self._values(ring, stretch.first, stretch.last)
            self._bodies[ring] = _Body(stretch.first, values, stretch.outside)
        return self._bodies[ring]

    def _values(self, ring: Ring, first: int, last: int) -> list[Element]:
        _require_room(last - first)
        return self._measure.at_points(ring, Quantity.PMF, range(first, last + 1))


class _Body:
    """The values from the point `first` on. All others have absolute values that add up to at most `outside`."""

    def __init__(self, first: int, values: list[arb], outside: arb) -> None:
        self.first, self.values, self.outside = first, values, outside
        sizes = [value.abs_upper() if value.is_finite() else arb.pos_inf() for value in values]
        self._from_left = list(accumulate(sizes, max))
        self._from_right = list(accumulate(reversed(sizes), max))
        self._peak = bisect_left(self._from_left, self._from_left[-1])
        self._concentrations: dict[int, arb] = {}

    @cached_property
    def negative_mass(self) -> arb:
        return arb(norms.negative_mass(self.values) + arb(0, self.outside))

    def concentration(self, span: int) -> arb:
        if span not in self._concentrations:
            _, values = self._contenders(span)
            self._concentrations[span] = norms.concentration(values, span) + arb(0, self.outside)
        return self._concentrations[span]

    def fullest_ends(self, span: int) -> list[int]:
        """Points i among which F(i) - F(i - span) takes its supremum, for a measure with no negative values."""
        least = self.concentration(span) - 2 * self.outside
        start, values = self._contenders(span, least)
        sums = norms.window_sums(values, span)
        return [self.first + start + i for i, mass in enumerate(sums) if not mass < least]

    def padded(self, span: int, point: int) -> list[arb]:
        """The values up to a point, and past the last of them the zeros that a window of `span` can meet."""
        zeros = [arb(0)] * min(span, _MOST_POINTS)
        return (self.values + zeros)[: max(0, point - self.first + 1)] or [arb(0)]

    def _contenders(self, span: int, least: arb | None = None) -> tuple[int, list[arb]]:
        """The offset and values of a stretch that holds every window whose sum is as large as `least`.

        Such a window has a term of at least least / span. By default `least` is the sum about the peak.
        """
        if least is None:
            start = self._peak - span // 2
            least = abs(sum(self.values[max(0, start) : start + span], arb(0)))
        term = (least / span).lower() if least.is_finite() else arb(0)
        start = max(0, bisect_left(self._from_left, term) - span + 1)
        stop = len(self.values) - bisect_left(self._from_right, term) + span - 1
        return start, self.values[start:stop] + [arb(0)] * max(0, stop - len(self.values))


def _require_room(points: int) -> None:
    limits.require_at_most(points, _MOST_POINTS, "the range of amounts to search", "use a coarser unit")


def floor_of(formula: Formula) -> int:
    """The greatest integer that is not above a formula's value."""

    def judge(enclosure: Enclosure) -> int | None:
        low, high = (end.floor() for end in enclosure.ends)
        return int(low) if low == high else None

    return settle(lambda ring, keys: [formula(ring)], [None], judge, 32)[0]
