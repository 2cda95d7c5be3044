"""A continuous law put on a lattice."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, Ring
from riskexact.arithmetic.scalars import plain_text
from riskexact.model.laws import Law, Limited
from riskexact.model.rounded_moments import MOST_CELLS, unlimited_moment
from riskexact.model.rounding_rule import Rule
from riskexact.model.severity import LatticeSeverity
from riskexact.progress import track

_CELLS_PER_BATCH = 1000


@dataclass(frozen=True)
class RoundedLaw(LatticeSeverity):
    """min(X, limit), moved onto the multiples of `unit` by a rule. Every multiple within its range has mass."""

    law: Law
    limit: fmpq | None
    unit: fmpq
    rule: Rule
    _masses: dict[Ring, list[Element]] = field(default_factory=dict, init=False, compare=False, repr=False)
    _moments: dict[tuple[Ring, int], Element] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def step(self) -> fmpq:
        return fmpq(0) if self.largest == 0 else self.unit

    @property
    def smallest(self) -> fmpq:
        return self.unit if self.rule is Rule.UP else fmpq(0)

    @cached_property
    def largest(self) -> fmpq | None:
        return None if self.limit is None else self.rule.shares(self.limit / self.unit)[-1][0] * self.unit

    def amounts(self, up_to: fmpq | None = None) -> list[fmpq]:
        return [j * self.unit for j in self._points(up_to)]

    def atoms(self, ring: Ring, up_to: fmpq | None = None) -> list[tuple[fmpq, Element]]:
        points = self._points(up_to)
        if ring == EXPRESSIONS:
            self._require_points(points.stop, limits.SYMBOLIC_LENGTH)
        masses = self._masses.get(ring, [])
        if len(masses) < points.stop:
            # A new list, so that another thread never sees one half made.
            masses = list(masses)
            for start in track(range(len(masses), points.stop, _CELLS_PER_BATCH), "Rounding a law"):
                masses += self._masses_at(ring, range(start, min(start + _CELLS_PER_BATCH, points.stop)))
            self._masses[ring] = masses
        return [(j * self.unit, masses[j]) for j in points]

    def positive_mass(self, ring: Ring) -> Element:
        """Taken from the tail, as 1 - P(0) would cancel for a coarse unit."""
        if self.rule is Rule.SPLIT:
            return Limited(self.law, self._capped(self.unit)).moment(ring, 1) / ring(self.unit)
        if self.largest == 0 or self.rule is Rule.UP:
            return ring(int(self.rule is Rule.UP))
        return self.law.partial_moments(ring, 0, [(1 - self.rule.offset) * self.unit, None])[0]

    def moment(self, ring: Ring, k: int) -> Element:
        if (ring, k) not in self._moments:
            self._moments[ring, k] = self._moment(ring, k)
        return self._moments[ring, k]

    def __reduce__(self) -> tuple[Any, ...]:
        return RoundedLaw, (self.law, self.limit, self.unit, self.rule)

    def __str__(self) -> str:
        return f"{self._unrounded}, {self.rule.phrase} {plain_text(self.unit)}"

    @property
    def _unrounded(self) -> Law | Limited:
        return self.law if self.limit is None else Limited(self.law, self.limit)

    def _moment(self, ring: Ring, k: int) -> Element:
        if k == 0:
            return ring(1)
        if k == 1 and self.rule is Rule.SPLIT:
            return self._unrounded.moment(ring, 1)
        if self.limit is None:
            return unlimited_moment(ring, self.law, self.unit, self.rule, k)
        return ring.sum(ring(amount**k) * mass for amount, mass in self.atoms(ring))

    def _points(self, up_to: fmpq | None) -> range:
        reach = min(end for end in (up_to, self.largest) if end is not None)
        stop = int((reach / self.unit).floor()) + 1
        self._require_points(stop, MOST_CELLS)
        return range(int(self.rule is Rule.UP), stop)

    def _require_points(self, count: int, most: int) -> None:
        limits.require_at_most(count, most, f"the number of points needed of '{self}'", "take a larger unit")

    def _capped(self, amount: fmpq) -> fmpq:
        return max(fmpq(0), amount if self.limit is None else min(amount, self.limit))

    def _masses_at(self, ring: Ring, points: range) -> list[Element]:
        """The mass that X brings from below the limit, and then that of the limit itself."""
        if self.rule is Rule.SPLIT:
            masses = self._split_masses(ring, points)
        else:
            edges = [self._capped((j - self.rule.offset) * self.unit) for j in range(points.start, points.stop + 1)]
            masses = self._cells(ring, 0, edges)
        if self.limit is not None:
            for j, share in self.rule.shares(self.limit / self.unit):
                if j in points:
                    masses[j - points.start] += ring(share) * self.law.partial_moments(ring, 0, [self.limit, None])[0]
        return masses

    def _split_masses(self, ring: Ring, points: range) -> list[Element]:
        """E[max(0, 1 - |X/unit - j|)]: the local matching of the mean. Gerber (1982)."""
        cells = range(points.start - 1, points.stop)
        edges = [self._capped(j * self.unit) for j in range(cells.start, cells.stop + 1)]
        chances, means = (self._cells(ring, k, edges) for k in (0, 1))
        raised = [mean / ring(self.unit) - j * chance for j, chance, mean in zip(cells, chances, means, strict=True)]
        return [raised[i] + (chances[i + 1] - raised[i + 1]) for i in range(len(points))]

    def _cells(self, ring: Ring, k: int, edges: list[fmpq]) -> list[Element]:
        """Partial moments, in which a cell that is empty gives an exact zero."""
        values = self.law.partial_moments(ring, k, edges)
        return [value if edges[i] < edges[i + 1] else ring(0) for i, value in enumerate(values)]
