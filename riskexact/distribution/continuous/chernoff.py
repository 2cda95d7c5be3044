"""Chernoff's bound on what a signed measure has beyond a point."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb, fmpq

from riskexact.arithmetic.rings import Balls
from riskexact.errors import LimitError

ROUGH = Balls(96)
Majorant = Callable[[arb], arb]
"""For a rate r, at least the integral of e^(rx) against |measure|; not finite where no bound is known."""

_SEARCH_STEPS = 32
_OCTAVES = 48.0


@dataclass(frozen=True)
class Beyond:
    """Upper bounds on the integrals of 1 and of |x| against |measure|, from `point` outward."""

    point: fmpq
    mass: arb
    moment: arb


def reach(majorant: Majorant, bits: int, scale: arb, direction: int = 1) -> Beyond:
    """A point with a mass of about 2^-bits to its right or, for direction -1, to its left.

    `scale` is any length of the measure's own size.
    """
    with ROUGH.active():

        def distance(rate: arb) -> arb:
            return (majorant(direction * rate).log() + bits * arb(2).log()) / rate

        rate = best_rate(distance, scale)
        if not distance(rate).is_finite():
            raise LimitError("no bound is known on the tail of this distribution")
        # A short mantissa keeps the later arithmetic on this point cheap.
        grain = power_of_two(1 / rate)
        point = grain * (distance(rate).upper().fmpq() / grain).ceil()
        return _bounds(majorant, direction * point, direction * rate)


def power_of_two(x: arb) -> fmpq:
    """A power of two within a factor of two of x > 0."""
    mantissa, exponent = x.upper().man_exp()
    return fmpq(2) ** (int(exponent) + mantissa.bit_length() - 1)


def _bounds(majorant: Majorant, point: fmpq, rate: arb) -> Beyond:
    """With u = rate (x - point) >= 0, 1 <= e^u and |x| <= |point| + u / |rate| <= (|point| + 1 / |rate|) e^u."""
    mass = majorant(rate) * (-rate * point).exp()
    return Beyond(point, mass.upper(), (mass * (abs(point) + 1 / abs(rate))).upper())


def best_rate(cost: Callable[[arb], arb], scale: arb) -> arb:
    """Every rate gives a valid bound, so this search for a good one needs no rigour."""

    def rate(octave: float) -> arb:
        return (arb(2.0**octave) / scale).mid()

    low, high = -_OCTAVES, _OCTAVES / 3
    for _ in range(_SEARCH_STEPS):
        left, right = (3 * low + 2 * high) / 5, (2 * low + 3 * high) / 5
        far = cost(rate(right))
        low, high = (left, high) if far.is_finite() and far < cost(rate(left)) else (low, right)
    return rate(low)
