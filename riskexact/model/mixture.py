"""The severity of a collective model: a claim from a policy chosen at random."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Scalar, plain_text
from riskexact.model.checks import combined
from riskexact.model.severity import FiniteSeverity, LatticeSeverity, Severity, common_step


@dataclass(frozen=True)
class Mixture(Severity):
    parts: tuple[tuple[Severity, Scalar], ...]
    """Each law with its positive weight. The weights sum to 1."""

    def moment(self, ring: Ring, k: int) -> Element:
        return ring.sum(ring(weight) * law.moment(ring, k) for law, weight in self.parts)

    def __str__(self) -> str:
        return " or ".join(f"{law} with probability {plain_text(weight)}" for law, weight in self.parts)


@dataclass(frozen=True)
class LatticeMixture(Mixture, LatticeSeverity):
    parts: tuple[tuple[LatticeSeverity, Scalar], ...]

    @cached_property
    def step(self) -> fmpq:
        return common_step(law.step for law, _ in self.parts)

    @cached_property
    def smallest(self) -> fmpq:
        return min(law.smallest for law, _ in self.parts)

    @cached_property
    def largest(self) -> fmpq | None:
        ends = [law.largest for law, _ in self.parts if law.largest is not None]
        return max(ends) if len(ends) == len(self.parts) else None

    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        return sorted({amount for law, _ in self.parts for amount in law.amounts(up_to)})

    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        masses: dict[fmpq, Element] = {}
        for law, weight in self.parts:
            for amount, mass in law.atoms(ring, up_to):
                masses[amount] = masses.get(amount, 0) + ring(weight) * mass
        return [(amount, masses[amount]) for amount in sorted(masses)]


def mixture(weighted: Iterable[tuple[Severity, Scalar]]) -> Severity:
    """One or more laws, mixed in proportion to their positive weights. Pitts (2004), eq. 1.1."""
    given = list(weighted)
    if len(given) == 1:
        return given[0][0]
    scale = 1 / combined(weight for _, weight in given)
    parts = [(law, combined([weight, scale], product=True)) for law, weight in given]
    on_lattice = [(law, weight) for law, weight in parts if isinstance(law, LatticeSeverity)]
    finite = [(law, weight) for law, weight in parts if isinstance(law, FiniteSeverity)]
    if len(finite) < len(parts):
        return LatticeMixture(tuple(on_lattice)) if len(on_lattice) == len(parts) else Mixture(tuple(parts))
    masses: dict[fmpq, list[Scalar]] = {}
    for law, weight in finite:
        for amount, mass in law.pairs:
            masses.setdefault(amount, []).append(combined([weight, mass], product=True))
    return FiniteSeverity(tuple((amount, combined(masses[amount])) for amount in sorted(masses)))
