"""The factors a_i that the collective approximations put in place of the policies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from flint import fmpq, fmpq_poly

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Scalar
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import (
    ExpOfPolynomial,
    GeneratingFunction,
    Leaf,
    PowerOfPolynomial,
    Product,
    Sum,
    Trials,
)
from riskexact.distribution.power_sums import power_sums
from riskexact.methods.cohort import Cohort
from riskexact.methods.ratios import GeometricProduct, PoissonRatios
from riskexact.model.checks import combined
from riskexact.model.grouping import PolicyGroup
from riskexact.model.mixture import mixture
from riskexact.model.severity import Severity
from riskexact.series.power_series import PowerSeries

# Up to here separate leaves are the quicker, as the engines know more about them.
_FEW_POLICIES = 8


@dataclass(eq=False)
class Factors(ABC):
    """Compound laws of one family: a common one with the portfolio's severity, or one with each policy's own."""

    cohorts: Sequence[Cohort]
    is_common: bool
    family: ClassVar[str]

    @cached_property
    def size(self) -> int:
        """m, the number of policies."""
        return sum(sum(cohort.group.counts) for cohort in self.cohorts)

    def is_exact(self, order: int) -> bool:
        """A product of m factors is a polynomial of degree m in them, and so its own expansion of that order."""
        return self.size <= order

    @abstractmethod
    def common_power(self, k: int) -> GeneratingFunction:
        """a^k for the common factor a, for k >= 1."""

    @abstractmethod
    def individual_product(self, cohort: Cohort) -> GeneratingFunction:
        """The product of a cohort's own factors."""

    @abstractmethod
    def ratio_sum(self, cohort: Cohort, j: int) -> GeneratingFunction:
        """The sum of (x_i / a_i)^j over a cohort, with its own factors."""

    @staticmethod
    @abstractmethod
    def few_claims(mean: Element) -> tuple[Element, Element]:
        """The probabilities of 0 claims and of 1 in a factor with this mean number of claims."""

    def policy_sum(self, j: int) -> GeneratingFunction:
        """The sum of x_i^j over all policies."""
        return Sum(_in_powers_of_q(cohort, lambda y: (1 + y) ** j, j) for cohort in self.cohorts)

    @cached_property
    def _collective(self) -> tuple[Severity, Scalar]:
        """The severity of Pitts (2004), eq. 1.1, and the mean q of her eq. 1.2."""
        groups = [cohort.group for cohort in self.cohorts]
        expected = [combined(q * count for q, count in zip(g.qs, g.counts, strict=True)) for g in groups]
        return mixture(zip((g.severity for g in groups), expected, strict=True)), combined(expected) / self.size


class _CompoundPoisson(ExpOfPolynomial):
    """Its mass is 1 whatever the rate, which may be a sum of thousands of logs and slow to cancel exactly."""

    def at(self, ring: Ring, g: Element) -> Element:
        if isinstance(g, PowerSeries) and len(g) == 1 and g.ring.is_zero(g[0] - 1):
            return g
        return super().at(ring, g)


class PoissonFactors(Factors):
    """a_i = exp(rate_i (g_i - 1)), or the m-th root of their product. Pitts (2004), section 3.1."""

    family = "poisson"

    def common_power(self, k: int) -> GeneratingFunction:
        return Product(self._compound(cohort, fmpq(k, self.size)) for cohort in self.cohorts)

    def individual_product(self, cohort: Cohort) -> GeneratingFunction:
        return self._compound(cohort, fmpq(1))

    def ratio_sum(self, cohort: Cohort, j: int) -> GeneratingFunction:
        return PoissonRatios(cohort.claim, cohort, j)

    @staticmethod
    def few_claims(mean: Element) -> tuple[Element, Element]:
        return generic.exp(-mean), mean * generic.exp(-mean)

    @staticmethod
    def _compound(cohort: Cohort, share: fmpq) -> GeneratingFunction:
        def coefficients(ring: Ring) -> list[Element]:
            rate = ring(share) * power_sums(ring, cohort.means(ring), cohort.group.counts, 1)[0]
            return [-rate, rate]

        if cohort.is_idle:
            return Product([])
        return _CompoundPoisson(cohort.claim, CountPolynomial([0, 1], coefficients), True)


class BinomialFactors(Factors):
    """a = 1 - p + p g, with the mean p of the q. Pitts (2004), section 3.2. A policy's own factor is itself."""

    family = "binomial"

    def is_exact(self, order: int) -> bool:
        are_alike = len(self.cohorts) == 1 and len(set(self.cohorts[0].group.qs)) == 1
        return super().is_exact(order) or are_alike or not self.is_common

    def common_power(self, k: int) -> GeneratingFunction:
        severity, q = self._collective
        return Trials(PolicyGroup(severity, (q,), (k,)))

    def individual_product(self, cohort: Cohort) -> GeneratingFunction:
        return Trials(cohort.group)

    def ratio_sum(self, cohort: Cohort, j: int) -> GeneratingFunction:
        return _in_powers_of_q(cohort, lambda y: y**0, 0)

    @staticmethod
    def few_claims(mean: Element) -> tuple[Element, Element]:
        return 1 - mean, mean


class GeometricFactors(Factors):
    """a = 1 / (1 + p - p g), with the mean p of the q or with a policy's own q. Pitts (2004), section 3.3."""

    family = "negative-binomial"

    def common_power(self, k: int) -> GeneratingFunction:
        return self._power(*self._collective, k)

    def individual_product(self, cohort: Cohort) -> GeneratingFunction:
        group = cohort.group
        if len(group.qs) > _FEW_POLICIES:
            return GeometricProduct(cohort.claim, cohort)
        return Product(self._power(group.severity, q, n) for q, n in zip(group.qs, group.counts, strict=True))

    def ratio_sum(self, cohort: Cohort, j: int) -> GeneratingFunction:
        return _in_powers_of_q(cohort, lambda y: (1 - y**2) ** j, 2 * j)

    @staticmethod
    def few_claims(mean: Element) -> tuple[Element, Element]:
        return 1 / (1 + mean), mean / (1 + mean) ** 2

    @staticmethod
    def _power(severity: Severity, q: Scalar, k: int) -> Leaf:
        return PowerOfPolynomial(severity, CountPolynomial.of({0: 1 + q, 1: -q}), fmpq(-k), True)


def _in_powers_of_q(cohort: Cohort, polynomial: Callable[[Element], Element], degree: int) -> Leaf:
    """The sum of polynomial(q (g - 1)) over a cohort, which depends on the q only through their power sums."""

    def coefficients(ring: Ring) -> list[Element]:
        counts = cohort.group.counts
        sums = [ring(sum(counts)), *power_sums(ring, cohort.qs(ring), counts, degree)]
        totals = [ring(0)] * (degree + 1)
        for k, c in enumerate(polynomial(fmpq_poly([0, 1])).coeffs()):
            for power, ways in enumerate((fmpq_poly([-1, 1]) ** k).coeffs()):
                totals[power] += ring(c * ways) * sums[k]
        return totals

    return PowerOfPolynomial(cohort.claim, CountPolynomial(range(degree + 1), coefficients), fmpq(1), False)
