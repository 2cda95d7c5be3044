"""What a family of bounds says about an approximation.

A family is a function from a `Subject` to statements. It says nothing of a method that it is not about, and
gives an `Omitted` where it is about the method but a condition fails. Formulas are evaluated only on demand.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Ring
from riskexact.bounds.subject import Subject


class ErrorMeasure(StrEnum):
    L1 = "l1"
    KOLMOGOROV = "kolmogorov"
    SET = "set"
    STOP_LOSS = "stop_loss"
    WEIGHTED_L1 = "weighted_l1"


@dataclass(frozen=True)
class Uniform:
    """The error in `measure` is at most `formula`, in money where the measure has a unit.

    `name` is paper and equation, such as "kornya2007-1.12", and `source` the same as a citation. A formula
    with no closed form raises `NotExactError` in the exact rings.
    """

    name: str
    measure: ErrorMeasure
    source: str
    conditions: str
    formula: Formula
    most_digits: int | None = None
    """Set where the formula is only an upper estimate of the ideal bound, good to this many digits."""


@dataclass(frozen=True)
class Pointwise:
    """The true cdf, stop-loss premium or layer premium at an amount lies between two values.

    `ends(ring, amount, width)` gives them; the width is None except for a layer. Where a condition on the
    amount fails it raises `UndefinedError`.
    """

    name: str
    quantity: Literal["cdf", "stop_loss", "layer"]
    source: str
    conditions: str
    ends: Callable[[Ring, fmpq, fmpq | None], tuple[Element, Element]]


@dataclass(frozen=True)
class Omitted:
    name: str
    reason: str
    """The condition that fails, such as "it needs every q below 1/2"."""


Statement = Uniform | Pointwise | Omitted
Family = Callable[[Subject], Iterable[Statement]]
