"""The real roots of an irreducible integer polynomial of degree 2 or more, none of which is rational.

FLINT would find all complex roots, which takes minutes for (1 - q)**300 - 1/2.
"""

from functools import lru_cache
from itertools import pairwise

from flint import arb, fmpq, fmpz_poly

from riskexact.arithmetic.context import flint_settings

_SHIFT = fmpz_poly([1, 1])


@lru_cache(maxsize=256)
def root_intervals(coefficients: tuple[int, ...]) -> list[tuple[fmpq, fmpq]]:
    """An interval around each root, in increasing order, by bisection with Descartes's rule of signs."""
    degree, top = len(coefficients) - 1, coefficients[-1].bit_length()
    # Fujiwara's bound, 2 max |a_n/a_degree|**(1/(degree - n)), puts every root below 2**reach in size.
    reach = 2 + max(0, *((each.bit_length() - top + 1) // (degree - n) for n, each in enumerate(coefficients[:-1])))
    found = []
    for way in (1, -1):
        scaled = fmpz_poly([each * way**n << (reach * n) for n, each in enumerate(coefficients)])
        # Each polynomial has on 0..1 the roots that the original has from `start` to `start + width`.
        pending = [(scaled, fmpq(0), way * fmpq(2) ** reach)]
        while pending:
            polynomial, start, width = pending.pop()
            signs = [each > 0 for each in fmpz_poly(polynomial.coeffs()[::-1])(_SHIFT).coeffs() if each != 0]
            changes = sum(a != b for a, b in pairwise(signs))
            if changes == 1:
                found.append((min(start, start + width), max(start, start + width)))
            elif changes > 1:
                left = fmpz_poly([each << (degree - n) for n, each in enumerate(polynomial.coeffs())])
                left //= left.content()
                pending += [(left, start, width / 2), (left(_SHIFT), start + width / 2, width / 2)]
    return sorted(found)


@lru_cache(maxsize=1024)
def root_ball(coefficients: tuple[int, ...], index: int, bits: int) -> arb:
    """By quadratic interval refinement: the secant picks one of many cells, and exact signs confirm it."""
    polynomial = fmpz_poly(list(coefficients))
    low, high = root_intervals(coefficients)[index]
    at_low, at_high, step = polynomial(low), polynomial(high), 2
    while (high - low) * 2**bits > min(abs(low), abs(high)):
        cell = (high - low) / 2**step
        a = low + (2**step * at_low / (at_low - at_high)).floor() * cell
        at_a, at_b = polynomial(a), polynomial(a + cell)
        if (at_a > 0) != (at_b > 0):
            low, high, at_low, at_high, step = a, a + cell, at_a, at_b, min(2 * step, bits // 2)
        else:
            step = max(step // 2, 1)
            at_middle = polynomial(middle := (low + high) / 2)
            if (at_middle > 0) == (at_low > 0):
                low, at_low = middle, at_middle
            else:
                high, at_high = middle, at_middle
    with flint_settings(bits=bits):
        return arb(low).union(arb(high))
