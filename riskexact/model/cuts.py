"""A severity cut at an amount r: Dhaene and Sundt (1997), section 5E."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import plain_text
from riskexact.model.checks import combined
from riskexact.model.severity import FiniteSeverity, LatticeSeverity, common_step


def exceeds(severity: LatticeSeverity, limit: fmpq) -> bool:
    return severity.largest is None or severity.largest > limit


def mass_up_to(severity: LatticeSeverity, ring: Ring, limit: fmpq) -> Element:
    return ring.sum(mass for _, mass in severity.atoms(ring, limit))


def capped_at(severity: LatticeSeverity, limit: fmpq) -> LatticeSeverity:
    """The law of min(X, limit), where X can exceed the limit."""
    if isinstance(severity, FiniteSeverity):
        return FiniteSeverity.of((min(amount, limit), mass) for amount, mass in severity.pairs)
    return _Cut(severity, limit, is_capped=True)


def given_at_most(severity: LatticeSeverity, limit: fmpq) -> LatticeSeverity:
    """The law of X given X <= limit, where X can lie on both sides of the limit."""
    if isinstance(severity, FiniteSeverity):
        kept = [pair for pair in severity.pairs if pair[0] <= limit]
        scale = 1 / combined(mass for _, mass in kept)
        return FiniteSeverity(tuple((amount, combined([mass, scale], product=True)) for amount, mass in kept))
    return _Cut(severity, limit, is_capped=False)


@dataclass(frozen=True)
class _Cut(LatticeSeverity):
    """The mass above the limit is moved onto it, or else spread over the rest in proportion."""

    whole: LatticeSeverity
    limit: fmpq
    is_capped: bool

    @cached_property
    def _amounts(self) -> list[fmpq]:
        amounts = self.whole.amounts(self.limit)
        return [*(amount for amount in amounts if amount < self.limit), self.limit] if self.is_capped else amounts

    @cached_property
    def step(self) -> fmpq:
        return common_step(self._amounts)

    @property
    def smallest(self) -> fmpq:
        return self._amounts[0]

    @property
    def largest(self) -> fmpq:
        return self._amounts[-1]

    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        return [amount for amount in self._amounts if up_to is None or amount <= up_to]

    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        kept = [atom for atom in self.whole.atoms(ring, self.limit) if atom[0] < self.limit or not self.is_capped]
        total = ring.sum(mass for _, mass in kept)
        atoms = [*kept, (self.limit, 1 - total)] if self.is_capped else [(x, mass / total) for x, mass in kept]
        return [atom for atom in atoms if up_to is None or atom[0] <= up_to]

    def moment(self, ring: Ring, k: int) -> Element:
        return ring.sum(ring(amount**k) * mass for amount, mass in self.atoms(ring)) if k else ring(1)

    def __str__(self) -> str:
        return f"{self.whole}, {'capped at' if self.is_capped else 'given that it is at most'} {plain_text(self.limit)}"
