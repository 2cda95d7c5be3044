"""Signed sums of normal laws, each perhaps convolved with one or two exponentials."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, arb_series, fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import is_sympy, to_sympy
from riskexact.distribution.continuous.bell import bell, inverse_erfc
from riskexact.distribution.continuous.chernoff import reach
from riskexact.distribution.continuous.measure import ContinuousMeasure
from riskexact.distribution.continuous.sketch import Panel, Sketch, accuracy, sketch_density
from riskexact.distribution.quantity import Quantity
from riskexact.model.special import normal_tail
from riskexact.progress import track
from riskexact.series.power_series import PowerSeries

_MOST_GUARD_BITS = 1 << 16


@dataclass(frozen=True)
class Term:
    """`weight` times the law of a normal amount plus `stages` exponential ones (at most 2) of mean `scale`."""

    weight: Element
    mean: Element
    variance: Element
    stages: int = 0
    scale: fmpq = fmpq(1)  # noqa: RUF009

    def densities(self, x: Element) -> list[Element]:
        """The densities f(0), ..., f(stages) at x, of the normal amount plus that many exponentials.

        With z = (x - mean) / s, r = s / scale, w = z - r and E = exp(r^2/2 - r z) / scale,
        f(1) = E Phi(w) and f(2) = E r (w Phi(w) + phi(w)).
        """
        s = generic.sqrt(self.variance)
        z = (x - self.mean) / s
        found = [bell(z) / s]
        if self.stages:
            b = _like(self.scale, z)
            r = s / b
            w = z - r
            factor, below = generic.exp(r * r / 2 - r * z) / b, normal_tail(-w)
            found += [factor * below, factor * r * (w * below + bell(w))]
        return found[: self.stages + 1]

    def at(self, quantity: Quantity | None, x: Element) -> Element:
        """Each stage adds scale f to the sf, and scale times the new sf to the stop-loss premium."""
        unstaged, *staged = densities = self.densities(x)
        if quantity is None:
            return densities[-1]
        z = (x - self.mean) / generic.sqrt(self.variance)
        b = _like(self.scale, z)
        if quantity is Quantity.CDF:
            return normal_tail(-z) - b * sum(staged)
        sf = normal_tail(z)
        premium = self.variance * unstaged - (x - self.mean) * sf
        for density in staged:
            sf += b * density
            premium += b * sf
        return sf if quantity is Quantity.SF else premium

    def taylor(self, centre: fmpq, radius: fmpq, length: int) -> arb_poly:
        """The density at centre + radius t. A stage f follows from the one before, g, by scale f' = g - f."""
        start = self.densities(arb(centre))
        slope = radius / self.variance
        series = arb_series([0, (self.mean - centre) * slope, -slope * radius / 2], prec=length).exp() * start[0]
        coefficients, ratio = series.coeffs(), arb(radius / self.scale)
        for value in start[1:]:
            before, coefficients = arb_poly(coefficients), [value]
            for k in range(1, length):
                coefficients.append((before[k - 1] - coefficients[-1]) * ratio / k)
        return arb_poly(coefficients)


