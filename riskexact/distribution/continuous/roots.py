"""Where a function changes sign. Newton's method only suggests a point: what is claimed of it is checked in balls."""

from collections.abc import Callable

from flint import arb, arb_poly, ctx, fmpq

from riskexact.arithmetic.generic import holds_zero
from riskexact.errors import PrecisionError

_NOISE_BITS = 24


def newton(value_and_slope: Callable[[arb], tuple[arb, arb]], low: arb, high: arb, tolerance: arb) -> arb:
    """An exact point between two others, near the zero of a function that rises between them."""
    x = ((low + high) / 2).mid()
    for _ in range(2 * ctx.prec):
        value, slope = value_and_slope(x)
        if abs(value) < tolerance or holds_zero(value):
            break
        low, high = (low, x) if value > 0 else (x, high)
        x = (x - value.mid() / slope.mid()).mid()
        if not low < x < high:
            x = ((low + high) / 2).mid()
    return x


def crossing(p: arb_poly, tolerance: arb) -> arb:
    """A point of [-1, 1] near the zero of a monotone polynomial."""
    rising = p if p(arb(1)).mid() > p(arb(-1)).mid() else -p
    slope = rising.derivative()
    return newton(lambda t: (rising(t), slope(t)), arb(-1), arb(1), tolerance)


def span(p: arb_poly) -> arb:
    """A ball that holds p(t) for every t in [-1, 1]."""
    return arb(p(arb(0, 1)))


def sign_cuts(p: arb_poly, tolerance: arb) -> tuple[list[fmpq], arb]:
    """Ascending points that cut [-1, 1] into parts, and an e such that on each part p >= -e or p <= e throughout.

    e is `tolerance`, unless rounding errors are larger. Multiple and clustered zeros need no care: halving
    stops wherever p is within e of 0.
    """
    noise = sum((c.rad() + abs(c) * arb(2) ** -ctx.prec for c in p.coeffs()), arb(0)) * 2**_NOISE_BITS
    if not noise.is_finite():
        raise PrecisionError("a density could not be enclosed")
    slack = tolerance.max(noise).upper()
    cuts: list[fmpq] = []
    current = 0
    pending = [(fmpq(0), fmpq(1))]
    while pending:
        centre, radius = pending.pop()
        parts = _signs(p(arb_poly([centre, radius])), slack)
        if parts is None:
            if radius.q.bit_length() > ctx.prec:
                raise PrecisionError("the sign of a density could not be settled")
            pending += [(centre + radius / 2, radius / 2), (centre - radius / 2, radius / 2)]
            continue
        for start, sign in parts:
            if sign * current < 0:
                cuts.append(centre + radius * start)
            current = sign or current
    return cuts, slack


def _signs(p: arb_poly, slack: arb) -> list[tuple[fmpq, int]] | None:
    """The start and the sign of each part of [-1, 1], where 0 stands for either sign; None if it must be halved."""
    values = [span(p)]
    is_monotone = not span(p.derivative()).contains(0)
    if is_monotone:
        values = [p(arb(-1)), p(arb(1))]
    above, below = all(v > -slack for v in values), all(v < slack for v in values)
    if above or below:
        return [(fmpq(-1), above - below)]
    if is_monotone and abs(p(zero := crossing(p, slack))) < slack:
        last = 1 if p[1] > 0 else -1
        return [(fmpq(-1), -last), (zero.fmpq(), last)]
    return None
