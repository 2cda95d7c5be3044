"""A total of exponential claims, or an approximation to one: a lattice law of phases, mixed over Erlang laws."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.distribution.continuous.chernoff import ROUGH, reach
from riskexact.distribution.continuous.erlang_sum import ErlangDensity, ErlangSum
from riskexact.distribution.continuous.measure import ContinuousMeasure
from riskexact.distribution.continuous.phases import MOST_PHASES, Phases, Window, transform
from riskexact.distribution.continuous.poles import principal_parts, simple_factors, sketch_of_parts
from riskexact.distribution.continuous.sketch import Sketch, accuracy, sketch_density
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.moments import moment_series
from riskexact.distribution.quantity import Quantity
from riskexact.errors import LimitError, NotExactError
from riskexact.series.power_series import PowerSeries

# Past this many phases the closed form is cheaper, for all its cancellation.
_PHASES_BEFORE_CLOSED_FORM = 8192
_SPREAD_BEFORE_CLOSED_FORM = 10
_MOST_PHASES_IN_SKETCH = 250_000
_MOST_CANCELLED_BITS_IN_SKETCH = 64
_PHASES_IN_QUICK_SKETCH = 6000
_WINDOWS_KEPT = 16
# A new window must make the error smaller by about e to this power.
_WORTHWHILE_GAIN = 8


class _Kept(NamedTuple):
    window: Window
    erlangs: ErlangSum


def mass_of_no_claim(function: GeneratingFunction, ring: Ring) -> Element:
    return function.fold(lambda leaf: leaf.at(ring, transform(leaf.severity, ring(1), lambda _: ring(0), ring)))


class ExponentialMeasure(ContinuousMeasure):
    def __init__(self, function: GeneratingFunction) -> None:
        super().__init__()
        self.function, self._phases = function, Phases(function)
        self.is_nonnegative = self.zeros_are_exact = function.is_nonnegative
        self._groups = simple_factors(function)
        self._plain_windows: dict[Ring, _Kept] = {}
        self._windows: dict[Ring, list[_Kept]] = {}
        self._poles: dict[Ring, list[ErlangSum]] = {}
        self._moments: dict[tuple[Ring, int], PowerSeries] = {}
        self._closed_form_bits = 0

    def support(self) -> tuple[fmpq, float]:
        return fmpq(0), math.inf

    def moment_series(self, ring: Ring, length: int) -> PowerSeries:
        if (ring, length) not in self._moments:
            self._moments[ring, length] = moment_series(self.function, ring, length)
        return self._moments[ring, length]

    def atom(self, ring: Ring) -> Element:
        return mass_of_no_claim(self.function, ring)

    def at(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        if quantity is None and ring.is_zero(x):
            return self._density_at_zero(ring)
        if not isinstance(ring, Balls):
            return self._closed_form(ring, quantity, x)
        try:
            value = self._by_phases(ring, quantity, x)
        except LimitError:
            if not self._groups:
                raise
        else:
            # No tilt gives relative accuracy where the atom at 0 outweighs all else.
            if not self._groups or value > 0:
                return value
        return self._closed_form_ball(ring, quantity, x)

    def _by_phases(self, ring: Balls, quantity: Quantity | None, x: arb) -> arb:
        """From the most suitable window so far or, if that is not accurate enough, from a new one tilted toward x."""
        side = 1 if x > self._centre else -1
        if quantity is Quantity.CDF and side > 0:
            return arb(self.mass(ring) - self._from_window(self._untilted(ring), Quantity.SF, x))
        if quantity in (Quantity.SF, Quantity.STOP_LOSS) and side < 0:
            return self._from_window(self._untilted(ring), quantity, x)
        tilted = self._windows.get(ring, [])
        usable = [self._untilted(ring), *(kept for kept in tilted if side * kept.window.tilt > 0)]
        best = min(usable, key=lambda kept: self._shrinking(kept.window, x, kept.window.error).mid())
        value = self._from_window(best, quantity, x)
        if value.rel_accuracy_bits() >= accuracy(ring):
            return value
        if not self.is_nonnegative and 2 * best.erlangs.at(quantity, x).rad() > value.rad():
            return value  # It is cancellation that limits it, and no other window would help.
        tilt = self._phases.saddle(x, side)
        if not self._phases.log_size(tilt, x) < self._phases.log_size(best.window.tilt, x) - _WORTHWHILE_GAIN:
            return value
        self._windows[ring] = [*tilted[-_WINDOWS_KEPT:], self._new_window(ring, tilt)]
        return self._from_window(self._windows[ring][-1], quantity, x)

    def _from_window(self, kept: _Kept, quantity: Quantity | None, x: arb) -> arb:
        """Let u = e^tilt, and r be the rate at which one phase has E[e^(rX)] = u. By Markov's inequality, n phases
        have e^(-rx) u^n as a bound on the sf if r >= 0, and on the cdf if r <= 0. Times n scale u it bounds the
        premium if r >= 0, and over scale u it bounds the density."""
        window, scale = kept.window, self._phases.scale
        if quantity is None:
            error = window.error / (window.tilt.exp() * scale)
        else:
            error = window.moment_error * window.tilt.exp() * scale if quantity is Quantity.STOP_LOSS else window.error
        return arb(kept.erlangs.at(quantity, x) + arb(0, self._shrinking(window, x, error)))

    def _shrinking(self, window: Window, x: arb, error: arb) -> arb:
        return (error * (-self._phases.money_rate(window.tilt) * x).exp()).upper()

    def _untilted(self, ring: Balls) -> _Kept:
        if ring not in self._plain_windows:
            self._plain_windows[ring] = self._new_window(ring, arb(0))
        return self._plain_windows[ring]

    def _new_window(self, ring: Balls, tilt: arb) -> _Kept:
        window = self._phases.window(ring, tilt, _PHASES_BEFORE_CLOSED_FORM if self._groups else MOST_PHASES)
        return _Kept(window, ErlangSum(ring, window.weights, self._phases.scale))

    def _density_at_zero(self, ring: Ring) -> Element:
        """Only a single claim adds to it: it is the coefficient of 1/s in the Laplace transform."""
        one = PowerSeries.of(ring, [ring(1)], 2)

        def of_mean(mean: fmpq) -> PowerSeries:
            return PowerSeries.of(ring, [ring(0), ring(1 / mean)], 2)

        return self.function.fold(lambda leaf: leaf.at(ring, transform(leaf.severity, one, of_mean, ring))).element(1)

    @cached_property
    def _centre(self) -> arb:
        with ROUGH.active():
            return arb(self.mean(ROUGH) / self.mass(ROUGH)).mid()

    def _closed_form(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        if not self._groups or ring == RATIONALS:
            raise NotExactError("only a small book of policies has a closed form with exponential claims")
        if quantity is Quantity.CDF:
            return 1 - self._closed_form(ring, Quantity.SF, x)
        if ring not in self._poles:
            self._poles[ring] = self._principal_parts(ring)
        return ring.sum(part.at(quantity, x) for part in self._poles[ring])

    def _principal_parts(self, ring: Ring) -> list[ErlangSum]:
        if ring == EXPRESSIONS and all(isinstance(q, fmpq) for leaf in self._groups for q in leaf.group.qs):
            parts = principal_parts(RATIONALS, self._groups)
            return [ErlangSum(ring, list(map(ring, part.weights)), part.scale) for part in parts]
        return principal_parts(ring, self._groups)

    def _closed_form_ball(self, ring: Balls, quantity: Quantity | None, x: arb) -> arb:
        """Cancellation would magnify the radius of x, so the value is taken at its two ends.

        By phases, it is exp(-y) times a series in y = x / scale with positive coefficients, so it falls at a relative
        rate of at most 1 / scale. That gives an upper bound from the right end of x, and a lower one from the left.
        """
        bits = max(ring.bits, self._closed_form_bits)
        while True:
            with (finer := Balls(bits)).active():
                ends = [self._closed_form(finer, quantity, end) for end in (x.lower().max(arb(0)), x.upper())]
                slack = ((x.upper() - x.lower()) / self._phases.scale).exp()
            if all(end.rel_accuracy_bits() >= accuracy(ring) for end in ends):
                self._closed_form_bits = bits
                return arb((ends[0] / slack).union(ends[1] * slack))
            bits *= 2
            limits.require_at_most(bits, limits.PRECISION_BITS, "the working precision", "round the amounts to a unit")

    @property
    def is_slow_to_sketch(self) -> bool:
        return bool(reach(self._phases.majorant, ROUGH.bits, arb(1)).point > _PHASES_IN_QUICK_SKETCH)

    def _sketch(self, ring: Balls) -> Sketch:
        are_far_apart = self._phases.means[-1] > _SPREAD_BEFORE_CLOSED_FORM * self._phases.scale
        if self._groups and are_far_apart and (density := sketch_of_parts(self._groups, ring)) is not None:
            return replace(density, atoms={fmpq(0): self.atom(ring)})
        return self._sketch_by_phases(ring)

    def _sketch_by_phases(self, ring: Balls) -> Sketch:
        """Three changes are made in turn: the amounts are cut off, the window stands for the law of the phases, and
        the density becomes polynomials. n phases have the mean n scale."""
        scale, widest = self._phases.scale, ring(self._phases.means[-1])
        window = self._phases.window(ring, arb(0), _MOST_PHASES_IN_SKETCH, _MOST_CANCELLED_BITS_IN_SKETCH)
        left, right = (reach(self._phases.money_majorant, accuracy(ring), widest, side) for side in (-1, 1))
        high = max(right.point, scale)
        low = min(max(left.point, fmpq(0)), high / 2)
        size = abs(self.mass(ring)).max(arb(1)).upper()
        inside = sketch_density(ErlangDensity(window.weights, scale, ring.bits), low, high, ring, size)
        outside = [right, left] if low > 0 else [right]
        mass = inside.mass_error + window.error + ring.sum(side.mass for side in outside)
        moment = inside.moment_error + window.moment_error * scale + ring.sum(side.moment for side in outside)
        return Sketch({fmpq(0): window.weights[0]}, inside.pieces, mass, moment)
