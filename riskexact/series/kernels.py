"""Products, inverses, logs and exps of coefficient lists: by FLINT where it has the ring, else by recurrence.

Every list passed to one call has the same length, and so has the result. `inverse` and `log` need a constant
term of 1, `exp` and the inner series of `compose` one of 0.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from flint import arb_poly, arb_series, fmpq_poly, fmpq_series, fmpz, fmpz_poly

from riskexact import limits
from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Rationals, Ring

Coefficients = Sequence[Element]


class Kernel:
    """Schoolbook algorithms for any ring, in O(length * nonzero terms) operations."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring

    def multiply(self, a: Coefficients, b: Coefficients) -> list[Element]:
        terms = self._nonzero(a)
        return [self._convolve_at(terms, b, n) for n in range(len(a))]

    def inverse(self, a: Coefficients) -> list[Element]:
        terms = [(k, -c) for k, c in self._nonzero(a) if k]
        result = [self.ring(1)]
        for n in range(1, len(a)):
            result.append(self._convolve_at(terms, result, n))
        return result

    def exp(self, h: Coefficients) -> list[Element]:
        """s f(s) = sum_{x=1..s} x h(x) f(s-x). Dhaene and De Pril (1994), eq. 12."""
        terms = [(x, x * c) for x, c in self._nonzero(h)]
        f = [self.ring(1)]
        for s in range(1, len(h)):
            f.append(self.ring.tidy(self._convolve_at(terms, f, s) / s))
        return f

    def log(self, a: Coefficients) -> list[Element]:
        """u (log a)' = u a' / a."""
        slope = self.multiply([k * c for k, c in enumerate(a)], self.inverse(a))
        return [self.ring.tidy(c / max(k, 1)) for k, c in enumerate(slope)]

    def compose(self, outer: Coefficients, inner: Coefficients) -> list[Element]:
        result = [self.ring(0)] * len(outer)
        for k in range(max((k for k, _ in self._nonzero(outer)), default=0), -1, -1):
            result = [outer[k], *self.multiply(inner, result)[1:]]
        return result

    def _nonzero(self, a: Coefficients) -> list[tuple[int, Element]]:
        return [(k, c) for k, c in enumerate(a) if not self.ring.is_zero(c)]

    def _convolve_at(self, terms: list[tuple[int, Element]], other: Coefficients, n: int) -> Element:
        return self.ring.tidy(self.ring.sum(c * other[n - k] for k, c in terms if k <= n))

    def _padded(self, coefficients: list[Element], length: int) -> list[Element]:
        return coefficients[:length] + [self.ring(0)] * (length - len(coefficients))


class BallKernel(Kernel):
    def multiply(self, a: Coefficients, b: Coefficients) -> list[Element]:
        return self._padded((arb_poly(list(a)) * arb_poly(list(b))).truncate(len(a)).coeffs(), len(a))

    def inverse(self, a: Coefficients) -> list[Element]:
        return self._apply(arb_series.inv, a)

    def exp(self, h: Coefficients) -> list[Element]:
        return self._apply(arb_series.exp, h)

    def log(self, a: Coefficients) -> list[Element]:
        return self._apply(arb_series.log, a)

    def compose(self, outer: Coefficients, inner: Coefficients) -> list[Element]:
        return self._apply(arb_series.__call__, outer, inner)

    def _apply(self, function: Callable[..., Any], *arguments: Coefficients) -> list[Element]:
        length = len(arguments[0])
        series = [arb_series(list(a), prec=length) for a in arguments]
        return self._padded(_uncapped(function, series, length).coeffs(), length)


class RationalKernel(Kernel):
    _PILOT_GROWTH = 4
    _SHORTEST_PILOT = 16

    def multiply(self, a: Coefficients, b: Coefficients) -> list[Element]:
        left, right = _polynomial(a), _polynomial(b)
        _require_room(min(len(a), left.length() + right.length()) * (_height(left) + _height(right)))
        return self._padded(left.mul_low(right, len(a)).coeffs(), len(a))

    def inverse(self, a: Coefficients) -> list[Element]:
        return self._apply(fmpq_series.inv, a)

    def exp(self, h: Coefficients) -> list[Element]:
        return self._apply(fmpq_series.exp, h)

    def log(self, a: Coefficients) -> list[Element]:
        return self._apply(fmpq_series.log, a)

    def compose(self, outer: Coefficients, inner: Coefficients) -> list[Element]:
        return self._apply(fmpq_series.__call__, outer, inner)

    def _apply(self, function: Callable[..., Any], *arguments: Coefficients) -> list[Element]:
        """Shorter pilot runs come first: how their coefficients grow foretells the size of the result."""
        length = len(arguments[0])
        polynomials = [_polynomial(a) for a in arguments]
        lengths = [length]
        while lengths[-1] >= self._SHORTEST_PILOT * self._PILOT_GROWTH:
            lengths.append(lengths[-1] // self._PILOT_GROWTH)
        height = 0
        for run in reversed(lengths):
            series = [fmpq_series(p.numer().truncate(run), p.denom(), prec=run) for p in polynomials]
            result = _uncapped(function, series, run)
            numerator = fmpz_poly(result.numer().coeffs())
            earlier, height = height, max(numerator.height_bits(), result.denom().bit_length())
            growth = max(0, height - earlier) * (length - run) / run if earlier else 0
            if run < length:
                _require_room(length * (height + growth))
        return self._padded(result.coeffs(), length)


def kernel_for(ring: Ring) -> Kernel:
    if isinstance(ring, Balls):
        return BallKernel(ring)
    return RationalKernel(ring) if isinstance(ring, Rationals) else Kernel(ring)


def _uncapped(function: Callable[..., Any], arguments: list[Any], length: int) -> Any:
    # Code outside our lock can lower flint's cap at any moment, and flint would then cut the result short.
    while True:
        with flint_settings(series_length=length):
            result = function(*arguments)
        if result.prec >= length:
            return result


def _polynomial(a: Coefficients) -> fmpq_poly:
    # fmpq_poly(list) rescales the whole polynomial for each coefficient, which is quadratic.
    denominator = reduce(fmpz.lcm, (c.q for c in reversed(a)), fmpz(1))
    _require_room(denominator.bit_length() * sum(1 for c in a if c))
    return fmpq_poly(fmpz_poly([c.p * (denominator // c.q) if c else 0 for c in a]), denominator)


def _height(polynomial: fmpq_poly) -> int:
    return max(polynomial.numer().height_bits(), polynomial.denom().bit_length())


def _require_room(bits: float) -> None:
    limits.require_memory(bits, "the exact result", "ask for fewer values, or for digits instead")
