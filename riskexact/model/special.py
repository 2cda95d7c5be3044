"""The special functions of the named laws, in any ring."""

import math

from flint import arb, fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.arithmetic.scalars import is_sympy
from riskexact.errors import NotExactError

# Past this shape, Arb's lower incomplete gamma function cancels by thousands of bits, or gives up.
_LARGE_SHAPE = 100
_FAR = 1000


def rising(x: fmpq, k: int) -> fmpq:
    """x (x + 1) ... (x + k - 1)."""
    return math.prod((x + j for j in range(k)), start=fmpq(1))


def gamma_probability(ring: Ring, shape: fmpq, x: fmpq, *, above: bool) -> Element:
    """P(G > x), or P(G <= x), for x > 0 and G gamma with scale 1: a regularised incomplete gamma function."""
    if ring == RATIONALS:
        raise NotExactError("the probabilities of a gamma or exponential law are not rational")
    if isinstance(ring, Balls):
        if not above and x < shape and shape > _LARGE_SHAPE:
            return _gamma_head(ring, shape, x)
        return _gamma_ball(ring, shape, x, above)
    a, z = ring(shape), ring(x)
    if ring == EXPRESSIONS:
        import sympy

        return (sympy.uppergamma if above else sympy.lowergamma)(a, z) / sympy.gamma(a)
    return z.context.gammainc(a, *((z, z.context.inf) if above else (0, z)), regularized=True)


def normal_tail(z: Element) -> Element:
    """P(Z > z) = erfc(z / sqrt 2) / 2, for a standard normal Z."""
    if isinstance(z, fmpq):
        raise NotExactError("the probabilities of a normal or lognormal law are not rational")
    if is_sympy(z):
        import sympy

        return sympy.erfc(z / sympy.sqrt(2)) / 2
    if isinstance(z, arb):
        x = z / generic.sqrt(arb(2))
        # Of a ball with a radius, Arb's erfc loses about x^2 / 2^27 bits. It falls, so its two ends enclose it.
        return (x.lower().erfc().union(x.upper().erfc()) if x > _FAR else x.erfc()) / 2
    return z.context.ncdf(-z)


def _gamma_head(ring: Balls, shape: fmpq, x: fmpq) -> arb:
    """With a = shape > x: x^a exp(-x) / Gamma(a+1) times the sum over n >= 0 of x^n / ((a+1) ... (a+n)).

    The ratios of the terms fall, so a geometric series bounds the rest.
    """
    with (finer := Balls(ring.bits + 64)).active():
        a, z, negligible = finer(shape), finer(x), arb(2) ** -finer.bits
        total, term, n = arb(0), arb(1), 0
        while not term < negligible:
            total, n = total + term, n + 1
            term *= z / (a + n)
        rest = term / (1 - z / (a + n + 1))
        return arb((total + arb(0, rest.abs_upper())) * (a * z.log() - z - (a + 1).lgamma()).exp())


def _gamma_ball(ring: Balls, shape: fmpq, x: fmpq, above: bool) -> arb:
    """Arb's series cancel for large arguments, by more bits than it adds itself, so add them here."""
    for doublings in range(6):
        with (finer := Balls((ring.bits + 32) << doublings)).active():
            value: arb = (arb.gamma_upper if above else arb.gamma_lower)(finer(x), finer(shape), regularized=1)
        if value.rel_accuracy_bits() >= ring.bits:
            break
    return value
