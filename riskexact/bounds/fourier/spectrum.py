"""Bounds on the characteristic functions of a portfolio's policies, over cells of 0 <= theta <= pi."""

from dataclasses import dataclass
from typing import NamedTuple

from flint import arb, fmpq

from riskexact.arithmetic.generic import maximum
from riskexact.arithmetic.rings import Balls
from riskexact.bounds.fourier.formulas import damping_rate
from riskexact.methods.truncation import positive_part
from riskexact.model.grouping import Grouping, PolicyGroup
from riskexact.model.severity import LatticeSeverity, Severity, common_step


class Cell(NamedTuple):
    """theta / pi from position / 2^depth to (position + 1) / 2^depth."""

    depth: int
    position: int

    def halves(self) -> tuple["Cell", "Cell"]:
        return Cell(self.depth + 1, 2 * self.position), Cell(self.depth + 1, 2 * self.position + 1)


class CellBounds(NamedTuple):
    """Exact numbers that hold at every theta of a cell."""

    damping: arb
    """At most the sum over the policies of p q (1 - Re g)."""
    distances: list[arb]
    """For each group, at least |1 - g| and at most 2."""
    sine: arb
    """At most sin(theta / 2)."""


@dataclass(frozen=True)
class Group:
    """The policies of one severity. Amounts are in steps, and q is the probability of a positive claim."""

    qs: list[arb]
    counts: tuple[int, ...]
    largest_q: arb
    rate: arb
    atoms: list[tuple[int, arb]]
    mean: arb


class Spectrum:
    """For every q below 1/2 and finitely many amounts. Cells are kept, as all methods and orders share them."""

    def __init__(self, grouping: Grouping) -> None:
        step = common_step(_claim(group).step for group in grouping.policies)
        # Enough bits to tell neighbouring turns of the largest amount apart, and every q from 1/2.
        turns = max(int(((_claim(group).largest or 0) / step).p) for group in grouping.policies)
        self.ring = Balls(64 * (2 + turns.bit_length() // 64))
        while True:
            with self.ring.active():
                self.groups = [_group(self.ring, group, step) for group in grouping.policies]
                if all(1 - 2 * group.largest_q > arb(2) ** (32 - self.ring.bits) for group in self.groups):
                    break
            self.ring = Balls(2 * self.ring.bits)
        self._amounts = {amount for group in self.groups for amount, _ in group.atoms}
        self._amounts_in_mixtures = {x for group in self.groups if len(group.atoms) > 1 for x, _ in group.atoms}
        self._cells: dict[Cell, CellBounds] = {}

    def over(self, cell: Cell) -> CellBounds:
        """Needs `ring` active."""
        if cell not in self._cells:
            self._cells[cell] = self._enclose(cell)
        return self._cells[cell]

    def _enclose(self, cell: Cell) -> CellBounds:
        """1 - e^(i x theta) = 2 sin^2(x theta / 2) - i sin(x theta), with no cancellation near theta = 0."""
        radius = arb(2) ** -(cell.depth + 2)
        half_angle = arb((2 * cell.position + 1) * radius, radius)
        halves = {x: (x * half_angle).sin_pi() for x in self._amounts}
        wholes = {x: (2 * x * half_angle).sin_pi() for x in self._amounts_in_mixtures}
        damping, distances = arb(0), []
        for group in self.groups:
            if len(group.atoms) == 1:
                sine = halves[group.atoms[0][0]]
                least, distance = sine.abs_lower() ** 2, 2 * sine.abs_upper()
            else:
                least = sum((mass * halves[x].abs_lower() ** 2 for x, mass in group.atoms), arb(0))
                real = 2 * sum((mass * halves[x].abs_upper() ** 2 for x, mass in group.atoms), arb(0))
                imaginary = sum((mass * wholes[x] for x, mass in group.atoms), arb(0)).abs_upper()
                distance = (real * real + imaginary * imaginary).sqrt().upper()
            damping += group.rate * least
            distances.append(distance if distance < 2 else arb(2))
        return CellBounds((2 * damping).lower(), distances, (2 * cell.position * radius).sin_pi().lower())


def _claim(group: PolicyGroup[Severity]) -> LatticeSeverity:
    claim = positive_part(group.severity)
    assert isinstance(claim, LatticeSeverity)
    return claim


def _group(ring: Balls, group: PolicyGroup[Severity], step: fmpq) -> Group:
    qs, claim = group.positive_claims(ring), _claim(group)
    rate = ring.sum(count * damping_rate(q) for q, count in zip(qs, group.counts, strict=True))
    atoms = [(int((amount / step).p), mass) for amount, mass in claim.atoms(ring)]
    return Group(qs, group.counts, maximum(qs).upper(), rate, atoms, claim.moment(ring, 1) / ring(step))
