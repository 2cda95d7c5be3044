"""The four ways to move an amount onto the multiples of a unit."""

from enum import StrEnum
from typing import Any

from flint import fmpq

from riskexact.errors import InputError


class Rule(StrEnum):
    DOWN = "down"
    UP = "up"
    NEAREST = "nearest"
    SPLIT = "split"

    @staticmethod
    def named(name: Any) -> "Rule":
        if not isinstance(name, str) or name not in tuple(Rule):
            raise InputError(f"there is no rounding {name!r}: choose from {', '.join(Rule)}")
        return Rule(name)

    @property
    def offset(self) -> fmpq:
        """The amounts from j - offset to j + 1 - offset units go to j; or, if they are split, to j and j + 1."""
        return {Rule.UP: fmpq(1), Rule.NEAREST: fmpq(1, 2)}.get(self, fmpq(0))

    @property
    def phrase(self) -> str:
        """What is done to an amount, in words that the unit follows."""
        others = {Rule.NEAREST: "rounded to the nearest multiple of", Rule.SPLIT: "split between multiples of"}
        return others.get(self, f"rounded {self} to a multiple of")

    def shares(self, units: fmpq) -> list[tuple[int, fmpq]]:
        """Where an amount goes, ascending, and with what probabilities. An exact half goes up."""
        whole = int(units.ceil() if self is Rule.UP else (units + self.offset).floor())
        if self is Rule.SPLIT and (part := units - whole):
            return [(whole, 1 - part), (whole + 1, part)]
        return [(whole, fmpq(1))]
