"""Named continuous laws for a claim's amount."""

import math
from dataclasses import dataclass

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import brief, plain_text, rational
from riskexact.errors import InputError
from riskexact.model.severity import Severity


@dataclass(frozen=True)
class Exponential(Severity):
    mean: fmpq

    def moment(self, ring: Ring, k: int) -> Element:
        return ring(math.factorial(k) * self.mean**k)

    def __str__(self) -> str:
        return f"exponential {plain_text(self.mean)}"


def named_law(text: str) -> Severity:
    """The law that text such as "exponential 5" names."""
    name, *parameters = text.lower().split()
    if name != "exponential" or len(parameters) != 1:
        raise InputError(f"an amount must be a number, amount:probability pairs or 'exponential MEAN', not {text!r}")
    if (mean := rational(parameters[0], "the mean")) <= 0:
        raise InputError(f"the mean must be positive, not {brief(mean)}")
    return Exponential(mean)
