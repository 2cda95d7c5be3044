"""A measure on a lattice: money is turned into steps, plain cases are answered, and the rest goes to an engine."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element, holds_zero
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution import support
from riskexact.distribution.engines.selector import AUTOMATIC, Selector, checked_engine
from riskexact.distribution.expansion import Expansion
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.large_claims import LargeClaims
from riskexact.distribution.measure import Measure
from riskexact.distribution.moments import moment_series
from riskexact.distribution.quantiles import lattice_quantile
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.split import Split
from riskexact.errors import InputError
from riskexact.series.power_series import PowerSeries


class LatticeMeasure(Measure):
    def __init__(self, function: GeneratingFunction, engine: str = AUTOMATIC) -> None:
        self.function = function
        self.engine = checked_engine(engine)
        self.zeros_are_exact = function.is_nonnegative
        self._moments: dict[Ring, PowerSeries] = {}
        self._quantiles: dict[tuple[fmpq, bool], fmpq | float] = {}

    @property
    def step(self) -> fmpq:
        return self.function.step

    @cached_property
    def span(self) -> support.Span:
        return support.span(self.function)

    @cached_property
    def selector(self) -> Selector:
        return Selector(self.function, self.span, self.totals, self.engine)

    def support(self) -> tuple[fmpq, fmpq | float]:
        return self.span.first * self.step, math.inf if self.span.last is None else self.span.last * self.step

    def totals(self, ring: Ring, k: int) -> Element:
        """The mass for k = 0, and the first moment in steps for k = 1."""
        return self.mean(ring) / ring(self.step) if k else self.mass(ring)

    def moment_series(self, ring: Ring, length: int) -> PowerSeries:
        for held, known in self._moments.items():
            is_finer = isinstance(held, Balls) and isinstance(ring, Balls) and held.bits > ring.bits
            if len(known) >= length and (is_finer or held == ring):
                return replace(known, ring=ring).truncate(length) if is_finer else known.truncate(length)
        # A pass over a large book is the main cost, and whoever asks for the mean often wants the skewness next.
        is_cheap = length > 1 and isinstance(ring, Balls) and self.function.has_largest_amount
        self._moments[ring] = moment_series(self.function, ring, max(length, 4) if is_cheap else length)
        return self._moments[ring].truncate(length)

    def quantile(self, level: fmpq, *, from_above: bool) -> fmpq | float:
        if (level, from_above) not in self._quantiles:
            # Whatever the signs, a harder level is not reached before an easier one.
            easier = (
                int(amount / self.step)
                for (other, is_above), amount in self._quantiles.items()
                if is_above == from_above and (other > level) == from_above and isinstance(amount, fmpq)
            )
            point = lattice_quantile(self, level, from_above=from_above, start=max(easier, default=self.span.first))
            self._quantiles[level, from_above] = math.inf if point is None else point * self.step
        return self._quantiles[level, from_above]

    def values(self, ring: Ring, quantity: Quantity, amounts: Sequence[fmpq]) -> list[Element]:
        steps = [amount / self.step for amount in amounts]
        points = [int(x.floor()) for x in steps]
        between = [s for s, x in zip(points, steps, strict=True) if x.q != 1]
        if quantity is Quantity.PMF:
            return self.at_points(ring, quantity, [s if x.q == 1 else -1 for s, x in zip(points, steps, strict=True)])
        found = self.at_points(ring, quantity, points)
        if quantity is not Quantity.STOP_LOSS:
            return found
        # Between two points of the lattice the premium falls at the rate sf.
        slopes = dict(zip(between, self.at_points(ring, Quantity.SF, between), strict=True))
        premiums = (
            v - ring(x - s) * slopes[s] if x.q != 1 else v for v, s, x in zip(found, points, steps, strict=True)
        )
        return list(premiums) if self.step == 1 else [premium * ring(self.step) for premium in premiums]

    def at_points(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        """Values at whole steps of the lattice, with the stop-loss premium in steps too."""
        known = {s: self._known(ring, quantity, s) for s in points}
        if wanted := sorted(s for s, value in known.items() if value is None):
            known |= zip(wanted, self._computed(ring, quantity, wanted), strict=True)
        if quantity is Quantity.PMF and isinstance(ring, Balls):
            doubtful = [s for s in wanted if holds_zero(known[s]) and not known[s].is_zero()]
            # Listing a long support is slow, and a few more bits may show that the value is only small.
            flags = support.possible(self.function, doubtful, max(ring.bits, 128) ** 3) if doubtful else []
            known |= {s: ring(0) for s, is_possible in zip(doubtful, flags, strict=True) if not is_possible}
        return [known[s] for s in points]

    def excesses(self, ring: Ring, quantity: Quantity, points: Sequence[int], level: fmpq) -> list[Element]:
        """The cdf or the sf at whole steps, less a level that it may come very close to."""
        threshold = ring(level)
        if not isinstance(ring, Balls) or (split := self._split(points)) is None:
            return [value - threshold for value in self.at_points(ring, quantity, points)]
        # A value far from the level needs no digits of its own, and those of a far tail may be out of reach.
        rough, error = split.within_bulk(ring, quantity, points)
        found = {s: value + error - threshold for s, value in zip(points, rough, strict=True)}
        close = [s for s, x in found.items() if holds_zero(x)]
        for s, value in zip(close, self.at_points(ring, quantity, close), strict=True):
            x = value - threshold
            # A wide ball is no sign of a tie, only of too few bits.
            may_tie = holds_zero(x) and not x.is_zero() and x.rad() < arb(2) ** -(ring.bits // 4)
            found[s] = split.excess(ring, quantity, s, level) if may_tie else x
        return [found[s] for s in points]

    def past_plateau(self, ring: Balls, s: int, needed: arb) -> int:
        """A point from s on, up to which the cdf is certain to stay below what is `needed`."""
        return s if (split := self._split([s])) is None else split.past_plateau(ring, s, needed)

    def log_coefficients(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        if self.span.first > 0:
            raise InputError("the generating function has no logarithm, as a total of 0 is impossible")
        steps = [amount / self.step for amount in amounts]
        points = [int(x.p) if x.q == 1 else -1 for x in steps]
        series = Expansion(ring, self.step, max([0, *points]) + 1).log_series(self.function)
        return [series.element(s) if s >= 0 else ring(0) for s in points]

    @cached_property
    def _large_claims(self) -> LargeClaims:
        return LargeClaims(self.function, LatticeMeasure)

    def _computed(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        return (self._split(points) or self.selector).values(ring, quantity, points)

    def _split(self, points: Sequence[int]) -> Split | None:
        return self._large_claims.split(max(points)) if self.engine == AUTOMATIC else None

    def _known(self, ring: Ring, quantity: Quantity, s: int) -> Element:
        """The value where the span or a symmetry gives it, and otherwise None."""
        first, last = self.span.first, self.span.last
        if quantity is Quantity.PMF:
            return ring(0) if s < first or (last is not None and s > last) else None
        if last is not None and s >= last:
            return self.mass(ring) if quantity is Quantity.CDF else ring(0)
        if quantity is Quantity.STOP_LOSS:
            if s > first:
                return None
            return self.totals(ring, 1) - s * self.mass(ring)
        if s < first:
            return ring(0) if quantity is Quantity.CDF else self.mass(ring)
        # The median of a large symmetric book is a tie that no engine could afford to settle.
        is_centre = last is not None and (2 * ((s - first) // self._stride) + 1) * self._stride == last - first
        return ring(fmpq(1, 2)) if is_centre and self._is_symmetric else None

    @cached_property
    def _stride(self) -> int:
        return support.stride(self.function)

    @cached_property
    def _is_symmetric(self) -> bool:
        return support.is_symmetric(self.function)
