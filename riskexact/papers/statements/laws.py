"""The library's distributions and their distances, as the numbers that statements compare."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import RATIONALS
from riskexact.bounds.distance import error_formulas
from riskexact.bounds.statement import ErrorMeasure
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError
from riskexact.methods.coefficients import scheme
from riskexact.methods.exact import exact
from riskexact.model.portfolio import Portfolio
from riskexact.papers.statements.relation import RING

POINTS = range(20)
"""The amounts at which a pointwise statement is tried."""
_AMOUNTS = [fmpq(s) for s in POINTS]
_MOST_EXACT_POINTS = 100


class Law:
    """A distribution at the `POINTS`."""

    def __init__(self, distribution: Distribution) -> None:
        self.distribution, self.measure = distribution, measure_of(distribution)

    @cached_property
    def pmf(self) -> list[Element]:
        """Exact, if it is rational and the support is short."""
        if self.measure.support()[1] <= _MOST_EXACT_POINTS:
            with suppress(NotExactError):
                return self.measure.values(RATIONALS, Quantity.PMF, _AMOUNTS)
        return self.measure.values(RING, Quantity.PMF, _AMOUNTS)

    @cached_property
    def cdf(self) -> list[Element]:
        return self.measure.values(RING, Quantity.CDF, _AMOUNTS)

    @cached_property
    def premium(self) -> list[Element]:
        return self.measure.values(RING, Quantity.STOP_LOSS, _AMOUNTS)

    @cached_property
    def log(self) -> list[Element]:
        """The coefficients of the log of the generating function: a ball, and then exact ones."""
        first, others = _AMOUNTS[:1], _AMOUNTS[1:]
        return self.measure.log_coefficients(RING, first) + self.measure.log_coefficients(RATIONALS, others)

    @cached_property
    def mass(self) -> Element:
        return self.measure.mass(RING)

    @cached_property
    def mean(self) -> Element:
        return self.measure.mean(RING)


class Gap:
    """The true distances between two laws, over their whole support."""

    def __init__(self, a: Law, b: Law) -> None:
        formulas = error_formulas(a.measure, b.measure)
        self.l1 = formulas[ErrorMeasure.L1](RING)
        self.set = formulas[ErrorMeasure.SET](RING)
        self.kolmogorov = formulas[ErrorMeasure.KOLMOGOROV](RING)
        self.stop_loss = formulas[ErrorMeasure.STOP_LOSS](RING)
        self.weighted_l1 = formulas[ErrorMeasure.WEIGHTED_L1](RING)


def exponential(h: Mapping[int, fmpq]) -> Law:
    """The coefficients of exp(sum h(x) u^x)."""
    return Law(scheme(Portfolio([]), h))


def unit_mass() -> Law:
    return Law(exact(Portfolio([])))


def infinite_sum(term: Callable[[int], Element], ratio: fmpq, first: int = 1) -> Element:
    """A ball around the sum of term(k) over k >= first, given that |term(k)| <= ratio^k and ratio < 1."""
    total, k, size = arb(0), first, arb(ratio) ** first
    negligible = arb(2) ** (-2 * RING.bits // 3)
    while not size < negligible:
        total, k, size = total + term(k), k + 1, size * ratio
    return total + arb(0, (size / (1 - ratio)).upper())
