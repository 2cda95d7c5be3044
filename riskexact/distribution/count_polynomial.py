"""A polynomial in a severity's generating function g, whose coefficients can be had in any ring."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import Scalar

# The coefficients may take a pass over a million policies. At this precision one pass serves all usual requests.
_LEAST_BITS = 320


class CountPolynomial:
    """sum c(k) g^k over the ascending `powers`; `coefficients` gives the c(k) in that order, when first needed."""

    def __init__(self, powers: Iterable[int], coefficients: Callable[[Ring], Sequence[Element]]) -> None:
        self.powers = tuple(powers)
        self._coefficients = coefficients
        self._terms: dict[Ring, list[tuple[int, Element]]] = {}

    @staticmethod
    def of(coefficients: Mapping[int, Scalar]) -> "CountPolynomial":
        powers = sorted(k for k, c in coefficients.items() if c != 0) or [0]
        return CountPolynomial(powers, lambda ring: [ring(coefficients.get(k, 0)) for k in powers])

    def terms(self, ring: Ring) -> list[tuple[int, Element]]:
        if (known := self._terms.get(ring)) is not None:
            return known
        source = ring
        if isinstance(ring, Balls):
            finer = (other for other in self._terms if isinstance(other, Balls) and other.bits >= ring.bits)
            source = next(finer, None) or Balls(max(ring.bits, _LEAST_BITS))
        if source not in self._terms:
            with source.active():
                self._terms[source] = list(zip(self.powers, self._coefficients(source), strict=True))
        return self._terms.setdefault(ring, self._terms[source])

    def at(self, ring: Ring, g: Element) -> Element:
        """By Horner's rule, in the type of g."""
        total, reached = g * 0, self.powers[-1]
        for k, c in reversed(self.terms(ring)):
            total = _times_power(total, g, reached - k) + c
            reached = k
        return _times_power(total, g, reached)


def _times_power(x: Element, g: Element, k: int) -> Element:
    return x if k == 0 else x * (g if k == 1 else generic.power(g, k))
