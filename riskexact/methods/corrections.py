"""Pitts's corrections: the Taylor expansion of a product of m laws x_i about factors a_i.

Pitts (2004), eq. 3.1 for order 1, and Remark 3 for order 2. Products are convolutions.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

from riskexact.arithmetic.scalars import Number, integer
from riskexact.distribution.generating import GeneratingFunction, Product, Sum, constant
from riskexact.errors import InputError

FACTORS = ("common", "individual")
HIGHEST_CORRECTION = 2

Monomial = tuple[int, tuple[int, ...]]
"""(weight, (j, k, ...)) stands for weight * Y_j * Y_k * ..., where Y_j is the sum of (x_i / a_i)^j."""


def checked_correction(order: Number) -> int:
    if (whole := integer(order, "the order", least=0)) > HIGHEST_CORRECTION:
        raise InputError(f"the order of Pitts's correction must be 0, 1 or 2, not {whole}: hipp has higher orders")
    return whole


def checked_factors(name: str) -> str:
    if not isinstance(name, str) or name not in FACTORS:
        raise InputError(f"factors must be 'common' or 'individual', not {name!r}")
    return name


def multiplier(m: int, order: int) -> list[Monomial]:
    """order! times the ratio of the approximation to that of order 0, for order 1 or 2.

    With r_i = x_i / a_i - 1, that ratio is 1 + sum r_i, and for order 2 also the sum of r_i r_j over i < j.
    """
    if order == 1:
        return [(1 - m, ()), (1, (1,))]
    return [((m - 1) * (m - 2), ()), (4 - 2 * m, (1,)), (1, (1, 1)), (-1, (2,))]


def with_common_factor(
    power: Callable[[int], GeneratingFunction], sums: Callable[[int], GeneratingFunction], m: int, order: int
) -> GeneratingFunction:
    """The approximation for m > order, from power(k) = a^k and sums(j) = sum x_i^j. Eq. 3.3 for order 1."""
    if order == 0:
        return power(m)
    # A part that stands in several places is then valued once.
    power, sums = cache(power), cache(sums)
    terms = (
        weighted(weight, [*map(sums, js), *([power(order - sum(js))] if sum(js) < order else [])], order)
        for weight, js in multiplier(m, order)
    )
    return Product([power(m - order), Sum(terms)])


def with_individual_factors(
    product: GeneratingFunction, ratio_sums: Callable[[int], GeneratingFunction], m: int, order: int
) -> GeneratingFunction:
    """The approximation for m > order, from the product of the a_i and ratio_sums(j) = Y_j. Eq. 3.1 for order 1."""
    if order == 0:
        return product
    ratio_sums = cache(ratio_sums)
    terms = (weighted(weight, list(map(ratio_sums, js)), order) for weight, js in multiplier(m, order))
    return Product([product, Sum(terms)])


def weighted(weight: int, parts: Sequence[GeneratingFunction], order: int = 1) -> Product:
    """weight / order! times the product of the parts."""
    divisor = math.factorial(order)
    if weight == divisor:
        return Product(parts)
    return Product([constant(lambda ring: ring(weight) / divisor, positive=weight > 0), *parts])
