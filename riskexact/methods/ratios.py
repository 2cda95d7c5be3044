"""Sums and products over a cohort whose policies each have a factor of their own, as one leaf each.

Such a leaf is a power series in y = g - 1 whose coefficients are power sums. A few terms, with a bound on the
rest, then serve for thousands of different q.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import add

from flint import acb, arb, arb_poly, fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import Leaf, policy_pgf, raised
from riskexact.distribution.power_sums import power_sums
from riskexact.methods.cohort import Cohort
from riskexact.model.severity import Severity
from riskexact.series.power_series import PowerSeries

_ROUGH = Balls(64)
# About this many steps of Horner's rule cost as much as one policy's own term.
_TERMS_PER_POLICY = 8
# Nearby requests share their terms.
_DEGREE_STEP = 16
_RADII_PER_UNIT = 4
_LARGEST_NORM = 1 << 30


@dataclass(eq=False)
class _OverCohort(Leaf):
    severity: Severity
    cohort: Cohort
    _known: dict[Ring, list[Element]] = field(default_factory=dict, init=False)
    _cuts: dict[tuple[Ring, int], tuple[arb_poly, arb] | None] = field(default_factory=dict, init=False)

    @cached_property
    def size(self) -> int:
        return sum(self.cohort.group.counts)

    @abstractmethod
    def _term(self, q: Element, mean: Element, g: Element) -> Element:
        """One policy's summand."""

    @abstractmethod
    def _coefficients(self, ring: Ring, degree: int) -> list[Element]:
        """Those of the sum, in powers of y."""

    @abstractmethod
    def _term_majorant(self, y: arb) -> arb:
        """For any policy, at least the sum of |c(n)| y^n over the coefficients of its summand."""

    @cached_property
    def _largest_mean(self) -> arb:
        with _ROUGH.active():
            return arb(generic.maximum(self.cohort.means(_ROUGH)).upper())

    def _sum(self, ring: Ring, g: Element) -> Element:
        y, is_series = g - 1, isinstance(g, PowerSeries)
        if is_series and y.is_plain and y.ring.is_zero(y[0]):
            return CountPolynomial(range(len(y)), lambda _: self._up_to(ring, len(y) - 1)).at(ring, y)
        if isinstance(ring, Balls) and (norm := ring.sum(map(abs, y.body)) if is_series else abs(y)) < _LARGEST_NORM:
            if (key := (ring, int((norm * _RADII_PER_UNIT).upper().ceil().fmpz()))) not in self._cuts:
                self._cuts[key] = self._cut(ring, arb(key[1]) / _RADII_PER_UNIT)
            if cut := self._cuts[key]:
                return _at_series(*cut, y) if is_series else _at_point(*cut, y)
        policies = zip(self.cohort.group.counts, self.cohort.qs(ring), self.cohort.means(ring), strict=True)
        return reduce(add, (self._term(q, mean, g) * count for count, q, mean in policies))

    def _up_to(self, ring: Ring, degree: int) -> list[Element]:
        if len(known := self._known.get(ring, [])) <= degree:
            known = self._known[ring] = self._coefficients(ring, degree)
        return known[: degree + 1]

    def _cut(self, ring: Balls, radius: arb) -> tuple[arb_poly, arb] | None:
        """The first terms, and a ball that holds the rest wherever |y| <= radius; None if too many are needed.

        The terms above degree n sum to at most c^-(n+1) times the majorant at c * radius, for any c >= 1.
        """
        choices = []
        for shift in 1, 2, 4, 8, 16:
            if (bound := self._term_majorant(radius * 2**shift)) < 2**ring.bits:
                needed = (ring.bits + float((bound + 1).log().upper()) / math.log(2)) / shift
                degree = _DEGREE_STEP * math.ceil(needed / _DEGREE_STEP)
                choices.append((degree, (self.size * bound / 2 ** (shift * (degree + 1))).upper()))
        best = min(choices, key=lambda choice: choice[0], default=None)
        if best is None or best[0] > _TERMS_PER_POLICY * len(self.cohort.group.qs):
            return None
        return arb_poly(self._up_to(ring, best[0])), arb(0, best[1])


@dataclass(eq=False)
class PoissonRatios(_OverCohort):
    """The sum of ((p + q g) exp(-rate (g - 1)))^power."""

    power: int
    nonnegative = False

    def at(self, ring: Ring, g: Element) -> Element:
        return self._sum(ring, g)

    def majorant(self, ring: Ring, g: arb) -> arb:
        return self.size * (g.max(1) * (self._largest_mean * (1 + g)).exp()) ** self.power

    def _term(self, q: Element, mean: Element, g: Element) -> Element:
        return raised(policy_pgf(q, g), self.power) * generic.exp((1 - g) * (mean * self.power))

    def _coefficients(self, ring: Ring, degree: int) -> list[Element]:
        if degree == 0:
            return [ring(self.size)]
        rates = [-self.power * mean for mean in self.cohort.means(ring)]
        totals = [ring(0)] * (degree + 1)
        weights: list[Element] = list(self.cohort.group.counts)
        for d in range(min(self.power, degree) + 1):
            for k, total in enumerate([ring.sum(weights), *power_sums(ring, rates, weights, degree - d)]):
                totals[d + k] += total * ring(fmpq(math.comb(self.power, d), math.factorial(k)))
            weights = [weight * q for weight, q in zip(weights, self.cohort.qs(ring), strict=True)]
        return totals

    def _term_majorant(self, y: arb) -> arb:
        return ((1 + y) * (self._largest_mean * y).exp()) ** self.power


class GeometricProduct(_OverCohort):
    """The product of 1 / (1 + q - q g), as the exp of the sum of the logs."""

    nonnegative = True

    def at(self, ring: Ring, g: Element) -> Element:
        return generic.exp(self._sum(ring, g))

    def majorant(self, ring: Ring, g: arb) -> arb:
        return arb(self.at(ring, g)) if self._largest_mean * (g - 1) < 1 else arb.pos_inf()

    def decay_rate(self, ring: Ring, g: arb) -> arb:
        """Its log is a series in g with no negative coefficient past the constant; that of g is sum q / (1 + q)."""
        return arb(g * self._up_to(ring, 1)[1] / (1 + self._largest_mean))

    def _term(self, q: Element, mean: Element, g: Element) -> Element:
        return -generic.log((1 - g) * q + 1)

    def _coefficients(self, ring: Ring, degree: int) -> list[Element]:
        sums = power_sums(ring, self.cohort.qs(ring), self.cohort.group.counts, degree)
        return [ring(0), *(total / k for k, total in enumerate(sums, 1))]

    def _term_majorant(self, y: arb) -> arb:
        return -(1 - self._largest_mean * y).log()


def _at_point(terms: arb_poly, rest: arb, y: Element) -> Element:
    value: Element = terms(y)
    return value + (rest if isinstance(y, arb) else acb(rest, rest))


def _at_series(terms: arb_poly, rest: arb, y: PowerSeries) -> PowerSeries:
    """Horner's rule on polynomials, which are far shorter than the series. The norm of y is its l1 norm."""
    inner, total = arb_poly(list(y.body)), arb_poly([])
    for c in reversed(terms.coeffs()):
        total = (total * inner).truncate(len(y)) + c
    return PowerSeries(y.ring, tuple(c + rest for c in PowerSeries.of(y.ring, total.coeffs(), len(y)).body))
