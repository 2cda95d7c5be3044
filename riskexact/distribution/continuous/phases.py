"""Exponential claims counted in phases: an exponential is a geometric sum of exponentials of a smaller mean."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from flint import acb, acb_poly, arb, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.chernoff import ROUGH, best_rate, reach
from riskexact.distribution.generating import GeneratingFunction, Leaf, Trials
from riskexact.distribution.power_sums import power_sums
from riskexact.errors import LimitError
from riskexact.model.laws import Exponential
from riskexact.model.mixture import Mixture
from riskexact.model.severity import LatticeSeverity, Severity
from riskexact.progress import track

MOST_PHASES = 1_000_000
_ADVICE = "the amount is too far out, or the means too far apart; round the amounts to a unit"
_DIVERGES = (
    "this approximation diverges, with positive and negative masses that are huge beside its total: "
    "use a lower order, or another method"
)
_GUARD_BITS = 64
_MOST_CANCELLED_BITS = 1024
# With more different q than this, a series in their power sums is quicker than their product.
_FEW_PROBABILITIES = 16


def ingredients(severity: Severity) -> list[Severity]:
    """The laws that a severity mixes, but for the amount 0."""
    if isinstance(severity, Mixture):
        return [law for part, _ in severity.parts for law in ingredients(part)]
    return [] if isinstance(severity, LatticeSeverity) and severity.largest == 0 else [severity]


def transform(severity: Severity, one: Element, of_mean: Callable[[fmpq], Element], ring: Ring) -> Element:
    """A severity's generating function, from that of an exponential with a given mean."""
    if isinstance(severity, Mixture):
        return sum((transform(part, one, of_mean, ring) * ring(weight) for part, weight in severity.parts), one * 0)
    return of_mean(severity.mean) if isinstance(severity, Exponential) else one


@dataclass(frozen=True)
class Window:
    """Weights that stand for all the c(n), with 0 for those past the end.

    With d(n) the difference, `error` is at least sum |d(n)| e^(tilt n), and `moment_error` sum n |d(n)| e^(tilt n).
    """

    tilt: arb
    weights: list[arb]
    error: arb
    moment_error: arb


