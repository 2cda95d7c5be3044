"""One comparison between two rationals or balls, and what can be said of it with certainty."""

from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Literal, NamedTuple

from flint import arb, fmpq

from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls
from riskexact.arithmetic.rounding import Rounding
from riskexact.arithmetic.scalars import plain_text

RING = Balls(256)
"""Active while any statement is checked."""
TIE_DIGITS = 40
_SHOWN_DIGITS = 6
_OPPOSITE = {"<": ">=", "<=": ">", "=": "!="}


class Outcome(Enum):
    EXACT = "exact"
    CERTIFIED = "certified"
    TIE = f"equal to within 1e-{TIE_DIGITS}"
    """Balls cannot show that two irrational numbers are equal."""
    FALSE = "false"
    UNDECIDED = "undecided"


class Relation(NamedTuple):
    left: Element
    sign: Literal["<", "<=", "="]
    right: Element
    where: str = ""

    @property
    def outcome(self) -> Outcome:
        """A comparison of balls is true only if it holds for every number in them, so `FALSE` is certain."""
        gap = self.right - self.left
        holds, fails = {"<": (gap > 0, gap <= 0), "<=": (gap >= 0, gap < 0), "=": (gap == 0, gap != 0)}[self.sign]
        if fails:
            return Outcome.FALSE
        if holds:
            return Outcome.CERTIFIED if isinstance(gap, arb) else Outcome.EXACT
        return Outcome.TIE if self.sign != "<" and abs(gap) < arb(10) ** -TIE_DIGITS else Outcome.UNDECIDED

    @property
    def tightness(self) -> float:
        """How near an inequality between positive numbers comes to failing: left / right. For display only."""
        return float(self.left / self.right) if self.sign != "=" and self.left > 0 and self.right > 0 else 0

    @property
    def denial(self) -> str:
        return f"{shown(self.left)} {_OPPOSITE[self.sign]} {shown(self.right)}"


Relations = Iterator[Relation]


def at_most(left: Element, right: Element, where: str = "") -> Relation:
    return Relation(left, "<=", right, where)


def below(left: Element, right: Element, where: str = "") -> Relation:
    return Relation(left, "<", right, where)


def equal(left: Element, right: Element, where: str = "") -> Relation:
    return Relation(left, "=", right, where)


def ascending(*values: Element, where: str = "") -> Relations:
    """a <= b <= c ..."""
    return (at_most(values[i], values[i + 1], where) for i in range(len(values) - 1))


def termwise_equal(left: Iterable[Element], right: Iterable[Element], index: str = "x") -> Relations:
    return (equal(a, b, f"{index} = {i}") for i, (a, b) in enumerate(zip(left, right, strict=True)))


def shown(value: Element) -> str:
    """A short exact value in full, and any other correctly rounded, or else with its radius."""
    if isinstance(value, int | fmpq) and len(text := plain_text(value)) <= _SHOWN_DIGITS + 2:
        return text
    enclosure = Enclosure.of_ball(value) if isinstance(value, arb) else Enclosure(fmpq(value), fmpq(value))
    rounded = enclosure.to_digits(_SHOWN_DIGITS, Rounding.NEAREST)
    return str(value.str(_SHOWN_DIGITS, more=True) if rounded is None else rounded)
