"""Sums and products over a cohort whose policies each have a factor of their own."""

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, PowerOfPolynomial, Product, Sum
from riskexact.methods.cohort import Cohort
from riskexact.methods.corrections import weighted


def poisson_ratio_sum(cohort: Cohort, j: int) -> GeneratingFunction:
    """The sum of ((p + q g) exp(-rate (g - 1)))^j."""

    def term(index: int, count: int) -> GeneratingFunction:
        def policy(ring: Ring) -> list[Element]:
            return [1 - cohort.qs(ring)[index], cohort.qs(ring)[index]]

        def exponent(ring: Ring) -> list[Element]:
            return [j * cohort.means(ring)[index], -j * cohort.means(ring)[index]]

        above = PowerOfPolynomial(cohort.claim, CountPolynomial([0, 1], policy), fmpq(j), False)
        return weighted(count, [above, ExpOfPolynomial(cohort.claim, CountPolynomial([0, 1], exponent), False)])

    return Sum(term(index, count) for index, count in enumerate(cohort.group.counts))


def geometric_product(cohort: Cohort) -> GeneratingFunction:
    """The product of 1 / (1 + q - q g)."""
    group = cohort.group
    return Product(
        PowerOfPolynomial(group.severity, CountPolynomial.of({0: 1 + q, 1: -q}), fmpq(-count), True)
        for q, count in zip(group.qs, group.counts, strict=True)
    )
