"""Chernoff's bound on what lies beyond a point of the lattice, for signed functions too."""

from collections.abc import Callable

from flint import arb

from riskexact.arithmetic.rings import Balls
from riskexact.distribution.generating import GeneratingFunction, Leaf

_RING = Balls(96)
_SEARCH_STEPS = 24


def majorant(function: GeneratingFunction, log_rho: arb) -> arb:
    """At least sum |f(s)| rho^s, with s in steps of the lattice. Not finite if no bound is known."""

    def of_leaf(leaf: Leaf) -> arb:
        severity = leaf.lattice_severity
        if severity.largest is None:
            return arb.pos_inf()
        g = _RING.sum(mass * (log_rho * (amount / function.step)).exp() for amount, mass in severity.atoms(_RING))
        return leaf.majorant(_RING, g)

    with _RING.active():
        return arb(function.fold(of_leaf))


def tail_bound(function: GeneratingFunction, point: int, power: int = 0) -> arb:
    """An upper bound on the sum over s > point of (s - point)^power |f(s)|, for power 0 or 1.

    With M the majorant and rho > 1, it is M(rho) rho^-(point+1) for power 0. As x rho^-x <= 1 / (e log rho),
    it is M(rho) rho^-point / (e log rho) for power 1.
    """
    return _chernoff(function, point, power, 1)


def head_bound(function: GeneratingFunction, point: int, power: int = 0) -> arb:
    """An upper bound on the sum over s < point of (point - s)^power |f(s)|: `tail_bound` with rho < 1."""
    return _chernoff(function, point, power, -1) if point > 0 else arb(0)


def _chernoff(function: GeneratingFunction, point: int, power: int, direction: int) -> arb:
    def bound(log2_rate: float) -> arb:
        rate = arb(2.0**log2_rate)
        weight = (-rate).exp() if power == 0 else 1 / (arb.const_e() * rate)
        value = majorant(function, direction * rate) * (-direction * point * rate).exp() * weight
        return value.upper() if value.is_finite() else arb.pos_inf()

    # Beyond the scale that the largest amount sets, the majorant overflows.
    largest = max(leaf.lattice_severity.largest or 0 for leaf in function.leaves()) / function.step
    low = -16.0 - max(point, 1).bit_length()
    high = 12.0 - (int(largest.ceil()).bit_length() if direction > 0 else 0)
    with _RING.active():
        return _least(bound, low, max(low + 1, high))


def _least(bound: Callable[[float], arb], low: float, high: float) -> arb:
    """Every rho gives a valid bound, so this search for a good one needs no rigour."""
    for _ in range(_SEARCH_STEPS):
        left, right = (3 * low + 2 * high) / 5, (2 * low + 3 * high) / 5
        low, high = (left, high) if bound(right) < bound(left) else (low, right)
    return bound(low)