class Phases:
    """The signed law c(0), c(1), ... of the number of phases, each an exponential with the least mean, `scale`.

    A claim of mean b has the generating function a u / (1 - (1 - a) u), with a = scale / b.
    """

    def __init__(self, function: GeneratingFunction) -> None:
        self.function = function
        laws = (law for leaf in function.leaves() for law in ingredients(leaf.severity))
        self.means = sorted({law.mean for law in laws if isinstance(law, Exponential)})
        self.scale = self.means[0]
        self._logarithm = cache(_logarithm)

    def majorant(self, tilt: arb) -> arb:
        """At least sum |c(n)| e^(tilt n)."""
        u = tilt.exp()
        if not (1 - self.scale / self.means[-1]) * u < 1:
            return arb.pos_inf()

        def of_leaf(leaf: Leaf) -> Element:
            g = self._claim(ROUGH, leaf, u)
            return self._leaf(ROUGH, leaf, acb(g)).real if isinstance(leaf, Trials) else leaf.majorant(ROUGH, g)

        return arb(self.function.fold(of_leaf))

    def money_majorant(self, rate: arb) -> arb:
        """At least the integral of e^(rate x) against |measure|, as one phase has 1 / (1 - rate scale)."""
        return self.majorant(-(-rate * self.scale).log1p()) if rate * self.scale < 1 else arb.pos_inf()

    def money_rate(self, tilt: arb) -> arb:
        return -(-tilt).expm1() / self.scale

    def log_size(self, tilt: arb, x: arb) -> arb:
        """For steering: about the log of the tail beyond x, by Chernoff's bound with this tilt."""
        height = self.majorant(tilt)
        return height.upper().log() - self.money_rate(tilt) * x if height.is_finite() else arb.pos_inf()

    def saddle(self, x: arb, direction: int) -> arb:
        """The tilt of that sign which suits the amount x."""
        with ROUGH.active():
            return direction * best_rate(lambda rate: self.log_size(direction * rate, x), arb(1))

    def window(self, ring: Balls, tilt: arb, most: int = MOST_PHASES, cancelled: int = _MOST_CANCELLED_BITS) -> Window:
        """By a discrete Fourier transform, good to about the ring's precision beside the function on its circle.

        Each c(n) e^(tilt n) outside the window is left out, and is also added to one inside: it counts twice.
        It is refused past `most` phases, or if the weights cancel by more than `cancelled` bits.
        """
        with ROUGH.active():
            size = self._size(tilt, cancelled)
        left, right = (reach(lambda r: self.majorant(tilt + r) / size, ring.bits, arb(1), side) for side in (-1, 1))
        first = max(0, int(left.point.floor()))
        end = max(first + 2, int(right.point.ceil()))
        count = 1 << (end - first - 1).bit_length()
        limits.require_at_most(end, most, "the number of exponential phases", _ADVICE)
        outside = (right.mass + left.mass) * size if first else right.mass * size
        bits = ring.bits + _GUARD_BITS
        while True:
            limits.require_memory(2 * count * bits, "the phases to this many digits", "ask for fewer")
            with (finer := Balls(bits)).active():
                tilted = self._inverse(finer, tilt, count)
                if finer.sum(map(abs, tilted)) > size * 2**cancelled:
                    raise LimitError(_DIVERGES)
                if (blur := finer.sum(c.rad() for c in tilted)) < size * arb(2) ** -ring.bits:
                    weights = [tilted[n % count].mid() * (-tilt * n).exp() for n in range(first, end)]
                    break
            bits *= 2
        error = 2 * outside + blur
        return Window(tilt, [arb(0)] * first + weights, error, error * end + right.moment * size)

    def _size(self, tilt: arb, cancelled: int) -> arb:
        """The scale of a window's accuracy. A peak that the samples miss costs time, and never a wrong digit."""
        radius = tilt.exp()
        on_axis = abs(self._value(ROUGH, acb(radius))).upper()
        if self.majorant(tilt) < on_axis * 2**_GUARD_BITS:
            return on_axis
        turns = {fmpq(k, 60 << halvings) for halvings in range(0, 16, 3) for k in range(61)}
        peak = max(abs(self._value(ROUGH, acb(turn).exp_pi_i() * radius)).upper() for turn in turns)
        if not tilt.is_zero():
            return peak
        if not peak < on_axis * 2**cancelled:
            raise LimitError(_DIVERGES)
        return on_axis

    def _inverse(self, ring: Balls, tilt: arb, count: int) -> list[arb]:
        """For each k, the sum of c(n) e^(tilt n) over the n that are k modulo `count`."""
        radius, nodes = tilt.exp(), track(range(count // 2 + 1), "Counting phases")
        half = [self._value(ring, acb(fmpq(2 * j, count)).exp_pi_i() * radius) for j in nodes]
        return [total.real / count for total in acb.dft([*half, *(z.conjugate() for z in half[-2:0:-1])])]

    def _value(self, ring: Balls, u: acb) -> acb:
        return acb(self.function.fold(lambda leaf: self._leaf(ring, leaf, self._claim(ring, leaf, u))))

    def _claim(self, ring: Balls, leaf: Leaf, u: Element) -> Element:
        return transform(leaf.severity, u * 0 + 1, lambda mean: _geometric(self.scale / mean, u), ring)

    def _leaf(self, ring: Balls, leaf: Leaf, g: acb) -> acb:
        if isinstance(leaf, Trials) and len(leaf.group.qs) > _FEW_PROBABILITIES:
            series, largest = self._logarithm(ring, leaf)
            if (ratio := abs(1 - g) * largest) < 0.5:
                # What is cut off is at most a geometric series for each policy.
                rest = arb(0, (2 * leaf.size * ratio.upper() ** series.length()).upper())
                return acb(series(1 - g) + acb(rest, rest)).exp()
        return acb(leaf.at(ring, g))


def _geometric(a: fmpq, u: Element) -> Element:
    return u * a / (1 - u * (1 - a))


def _logarithm(ring: Balls, leaf: Trials) -> tuple[acb_poly, arb]:
    """sum log(1 - q w) = -sum_k (sum q^k) w^k / k, cut off; and the largest q."""
    qs = [ring(q) for q in leaf.group.qs]
    sums = power_sums(ring, qs, leaf.group.counts, ring.bits + leaf.size.bit_length())
    return acb_poly([0, *(-total / k for k, total in enumerate(sums, 1))]), max(q.upper() for q in qs)
