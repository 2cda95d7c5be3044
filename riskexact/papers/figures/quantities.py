"""The answers of the public library as formulas, so that they can be combined and rounded to any place."""

import math
from collections.abc import Callable, Iterable
from functools import cache

from flint import arb

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import rational
from riskexact.bounds.collection import bounds
from riskexact.bounds.distance import distance
from riskexact.distribution.distribution import Distribution
from riskexact.errors import NotExactError

# The library adds guard bits of its own. Asked for this much less, it works at the precision of our ring.
_SPARE_BITS = 72


def answer(ask: Callable[[int], Certified], exactly: Callable[[], Element] | None = None) -> Formula:
    """`ask` takes a number of digits. `exactly` gives a closed form, which is needed only to settle a tie."""

    @cache
    def formula(ring: Ring) -> Element:
        if isinstance(ring, Balls):
            number = ask(int((ring.bits - _SPARE_BITS) * math.log10(2)))
            return arb(rational(number.lower)).union(arb(rational(number.upper)))
        if exactly is None:
            raise NotExactError("this quantity is known only by its digits")
        return ring(exactly())

    return formula


def values(distribution: Distribution, question: str, points: Iterable[int]) -> dict[int, Formula]:
    """The answers at some points to a question such as "cdf", computed together."""
    listed = list(points)
    together = cache(lambda digits: getattr(distribution, question)(listed, digits))

    def at(index: int) -> Formula:
        return answer(
            lambda digits: together(digits)[index], lambda: getattr(distribution.symbolic, question)(listed[index])
        )

    return {point: at(index) for index, point in enumerate(listed)}


def value(distribution: Distribution, question: str, point: int) -> Formula:
    return values(distribution, question, [point])[point]


def mean(distribution: Distribution) -> Formula:
    return answer(distribution.mean, distribution.symbolic.mean)


def errors(truth: Distribution, approximation: Distribution) -> dict[str, Formula]:
    """The true errors "l1" and "sup", which share their work."""
    gap = cache(lambda digits: distance(truth, approximation, digits))
    return {"l1": answer(lambda digits: gap(digits).l1), "sup": answer(lambda digits: gap(digits).kolmogorov)}


class BoundsOf:
    """The bounds on one approximation's error, before they are rounded upward."""

    def __init__(self, approximation: Distribution) -> None:
        self._bounds = cache(lambda digits: bounds(approximation, digits))
        self.epsilon = answer(lambda digits: self._bounds(digits).epsilon())

    def uniform(self, name: str) -> Formula:
        return answer(lambda digits: self._bounds(digits)[name].value)

    def at(self, name: str, point: int) -> Formula:
        """A bound on the error of the cdf at a point: half the width of its interval."""
        interval = cache(lambda digits: next(found for found in self._bounds(digits).cdf(point) if found.name == name))
        width = gap(answer(lambda digits: interval(digits).upper), answer(lambda digits: interval(digits).lower))
        return lambda ring: width(ring) / 2


def gap(a: Formula, b: Formula) -> Formula:
    return lambda ring: abs(a(ring) - b(ring))


def scaled(formula: Formula, times: int, over: int = 1) -> Formula:
    return lambda ring: formula(ring) * times / over