class GaussianMeasure(ContinuousMeasure):
    """A sum of terms of positive variance whose weights add up to 1. `is_plain` says that it is one normal law."""

    def __init__(self, terms: Callable[[Ring], list[Term]], *, is_plain: bool) -> None:
        super().__init__()
        self.is_nonnegative = is_plain
        self._build = terms
        self._terms: dict[Ring, list[Term]] = {}

    def terms(self, ring: Ring) -> list[Term]:
        if ring not in self._terms:
            self._terms[ring] = self._build(ring)
        return self._terms[ring]

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def atom(self, ring: Ring) -> Element:
        return ring(0)

    def mass(self, ring: Ring) -> Element:
        return ring(1)

    def at(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        return ring.sum(term.weight * term.at(quantity, x) for term in self.terms(ring))

    def moment_series(self, ring: Ring, length: int) -> PowerSeries:
        """A term's is exp(mean t + variance t^2 / 2) / (1 - scale t)^stages."""
        total = PowerSeries.of(ring, [], length)
        for term in self.terms(ring):
            series = PowerSeries.of(ring, [ring(0), term.mean, term.variance / 2], length).exp()
            for _ in range(term.stages):
                series *= PowerSeries.of(ring, (ring(term.scale**k) for k in range(length)), length)
            total += series * term.weight
        return total

    def cumulants(self, ring: Ring, orders: Sequence[int]) -> list[Element]:
        if not self.is_nonnegative:
            return super().cumulants(ring, orders)
        # Balls could not show that the others are 0.
        (term,) = self.terms(ring)
        return [{1: term.mean, 2: term.variance}.get(k, ring(0)) for k in orders]

    def _crossing(self, ring: Ring, level: fmpq, from_above: bool) -> Element:
        if not self.is_nonnegative:
            return super()._crossing(ring, level, from_above)
        (term,) = self.terms(ring)
        least = min(level, 1 - level)
        if least == 1 - least:
            return term.mean
        distance = generic.sqrt(2 * term.variance) * inverse_erfc(ring(2 * least))
        return term.mean + distance if from_above == (least == level) else term.mean - distance

    def _sketch(self, ring: Balls) -> Sketch:
        density = _Density(self, ring)
        left, right = (reach(density.majorant, accuracy(ring), density.widest.sqrt(), side) for side in (-1, 1))
        inside = sketch_density(density, left.point, right.point, ring)
        mass, moment = left.mass + right.mass, left.moment + right.moment
        return Sketch({}, inside.pieces, inside.mass_error + mass, inside.moment_error + moment)


class _Density:
    """Bounds from the extremes over all the terms, so that their cost does not depend on how many there are."""

    def __init__(self, measure: GaussianMeasure, ring: Balls) -> None:
        self._measure, self._bits = measure, ring.bits
        # A variance may be a difference that is far smaller than its parts.
        while not all(term.variance.rel_accuracy_bits() > 16 for term in measure.terms(ring)):
            with (ring := Balls(2 * ring.bits)).active():
                limits.require_at_most(ring.bits, limits.PRECISION_BITS, "the precision", "a variance is too near 0")
                measure.terms(ring)
        terms = measure.terms(ring)
        self._weight = ring.sum(abs(term.weight) for term in terms)
        self._means = min(term.mean.lower() for term in terms), max(term.mean.upper() for term in terms)
        self._narrowest = min(term.variance.lower() for term in terms)
        self.widest: arb = max(term.variance.upper() for term in terms)
        self._stages = max(term.stages for term in terms)
        self._scales = [term.scale for term in terms if term.stages]

    def majorant(self, rate: arb) -> arb:
        bound: arb = self._weight * (rate * self._means[bool(rate > 0)] + self.widest * rate * rate / 2).exp()
        if rate < 0 or not self._stages:
            return bound
        room = 1 - rate * max(self._scales)
        return bound / room**self._stages if room > 0 else arb.pos_inf()

    def modulus(self, centre: fmpq, radius: fmpq) -> arb:
        """A normal density has modulus at most exp(y^2 / 2v) / sqrt(2 pi v) at x + iy, and so has any mean of them."""
        v = self._narrowest
        return arb(self._weight * (radius**2 / (2 * v)).exp() / (2 * arb.pi() * v).sqrt())

    def taylor(self, panels: Sequence[Panel], terms: int) -> list[list[arb]]:
        # The recurrence for a stage magnifies rounding errors by up to exp(radius / scale).
        growth = 2 * max(radius for _, radius in panels) / min(self._scales) if self._scales else fmpq(0)
        guard = 64 * (int(growth.ceil()) // 64 + 1)
        limits.require_at_most(guard, _MOST_GUARD_BITS, "the extra precision", "the means are too far apart")
        with (ring := Balls(self._bits + guard)).active(), flint_settings(series_length=terms):
            parts = self._measure.terms(ring)
            return [
                sum((part.taylor(*panel, terms) * part.weight for part in parts), arb_poly([])).coeffs()
                for panel in track(panels, "Expanding a density")
            ]


def _like(value: fmpq, other: Element) -> Element:
    return to_sympy(value) if is_sympy(other) else value
