"""The right-hand sides of Dhaene and Sundt (1997), sections 4 to 6, each generic in its number type.

The counting law p is approximated by q, or the severity h by k. `mu` is the mean of h, `premium` its stop-loss
premium at the retention x, and `mean_gap` the mean of p less that of q. e0 is an l1 distance, e1 one weighted
by the point, and eta a largest stop-loss gap. d(x) is the true stop-loss premium less the approximate one.
"""

import math
from collections.abc import Sequence

from flint import fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element


def convolution_l1(e0: Sequence[Element], true_norms: Sequence[Element], other_norms: Sequence[Element]) -> Element:
    """Eq. 4.1, from each factor's distance and two l1 norms. With no norm above 1 it is at most the sum of e0."""
    return sum(gap * math.prod(true_norms[:i]) * math.prod(other_norms[i + 1 :]) for i, gap in enumerate(e0))


def excess(mean: Element, at_zero: Element) -> Element:
    """A counting law's stop-loss premium at 1. Eqs. 6.4 and 6.9."""
    return mean + at_zero - 1


def bernoulli_gaps(pi: Element, q0: Element, q1: Element, mean: Element) -> tuple[Element, Element]:
    """e0 and e1 between the Bernoulli law with mean pi and any law q. With equal means both are eq. 6.2."""
    return abs(1 - pi - q0) + abs(pi - q1) + 1 - q0 - q1, abs(pi - q1) + mean - q1


def b_value(e0: Element, e1: Element, gap_at_zero: Element, mean_gap: Element, mass_gap: Element = 0) -> Element:
    """B(p, q) of Theorem 5.2. Each gap is p's value less q's."""
    return e1 - e0 + gap_at_zero + abs(gap_at_zero) + mean_gap - mass_gap


def upper_by_distances(mu: Element, premium: Element, b: Element, mean_gap: Element) -> Element:
    """At least d(x): eq. 5.2, and eq. 5.6 with equal means."""
    return (mu - premium) * b / 2 + premium * mean_gap


def upper_by_excess(mu: Element, premium: Element, excess_of_p: Element, mean_gap: Element) -> Element:
    """At least d(x): eq. 5.5, and eq. 5.7 with equal means.

    With p and q exchanged it gives the lower ends of eqs. 6.7, 6.10, 6.14, 6.19, 6.23, 6.26 and 6.29.
    """
    return (mu - premium) * excess_of_p + premium * mean_gap


def counting_eta(mu: Element, e1: Element, mean_gap: Element) -> Element:
    """Eq. 5.3, and eq. 5.8 with equal means."""
    return mu * (e1 + abs(mean_gap)) / 2


def equal_means_eta(mu: Element, e0: Element, e1: Element, gap_at_zero: Element) -> Element:
    """Eq. 5.9."""
    return mu * (e1 - e0 + 2 * abs(gap_at_zero)) / 2


def severity_error(mean_count: Element, distance: Element) -> Element:
    """Eq. 5.10 from e0(h, k), eq. 5.11 from eta(h, k), and eq. 5.16 from h's premium at the cap."""
    return mean_count * distance


def capped_count_eta(mu: Element, count_premium: Element) -> Element:
    """Eq. 5.15, from p's stop-loss premium at the cap."""
    return mu * count_premium


def bernoulli_l1(p1: Element, q1: Element) -> Element:
    """Eq. 6.5."""
    return 2 * (p1 - q1)


def bernoulli_eta(mu: Element, p0: Element, q0: Element) -> Element:
    """Eq. 6.6."""
    return mu * (q0 - p0)


def binomial_upper(mu: Element, premium: Element, t: Element, pi: Element) -> Element:
    """The upper end of eq. 6.10. The text we have subtracts (1 - pi)^t, which makes it false."""
    return (mu - premium) * excess(t * pi, generic.power(1 - pi, t))


def printed_binomial_upper(mu: Element, premium: Element, t: Element, pi: Element) -> Element:
    return (mu - premium) * (t * pi - generic.power(1 - pi, t) - 1)


def binomial_l1(t: Element, pi: Element, q0: Element, q1: Element) -> Element:
    """Eq. 6.13, where q is a t-fold convolution."""
    return 2 * (t * pi - q1 * generic.power(q0, _ratio(1, t) - 1))


def binomial_eta(mu: Element, t: Element, pi: Element, q0: Element) -> Element:
    """Eq. 6.15, where q is a t-fold convolution."""
    return t * mu * (pi + generic.power(q0, _ratio(1, t)) - 1)


def divisible_upper(mu: Element, mean: Element, at_zero: Element) -> Element:
    """Eq. 6.16: its upper end from p(0), and less its lower end from q(0). The latter is eq. 6.20 for a Poisson p."""
    return mu * (mean + generic.log(at_zero))


def poisson_l1(rate: Element, q0: Element, q1: Element) -> Element:
    """Eq. 6.18, where q is infinitely divisible."""
    return 2 * (rate - q1 / q0)


def binomial_negative_binomial_l1(t: Element, pi: Element, alpha: Element, rho: Element) -> Element:
    """Eq. 6.22."""
    return 2 * t * pi * (1 - generic.power(1 - rho, _ratio(alpha, t) + 1))


def binomial_negative_binomial_eta(mu: Element, t: Element, pi: Element, alpha: Element, rho: Element) -> Element:
    """Eq. 6.24."""
    return t * mu * (pi + generic.power(1 - rho, _ratio(alpha, t)) - 1)


def binomial_poisson_l1(t: Element, pi: Element) -> Element:
    """Eq. 6.25. With t = 1 it is one policy's share of eq. 6.31."""
    return -2 * t * pi * generic.expm1(-pi)


def binomial_poisson_eta(mu: Element, t: Element, pi: Element) -> Element:
    """Eq. 6.27. With t = 1 it is one policy's share of eq. 6.32."""
    return t * mu * (pi + generic.expm1(-pi))


def printed_individual_eta(mu: Element, pi: Element) -> Element:
    """One policy's share of eq. 6.32 in the text we have. It is negative, and so false."""
    return mu * (pi - generic.exp(-pi) - 1)


def poisson_negative_binomial_l1(alpha: Element, rho: Element) -> Element:
    """Eq. 6.28."""
    return 2 * alpha * rho * rho / (1 - rho)


def poisson_negative_binomial_eta(mu: Element, alpha: Element, rho: Element) -> Element:
    """Eq. 6.30."""
    return alpha * mu * (rho / (1 - rho) + generic.log(1 - rho))


def _ratio(above: Element, below: Element) -> Element:
    """A quotient that stays exact for two ints."""
    return fmpq(above, below) if isinstance(above, int) and isinstance(below, int) else above / below
