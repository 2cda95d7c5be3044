"""The law of one claim's amount."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number, Scalar, brief, plain_text, rational
from riskexact.errors import InputError
from riskexact.model.checks import combined, probability, require_total_one


class Severity(ABC):
    """A law on the amounts from 0 up, in money. It is hashable, and prints as a model file spells it."""

    @abstractmethod
    def moment(self, ring: Ring, k: int) -> Element:
        """E[X^k]."""


class LatticeSeverity(Severity):
    """A law on the multiples of `step`."""

    @property
    @abstractmethod
    def step(self) -> fmpq:
        """A common divisor of the amounts; 0 if the only amount is 0."""

    @property
    @abstractmethod
    def smallest(self) -> fmpq:
        """The least amount of positive probability."""

    @property
    @abstractmethod
    def largest(self) -> fmpq | None:
        """The greatest amount of positive probability, or None if there is no greatest."""

    @abstractmethod
    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        """The amounts of positive probability, ascending. An unbounded law needs `up_to`."""

    @abstractmethod
    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        """Those amounts, each with its probability."""

    def positive_mass(self, ring: Ring) -> Element:
        """P(X > 0)."""
        return 1 - ring.sum(mass for _, mass in self.atoms(ring, fmpq(0)))

    def given_positive(self) -> "LatticeSeverity":
        """The law of X given X > 0. Some amount must be positive."""
        return self if self.smallest > 0 else _GivenPositive(self)


@dataclass(frozen=True, eq=True)
class FiniteSeverity(LatticeSeverity):
    """Finitely many amounts, whose probabilities are exact and may be symbolic."""

    pairs: tuple[tuple[fmpq, Scalar], ...]

    @staticmethod
    def of(pairs: Iterable[tuple[Number, Number]]) -> "FiniteSeverity":
        """Check (amount, probability) pairs. The probabilities of a repeated amount add up."""
        masses: dict[fmpq, list[Scalar]] = {}
        for given, mass in pairs:
            amount = rational(given, "an amount")
            if amount < 0:
                raise InputError(f"an amount must not be negative, not {brief(amount)}")
            masses.setdefault(amount, []).append(probability(mass, f"the probability of amount {brief(amount)}"))
        merged = [(amount, combined(parts)) for amount, parts in sorted(masses.items())]
        require_total_one((mass for _, mass in merged), "the probabilities of the amounts")
        return FiniteSeverity(tuple(pair for pair in merged if pair[1] != 0))

    @cached_property
    def step(self) -> fmpq:
        return common_step(self.amounts())

    @property
    def smallest(self) -> fmpq:
        return self.pairs[0][0]

    @property
    def largest(self) -> fmpq:
        return self.pairs[-1][0]

    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        return [amount for amount, _ in self.pairs if up_to is None or amount <= up_to]

    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        return [(amount, ring(mass)) for amount, mass in self.pairs if up_to is None or amount <= up_to]

    def moment(self, ring: Ring, k: int) -> Element:
        return ring.sum(ring(amount**k) * mass for amount, mass in self.atoms(ring))

    def given_positive(self) -> "FiniteSeverity":
        if self.smallest > 0:
            return self
        weight = 1 / (1 - self.pairs[0][1])
        return FiniteSeverity(tuple((x, combined([mass, weight], product=True)) for x, mass in self.pairs[1:]))

    @cached_property
    def _hash(self) -> int:
        return hash(self.pairs)

    def __hash__(self) -> int:
        # A large book looks up its few severities once for each row.
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return FiniteSeverity, (self.pairs,)

    def __str__(self) -> str:
        if len(self.pairs) == 1:
            return plain_text(self.smallest)
        return " ".join(f"{plain_text(amount)}:{plain_text(mass)}" for amount, mass in self.pairs)


@dataclass(frozen=True)
class _GivenPositive(LatticeSeverity):
    whole: LatticeSeverity

    @property
    def step(self) -> fmpq:
        return self.whole.step

    @cached_property
    def smallest(self) -> fmpq:
        reach = self.step
        while not (amounts := self.amounts(reach)):
            reach *= 2
        return amounts[0]

    @property
    def largest(self) -> fmpq | None:
        return self.whole.largest

    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        return self.whole.amounts(up_to)[1:]

    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        total = self.whole.positive_mass(ring)
        return [(amount, mass / total) for amount, mass in self.whole.atoms(ring, up_to)[1:]]

    def moment(self, ring: Ring, k: int) -> Element:
        return self.whole.moment(ring, k) / self.whole.positive_mass(ring) if k else ring(1)

    def __str__(self) -> str:
        return f"{self.whole}, given that it is positive"


def fixed_amount(amount: fmpq) -> FiniteSeverity:
    return FiniteSeverity(((amount, fmpq(1)),))


def common_step(amounts: Iterable[fmpq]) -> fmpq:
    """The greatest common divisor of some amounts; 0 if all are 0."""
    return reduce(fmpq.gcd, amounts, fmpq(0))
