"""The right-hand sides of Hipp (1986), eqs. 2 to 10, each generic in its number type.

k is the order and mu the mean claim. One policy's tau, sigma and D are `de_pril_epsilon`, `hipp_epsilon` and
`de_pril_delta` of `key_values`. C(r) is the most mass that the compound Poisson law with rates p q / 2 has
in an interval [x, x + r).
"""

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element


def poisson_set_share(q: Element) -> Element:
    """q^2: one policy's share of eq. 2."""
    return q**2


def poisson_odds_set_share(q: Element) -> Element:
    """(q/p)^2 / 2: one policy's share of eq. 3, for q < 1."""
    return (q / (1 - q)) ** 2 / 2


def auxiliary_rate(q: Element) -> Element:
    """p q / 2: one policy's rate in the law whose concentration function is C."""
    return q * (1 - q) / 2


def poisson_cdf_weight(q: Element) -> Element:
    """5 q^2 / p: one policy's factor of C(mu) in eq. 4, for q < 1."""
    return 5 * q**2 / (1 - q)


def cdf_weight(share: Element) -> Element:
    """5 (e^(2 tau_i) - 1): one policy's factor of C((k+1) mu) in eqs. 7 and 8, and with sigma_i in eq. 9."""
    return 5 * generic.expm1(2 * share)


def printed_kornya_set(tau: Element) -> Element:
    """e^tau - 1: eq. 5 as printed. It holds for odd k and is false for even k."""
    return generic.expm1(tau)


def kornya_set(tau: Element, order: int) -> Element:
    """Eq. 5 for odd k, and its correction (e^(2 tau) - 1) / 2 for even k."""
    return printed_kornya_set(tau) if order % 2 else generic.expm1(2 * tau) / 2


def hipp_set(sigma: Element) -> Element:
    """e^sigma - 1: eq. 6."""
    return generic.expm1(sigma)


def printed_kornya_stop_loss(tau: Element, d: Element, premium: Element) -> Element:
    """(e^tau - 1) premium + e^tau D: eq. 10 as printed, at the true premium. It is unproved for even k."""
    return generic.expm1(tau) * premium + generic.exp(tau) * d


def kornya_stop_loss(tau: Element, d: Element, order: int) -> Element:
    """e^tau D for odd k, which implies eq. 10, and e^(2 tau) D for even k."""
    return generic.exp(tau if order % 2 else 2 * tau) * d
