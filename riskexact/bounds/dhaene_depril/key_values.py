"""One policy's share of epsilon(r) >= sum |t(x) - h(x)| and delta(r) >= sum x |t(x) - h(x)|, for 0 <= q < 1/2.

Dhaene and De Pril (1994), eqs. 16 and 39, and Table 2. mu is the mean claim. Each function is generic in its
number type, and `proofs/` holds it to what `derive` gets from the method's definition.
"""

from collections.abc import Callable
from typing import NamedTuple

from riskexact.arithmetic.generic import Element


def de_pril_epsilon(q: Element, r: Element) -> Element:
    """p / (p - q) (q/p)^(r+1) / (r+1). It is also the tau of Hipp (1986) and the gamma of Kornya (2007)."""
    p = 1 - q
    return p / (p - q) * (q / p) ** (r + 1) / (r + 1)


def kornya_epsilon(q: Element, r: Element) -> Element:
    """(p + p / (p - q)) (q/p)^(r+1) / (r+1)."""
    p = 1 - q
    return (p + p / (p - q)) * (q / p) ** (r + 1) / (r + 1)


def hipp_epsilon(q: Element, r: Element) -> Element:
    """(2q)^(r+1) / ((r+1) (p - q)). It is also the sigma of Hipp (1986) and the delta of Kornya (2007)."""
    return (2 * q) ** (r + 1) / ((r + 1) * (1 - 2 * q))


def de_pril_delta(q: Element, mu: Element, r: Element) -> Element:
    """mu p / (p - q) (q/p)^(r+1). Kornya's method has the same."""
    p = 1 - q
    return mu * p / (p - q) * (q / p) ** (r + 1)


def hipp_delta(q: Element, mu: Element, r: Element) -> Element:
    """mu (2q)^(r+1) / (2 (p - q))."""
    return mu * (2 * q) ** (r + 1) / (2 * (1 - 2 * q))


class KeyValues(NamedTuple):
    epsilon: Callable[[Element, Element], Element]
    delta: Callable[[Element, Element, Element], Element]


KEY_VALUES = {
    "de-pril": KeyValues(de_pril_epsilon, de_pril_delta),
    "kornya": KeyValues(kornya_epsilon, de_pril_delta),
    "hipp": KeyValues(hipp_epsilon, hipp_delta),
}
