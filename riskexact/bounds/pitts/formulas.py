"""The right-hand sides of Pitts (2004), section 6, each generic in its number type.

x_i is the law of a risk, a_i its factor, and h_i = x_i - a_i. Both are probability laws. The *norm* of h_i is
its l1 norm, and its *area* is the integral of the absolute value of its cdf.
"""

import math
from collections.abc import Iterable

from riskexact.arithmetic.generic import Element


def l1_bound(total_norm: Element, order: int) -> Element:
    """(sum of the norms)^(order+1) / (order+1)!: eq. 6.1 for order 0 and eq. 6.2 for order 1."""
    bound = total_norm
    for k in range(2, order + 2):
        bound = bound * total_norm / k
    return bound


def printed_stop_loss_bound(total_norm: Element) -> Element:
    """Remark 4 for order 1, read with the l1 norm. It is false: the error grows with the unit of money."""
    return l1_bound(total_norm, 1)


def weighted_stop_loss_bound(total_weighted_norm: Element) -> Element:
    """Remark 4 for order 1, read with the integral of (1 + t) |h_i|(dt) of section 5. `stop_loss_bound` implies it."""
    return l1_bound(total_weighted_norm, 1)


def stop_loss_bound(gaps: Iterable[tuple[int, Element, Element]], order: int) -> Element:
    """The correction of Remark 4, from (count, norm, area) for each kind of risk.

    It is the sum of the areas for order 0, and (1/4) sum_{i != j} area_i norm_j for order 1. For order 2 it is
    (1/12) sum area_i norm_j norm_k over distinct i, j and k.
    """
    # The coefficients of z^k and of e z^k in the product of (1 + z norm + e area). Nothing is subtracted.
    plain: list[Element] = [1] + [0] * order
    marked: list[Element] = [0] * (order + 1)
    for count, norm, area in gaps:
        powers = [math.prod([norm] * k) for k in range(order + 1)]
        own_plain = [math.comb(count, k) * power for k, power in enumerate(powers)]
        own_marked = [count * math.comb(count - 1, k) * power * area for k, power in enumerate(powers)]
        marked = [a + b for a, b in zip(_times(marked, own_plain), _times(plain, own_marked), strict=True)]
        plain = _times(plain, own_plain)
    return marked[order] / (2 * (order + 1)) if order else marked[0]


def _times(a: list[Element], b: list[Element]) -> list[Element]:
    return [sum(a[j] * b[k - j] for j in range(k + 1)) for k in range(len(a))]
