"""Exponential claims counted in phases: an exponential is a geometric sum of exponentials of a smaller mean."""

from collections.abc import Callable
from itertools import accumulate, repeat
from operator import mul

from flint import arb, arb_poly, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.chernoff import ROUGH
from riskexact.distribution.generating import GeneratingFunction, Leaf, Trials
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.model.grouping import PolicyGroup
from riskexact.model.laws import Exponential
from riskexact.model.mixture import Mixture
from riskexact.model.severity import LatticeSeverity, Severity, fixed_amount
from riskexact.series.power_series import PowerSeries, require_length

MOST_PHASES = 300_000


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


class Phases:
    """The signed law c(0), c(1), ... of the number of phases, each an exponential with the least mean, `scale`.

    A claim of mean b has the generating function a u / (1 - (1 - a) u), with a = scale / b.
    """

    def __init__(self, function: GeneratingFunction) -> None:
        self.function = function
        laws = (law for leaf in function.leaves() for law in ingredients(leaf.severity))
        self.means = sorted({law.mean for law in laws if isinstance(law, Exponential)})
        self.scale = self.means[0]

    def weights(self, ring: Balls, length: int) -> list[arb]:
        advice = "the amount is too far out, or the means too far apart; round the amounts to a unit"
        limits.require_at_most(length, MOST_PHASES, "the number of exponential phases", advice)
        require_length(ring, length)

        def geometric(mean: fmpq) -> PowerSeries:
            a = self.scale / mean
            return PowerSeries.of(ring, [ring(0), *_powers(ring(a), ring(1 - a), length)], length)

        def of_leaf(leaf: Leaf) -> Element:
            if isinstance(leaf, Trials) and isinstance(leaf.severity, Exponential):
                return PowerSeries.of(ring, _of_trials(ring, leaf, self.scale / leaf.severity.mean, length), length)
            return leaf.at(ring, transform(leaf.severity, PowerSeries.of(ring, [ring(1)], length), geometric, ring))

        series = self.function.fold(of_leaf)
        return [series.element(n) for n in range(length)]

    def money_majorant(self, rate: arb) -> arb:
        """At least sum |c(n)| (1 - rate scale)^-n, and so at least the integral of e^(rate x) against |measure|."""
        if not rate * self.means[-1] < 1:
            return arb.pos_inf()
        return self._majorant(lambda mean: 1 / (1 - rate * mean))

    def majorant(self, rate: arb) -> arb:
        """At least sum |c(n)| e^(rate n)."""
        return self.money_majorant(-(-rate).expm1() / self.scale)

    def _majorant(self, of_mean: Callable[[fmpq], arb]) -> arb:
        return arb(
            self.function.fold(lambda leaf: leaf.majorant(ROUGH, transform(leaf.severity, arb(1), of_mean, ROUGH)))
        )


def _of_trials(ring: Balls, leaf: Trials, a: fmpq, length: int) -> list[arb]:
    """k claims take n phases with probability C(n-1, k-1) a^k (1-a)^(n-k): one convolution, of positive terms."""
    claims = LatticeMeasure(Trials(PolicyGroup(fixed_amount(fmpq(1)), leaf.group.qs, leaf.group.counts)))
    counts = claims.at_points(ring, Quantity.PMF, range(min(length, leaf.size + 1)))
    if a == 1:
        return counts
    factorials = list(accumulate(range(1, length), mul, initial=ring(1)))
    first = zip(counts[1:], _powers(ring(a), ring(a), length), factorials, strict=False)
    second = zip(_powers(ring(1), ring(1 - a), length), factorials, strict=True)
    sums = arb_poly([count * power / f for count, power, f in first]) * arb_poly([power / f for power, f in second])
    return [counts[0], *(sums[n] * factorials[n] for n in range(length - 1))]


def _powers(first: arb, ratio: arb, length: int) -> list[arb]:
    return list(accumulate(repeat(ratio, length - 1), mul, initial=first))
