"""Exact functions on finitely many whole numbers, as polynomials: a product is a convolution."""

from collections.abc import Iterable, Sequence
from itertools import product
from random import Random
from types import SimpleNamespace
from typing import Any

from flint import fmpq, fmpq_poly

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import plain_text, rational
from riskexact.papers.statements.laws import POINTS
from riskexact.series import norms

Function = fmpq_poly
U = fmpq_poly([0, 1])


class Case(SimpleNamespace):
    """Named values, which print as "f = (0, 1), r = 2"."""

    def __str__(self) -> str:
        return ", ".join(f"{name} = {spelled(value)}" for name, value in vars(self).items())


def spelled(value: Any) -> str:
    if isinstance(value, Function | list | tuple):
        return f"({', '.join(map(spelled, terms(value) if isinstance(value, Function) else value))})"
    return plain_text(value)


def function(*values: int | str) -> Function:
    return Function([rational(value) for value in values])


def terms(f: Function) -> list[Element]:
    return list(f.coeffs()) or [fmpq(0)]


def at_points(f: Function) -> list[Element]:
    return [f[s] for s in POINTS]


def convolution(factors: Iterable[Function]) -> Function:
    result = Function([1])
    for factor in factors:
        result *= factor
    return result


def absolute(f: Function) -> Function:
    return Function([abs(c) for c in terms(f)])


def norm(f: Function) -> Element:
    return norms.l1(terms(f))


def mass(f: Function) -> Element:
    return f(1)


def mean(f: Function) -> Element:
    return f.derivative()(1)


def premium(f: Function, x: int) -> Element:
    """The sum of (y - x) f(y) over y > x."""
    return mean(f.right_shift(x))


def premiums(f: Function) -> list[Element]:
    """At 0, 1, ..., up to where they have become 0."""
    return [premium(f, x) for x in range(f.length() + 1)]


def largest_premium(f: Function) -> Element:
    return max(map(abs, premiums(f)))


def random_law(random: Random, least: int = 0, most: int = 4) -> Function:
    """A probability law. It is often on one or two points, where most bounds are attained."""
    points = random.choices(range(least, most + 1), k=random.choice([1, 1, 2, 2, 3, 5]))
    return normed([(x, random.choice([1, 1, 2, 3, 9])) for x in points])


def normed(weights: Sequence[tuple[int, int]]) -> Function:
    return sum((weight * U**x for x, weight in weights), Function()) / sum(weight for _, weight in weights)


def random_signed(random: Random, least: int = 0, most: int = 4) -> Function:
    """A function that is not 0, and whose l1 norm is at most 1."""
    size = fmpq(random.choice([10, 10, 5, 9]), 10)
    return size * Function([random.choice([1, 1, -1]) * c for c in terms(random_law(random, least, most))])


def grid(**choices: Iterable[Any]) -> list[Case]:
    return [Case(**dict(zip(choices, values, strict=True))) for values in product(*choices.values())]
