"""The pieces of the `fourier` bound, each generic in its number type.

g is the characteristic function of a positive claim, d = |1 - g|, and r the order. The log of one policy's
characteristic function differs from its truncation by at most weight(q, r) d^power / (1 - q d).
"""

from collections.abc import Callable
from typing import NamedTuple

from riskexact.arithmetic.generic import Element


def damping_rate(q: Element) -> Element:
    """p q, as |p + q g| <= exp(-p q (1 - Re g))."""
    return q * (1 - q)


def hipp_weight(q: Element, r: Element) -> Element:
    """q^(r+1) / (r+1), which goes with d^(r+1)."""
    return q ** (r + 1) / (r + 1)


def kornya_weight(q: Element, r: Element) -> Element:
    """p (q/p)^(r+1), which goes with d."""
    return q * (q / (1 - q)) ** r


class Remainder(NamedTuple):
    weight: Callable[[Element, Element], Element]
    power: Callable[[int], int]


REMAINDERS = {"hipp": Remainder(hipp_weight, lambda r: r + 1), "kornya": Remainder(kornya_weight, lambda r: 1)}


def pooled_weight(total: Element, moment: Element, largest: Element, d: Element) -> Element:
    """At least sum a / (1 - q d), from `total` = sum a, `moment` = sum a q and the largest q; equal for one q."""
    return total + moment * d / (1 - largest * d)


def kornya_ceiling(total: Element, largest: Element, r: Element) -> Element:
    """At least the sum of Table 2's epsilon for Kornya's method, from the sum of the weights and the largest q."""
    return total * (1 + 1 / (1 - 2 * largest)) / (r + 1)


def rescaled(error: Element, mass: Element) -> Element:
    """|1 - m| + m e: the Kolmogorov error of m times an approximation whose own error is e."""
    return abs(1 - mass) + mass * error
