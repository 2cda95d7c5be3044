"""The right-hand sides of Kornya (2007), section 1, each generic in its number type.

W_l is the supremum of |F(i) - F(i - l)| for the approximation F, and epsilon is the approximation's negative
mass: over i <= n for the bound at n, and over all i for the uniform one. A class is the policies whose largest
amount is l. One policy's delta and gamma are `hipp_epsilon` and `de_pril_epsilon` of `key_values`.
"""

from collections.abc import Sequence

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element


def hipp_width(delta: Element, widest: Element, epsilon: Element) -> Element:
    """(e^delta - 1) (W + 2 epsilon) / 4, with W at the largest l. Eqs. 1.6, 1.7, 1.14 and 1.15."""
    return generic.expm1(delta) * (widest + 2 * epsilon) / 4


def hipp_width_by_class(deltas: Sequence[Element], widths: Sequence[Element], epsilon: Element) -> Element:
    """(sum delta_l W_l + (e^delta - delta - 1) W + 2 (e^delta - 1) epsilon) / 4, for classes in ascending l.

    Eqs. 1.11, 1.12, 1.17 and 1.18.
    """
    delta = sum(deltas)
    growth = generic.expm1(delta)
    first_order = sum(share * width for share, width in zip(deltas, widths, strict=True))
    return (first_order + (growth - delta) * widths[-1] + 2 * growth * epsilon) / 4


def kornya_width(gamma: Element, widest: Element, epsilon: Element, order: Element) -> Element:
    """(K + 1) (e^(2 gamma) - 1) (W + 2 epsilon) / 2. Eqs. 1.21 and 1.22."""
    return 2 * (order + 1) * hipp_width(2 * gamma, widest, epsilon)


def kornya_width_by_class(
    gammas: Sequence[Element], widths: Sequence[Element], epsilon: Element, order: Element
) -> Element:
    """(K + 1) (sum 2 gamma_l W_l + (e^(2 gamma) - 2 gamma - 1) W + 2 (e^(2 gamma) - 1) epsilon) / 2.

    Eqs. 1.24 and 1.25. The text we have prints epsilon_n for epsilon in the latter.
    """
    return 2 * (order + 1) * hipp_width_by_class([2 * gamma for gamma in gammas], widths, epsilon)


def claim_count_share(q: Element) -> Element:
    """q^2 / p: one policy's share of the sum in eq. 1.28."""
    return q**2 / (1 - q)


def claim_count(pi: Element, total: Element, peak: Element) -> Element:
    """pi^2 / 8 times the sum of q^2 / p times `peak`. Eq. 1.28.

    `peak` is the largest probability of the Poisson law with mean L = sum p q / 2, which is at floor(L). The
    text we have prints a ceiling, with which the bound is false.
    """
    return pi**2 / 8 * total * peak


def de_pril_l1(gamma: Element) -> Element:
    """e^gamma - 1. Eq. 1.30."""
    return generic.expm1(gamma)


def poisson_excess_share(q: Element) -> Element:
    """e^-q - p: one policy's share of how far the compound Poisson cdf may be above the true one. Eqs. 1.32, 1.33."""
    return generic.expm1(-q) + q


def poisson_shortfall_share(q: Element) -> Element:
    """1 - (1 + q) e^-q: one policy's share of how far it may be below. Eq. 1.32."""
    return -generic.expm1(-q) - q * generic.exp(-q)
