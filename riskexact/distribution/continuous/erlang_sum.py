"""Weighted sums of Erlang laws with one scale."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, ctx, fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.sketch import Panel
from riskexact.distribution.quantity import Quantity
from riskexact.progress import track

# About a minute of Horner's rule.
_MOST_OPERATIONS = 400_000_000


class ErlangSum:
    """weights[n] times the law of n exponentials of mean `scale`, summed over n. Use it while its ring is active."""

    def __init__(self, ring: Ring, weights: Sequence[Element], scale: fmpq) -> None:
        self.ring, self.weights, self.scale = ring, list(weights), scale
        self._polynomials: dict[Quantity | None, arb_poly] = {}

    def at(self, quantity: Quantity | None, x: Element) -> Element:
        """The mean, over a Poisson number k with mean x / scale, of the same quantity of the weights at k.

        The density takes weights[k + 1] / scale. The cdf is for balls only, as its sum does not end.
        """
        y = x / self.ring(self.scale)
        if isinstance(y, arb):
            if quantity not in self._polynomials:
                self._polynomials[quantity] = arb_poly(_over_factorials(self.ring, self._sequence(quantity)))
            value = self._polynomials[quantity](y) * (-y).exp()
            return value + self._cdf_remainder(y) if quantity is Quantity.CDF else value
        terms = enumerate(_over_factorials(self.ring, self._sequence(quantity)))
        return self.ring.tidy(self.ring.sum(c * generic.power(y, k) for k, c in terms)) * generic.exp(-y)

    @cached_property
    def _cdf_length(self) -> int:
        return len(self.weights) + ctx.prec + 2 * math.isqrt(len(self.weights) * ctx.prec)

    @cached_property
    def _total(self) -> Element:
        return self.ring.sum(self.weights)

    def _cdf_remainder(self, y: arb) -> arb:
        """The later terms all have the weights' total, and P(Poisson >= k) <= e^(k - y) (y / k)^k for y < k."""
        k, mean = self._cdf_length, y.upper()
        chance = (k - mean).exp() * (mean / k) ** k if mean < k else arb(1)
        return arb(0, abs(self._total * chance).upper())

    def _sequence(self, quantity: Quantity | None) -> list[Element]:
        scale = self.ring(self.scale)
        if quantity is None:
            return [weight / scale for weight in self.weights[1:]]
        if quantity is Quantity.CDF:
            return list(accumulate([*self.weights, *[arb(0)] * (self._cdf_length - len(self.weights))]))
        tails = list(accumulate(self.weights[:0:-1]))
        return tails[::-1] if quantity is Quantity.SF else [scale * total for total in accumulate(tails)][::-1]


class ErlangDensity:
    """f(x) = exp(-y) P(y) / scale, with y = x / scale and P(y) = sum weights[k + 1] y^k / k!."""

    def __init__(self, weights: Sequence[arb], scale: fmpq, bits: int) -> None:
        self._weights, self._scale, self._bits = weights[1:], scale, bits

    @cached_property
    def _largest(self) -> arb:
        return max((abs(weight).upper() for weight in self._weights), default=arb(0))

    def modulus(self, centre: fmpq, radius: fmpq) -> arb:
        """|exp(-y) P(y)| <= max |weight| exp(|y| - Re y), and |y| - Re y = (Im y)^2 / (|y| + Re y).

        On a disc about c >= 0 of radius r that is at most 2r, and at most r^2 / (2 (c - r)) if c > r.
        """
        excess = 2 * radius if centre <= radius else min(2 * radius, radius**2 / (2 * (centre - radius)))
        return arb(self._largest * arb(excess / self._scale).exp() / self._scale)

    def taylor(self, panels: Sequence[Panel], terms: int) -> list[list[arb]]:
        """The derivative of exp(-y) P(y) is exp(-y) (P' - P), so coefficient k cancels by (2 radius / scale)^k / k!."""
        operations = len(panels) * terms * len(self._weights)
        limits.require_at_most(operations, _MOST_OPERATIONS, "the work for this density", "round the amounts to a unit")
        width = int((2 * max(radius for _, radius in panels) / self._scale).ceil())
        guard = 32 + (width ** (worst := min(width, terms)) // math.factorial(worst)).bit_length()
        with (ring := Balls(self._bits + guard)).active():
            polynomial = arb_poly(_over_factorials(ring, self._weights))
            ys = [ring(centre / self._scale) for centre, _ in panels]
            factors = [(-y).exp() / self._scale for y in ys]
            found: list[list[arb]] = [[] for _ in panels]
            for k in track(range(1, terms + 1), "Expanding a density"):
                for index, (_, radius) in enumerate(panels):
                    found[index].append(factors[index] * polynomial(ys[index]))
                    factors[index] *= radius / (self._scale * k)
                polynomial = polynomial.derivative() - polynomial
            return found


def _over_factorials(ring: Ring, sequence: Sequence[Element]) -> list[Element]:
    factorials = accumulate(range(1, len(sequence)), lambda product, k: product * k, initial=ring(1))
    return [value / factorial for value, factorial in zip(sequence, factorials, strict=False)]
