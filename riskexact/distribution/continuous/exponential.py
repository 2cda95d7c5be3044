"""A total of exponential claims, or an approximation to one: a lattice law of phases, mixed over Erlang laws."""

import math
from functools import cached_property

from flint import arb, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.distribution.continuous.chernoff import ROUGH, Beyond, beyond, reach
from riskexact.distribution.continuous.erlang_sum import ErlangDensity, ErlangSum
from riskexact.distribution.continuous.measure import ContinuousMeasure
from riskexact.distribution.continuous.phases import Phases, transform
from riskexact.distribution.continuous.poles import principal_parts, simple_factors
from riskexact.distribution.continuous.sketch import Sketch, accuracy, sketch_density
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.moments import moment_series
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError
from riskexact.series.power_series import PowerSeries

# Past this many phases the closed form is cheaper, for all its cancellation.
_PHASES_BEFORE_CLOSED_FORM = 8192


class ExponentialMeasure(ContinuousMeasure):
    def __init__(self, function: GeneratingFunction) -> None:
        super().__init__()
        self.function, self._phases = function, Phases(function)
        self.is_nonnegative = self.zeros_are_exact = function.is_nonnegative
        self._groups = simple_factors(function)
        self._prefixes: dict[Ring, tuple[ErlangSum, Beyond]] = {}
        self._lengths: dict[Ring, int] = {}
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
        return self.function.fold(
            lambda leaf: leaf.at(ring, transform(leaf.severity, ring(1), lambda _: ring(0), ring))
        )

    def at(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        if not isinstance(ring, Balls):
            return self._closed_form(ring, quantity, x)
        if quantity is None and x.is_zero():
            return self._phases.weights(ring, 2)[1] / self._phases.scale
        if quantity is Quantity.CDF and x > self._centre:
            return self.mass(ring) - self._by_phases(ring, Quantity.SF, x, floor=self.mass(ring))
        return self._by_phases(ring, quantity, x, floor=arb(0))

    def _by_phases(self, ring: Balls, quantity: Quantity | None, x: arb, floor: arb) -> arb:
        """The series is lengthened until its remainder is small beside the value, or beside `floor`."""
        length = len(self._prefixes[ring][0].weights) if ring in self._prefixes else self._usual_length(ring)
        while not (self._groups and length > _PHASES_BEFORE_CLOSED_FORM):
            prefix, rest = self._prefix(ring, length)
            value, remainder = prefix.at(quantity, x), self._remainder(quantity, x, length, rest)
            if not value.is_finite() or remainder <= (abs(value) + abs(floor)).upper() * arb(2) ** -accuracy(ring):
                return arb(value + arb(0, remainder))
            # Far out, the phases that matter number at least x over the greatest mean.
            is_far = quantity is not Quantity.CDF and floor.is_zero()
            length = max(2 * length, int((x / self._phases.means[-1]).mid().fmpq().floor()) if is_far else 0)
        return self._closed_form_ball(ring, quantity, x)

    def _remainder(self, quantity: Quantity | None, x: arb, length: int, rest: Beyond) -> arb:
        """An Erlang law of n stages has sf <= 1, density <= 1 / scale, and a premium of at most n scale."""
        scale = self._phases.scale
        if quantity is Quantity.SF:
            return rest.mass
        if quantity is Quantity.STOP_LOSS:
            return arb(rest.moment * scale).upper()
        # What the cdf and the density leave out is at most sum |c(n)| times P(Poisson >= length - 1).
        y, k = (x / scale).upper(), length - 1
        poisson = (k - y).exp() * (y / k) ** k if y < k else arb(1)
        left_out = (self._norm * poisson).upper()
        return left_out if quantity is Quantity.CDF else arb(left_out.min(rest.mass) / scale).upper()

    @cached_property
    def _norm(self) -> arb:
        with ROUGH.active():
            return self._phases.majorant(arb(0)).upper()

    @cached_property
    def _centre(self) -> arb:
        with ROUGH.active():
            return arb(self.mean(ROUGH) / self.mass(ROUGH)).mid()

    def _usual_length(self, ring: Balls) -> int:
        if ring not in self._lengths:
            self._lengths[ring] = 2 + int(reach(self._phases.majorant, ring.bits, self._phase_scale).point.ceil())
        return self._lengths[ring]

    @property
    def _phase_scale(self) -> arb:
        return arb(self._phases.means[-1] / self._phases.scale)

    def _prefix(self, ring: Balls, length: int) -> tuple[ErlangSum, Beyond]:
        if ring not in self._prefixes or len(self._prefixes[ring][0].weights) != length:
            prefix = ErlangSum(ring, self._phases.weights(ring, length), self._phases.scale)
            self._prefixes[ring] = prefix, beyond(self._phases.majorant, fmpq(length), self._phase_scale)
        return self._prefixes[ring]

    def _closed_form(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        if not self._groups or (ring == RATIONALS and x != 0):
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

    def _sketch(self, ring: Balls) -> Sketch:
        """Four changes are made in turn: the weights are cut off, the amounts are, the weights lose their radii, and
        the density becomes polynomials."""
        bits, scale = accuracy(ring), self._phases.scale
        rest = reach(self._phases.majorant, bits, self._phase_scale)
        finer = ring
        while True:
            with finer.active():
                weights = self._phases.weights(finer, max(2, int(rest.point.ceil())))
            if (blur := ring.sum(weight.rad() for weight in weights)) < arb(2) ** -bits:
                break
            finer = Balls(2 * finer.bits)
        widest = ring(self._phases.means[-1])
        left, right = (reach(self._phases.money_majorant, bits, widest, side) for side in (-1, 1))
        low, high = max(left.point, fmpq(0)), max(right.point, scale)
        inside = sketch_density(
            ErlangDensity([w.mid() for w in weights], scale, ring.bits), min(low, high / 2), high, ring
        )
        outside = [right, left] if low > 0 else [right]
        mass = inside.mass_error + rest.mass + blur + ring.sum(side.mass for side in outside)
        moment = (rest.moment + blur * len(weights)) * scale + ring.sum(side.moment for side in outside)
        return Sketch({fmpq(0): weights[0]}, inside.pieces, mass, inside.moment_error + moment)
