"""A few risks with very large amounts, taken out of a generating function and added back atom by atom.

They would make the lattice far too long for any engine, yet their own total takes few values. With b their law,
each quantity of the whole at s is the sum over a of b(a) times that quantity of the rest at s - a.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import accumulate
from typing import Protocol

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.generating import GeneratingFunction, Leaf, Product
from riskexact.distribution.moments import moment_series
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import claim_range, span
from riskexact.model.severity import FiniteSeverity
from riskexact.series.power_series import PowerSeries

Atoms = dict[int, Element]

_MOST_ATOMS = 1 << 18
# One value costs a product for each atom that the rest can bridge; an engine pays for each step of the amounts.
_STEPS_PER_ATOM = 100


class Rest(Protocol):
    def values(self, ring: Ring, quantity: Quantity, amounts: Sequence[fmpq]) -> list[Element]: ...
    def support(self) -> tuple[fmpq, fmpq | float]: ...
    def mass(self, ring: Ring) -> Element: ...
    def mean(self, ring: Ring) -> Element: ...


class LargeClaims:
    def __init__(self, function: GeneratingFunction, measure_of: Callable[[GeneratingFunction], Rest]) -> None:
        self._step, self._measure_of = function.step, measure_of
        self._parts = function.parts if isinstance(function, Product) else (function,)
        leaves = [part for part in self._parts if isinstance(part, Leaf) and self._smallest(part) >= _STEPS_PER_ATOM]
        self._candidates = sorted(leaves, key=self._smallest, reverse=True)
        self._rests: dict[int, Rest] = {}
        self._kept: tuple[tuple[Ring, int], float, _Table] | None = None

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element] | None:
        """The values as an engine gives them, or None if nothing is worth taking out."""
        if not (taken := self._how_many(max(points))):
            return None
        table, rest = self._table(ring, taken, max(points)), self._rest(taken)
        first, last = (end if isinstance(end, float) else int(end / self._step) for end in rest.support())
        # Atoms outside these leave the rest wholly on one side of s, where only its totals matter.
        spans = [(bisect_left(table.points, s - last), bisect_right(table.points, s - first)) for s in points]
        gaps = sorted({s - a for s, (low, high) in zip(points, spans, strict=True) for a in table.points[low:high]})
        inner = dict(zip(gaps, rest.values(ring, quantity, [gap * self._step for gap in gaps]), strict=True))
        results = []
        for s, (low, high) in zip(points, spans, strict=True):
            total = ring.sum(table.masses[i] * inner[s - table.points[i]] for i in range(low, high))
            if quantity is Quantity.CDF and low:
                total += table.below[low] * rest.mass(ring)
            elif quantity is Quantity.SF:
                total += table.above[high] * rest.mass(ring)
            elif quantity is Quantity.STOP_LOSS:
                excess = table.moment_above[high] - s * table.above[high]
                total = (total + table.above[high] * rest.mean(ring)) / ring(self._step) + excess * rest.mass(ring)
            results.append(total)
        return results

    def _smallest(self, leaf: Leaf) -> int:
        """The least positive amount in steps; 0 for a leaf whose atoms cannot be listed."""
        severity = leaf.severity
        if not isinstance(severity, FiniteSeverity) or severity.largest == 0:
            return 0
        if severity.smallest == 0 and claim_range(leaf)[1] is None:
            return 0
        return int(next(amount for amount in severity.amounts() if amount > 0) / self._step)

    def _most_claims(self, leaf: Leaf, reach: int) -> int:
        most = claim_range(leaf)[1]
        return reach // self._smallest(leaf) if most is None else most

    def _how_many(self, reach: int) -> int:
        """The most candidates that can be taken out with profit, largest first."""
        best, atoms, amounts, extent, is_finite = 0, 1, 0, 0, True
        for taken, leaf in enumerate(self._candidates, 1):
            kinds, claims = len(leaf.lattice_severity.amounts()), min(self._most_claims(leaf, reach), _MOST_ATOMS)
            atoms, amounts = atoms * math.comb(claims + kinds, kinds), amounts + kinds
            extent += claims * self._smallest(leaf)
            is_finite = is_finite and claim_range(leaf)[1] is not None
            within = math.comb(min(reach // self._smallest(leaf), _MOST_ATOMS) + amounts, amounts)
            count = atoms if is_finite else min(atoms, within)
            if count > _MOST_ATOMS or claims * count > 16 * _MOST_ATOMS:
                break
            # Taking out claims that are hardly larger than those left would only lengthen the work.
            following = self._candidates[taken : taken + 1]
            if following and self._smallest(leaf) < 4 * self._smallest(following[0]):
                continue
            rest = Product(self._others(taken))
            last = span(rest).last
            width = math.inf if last is None else int(last * rest.step / self._step)
            bridged = count if width >= extent else max(1, count * width / extent)
            if bridged * _STEPS_PER_ATOM <= self._smallest(leaf):
                best = taken
        return best

    def _others(self, taken: int) -> list[GeneratingFunction]:
        large = set(map(id, self._candidates[:taken]))
        return [part for part in self._parts if id(part) not in large]

    def _rest(self, taken: int) -> Rest:
        if taken not in self._rests:
            self._rests[taken] = self._measure_of(Product(self._others(taken)))
        return self._rests[taken]

    def _table(self, ring: Ring, taken: int, reach: int) -> "_Table":
        if self._kept is None or self._kept[0] != (ring, taken) or self._kept[1] < reach:
            leaves = self._candidates[:taken]
            limit = math.inf if all(claim_range(leaf)[1] is not None for leaf in leaves) else reach
            atoms = reduce(
                lambda a, b: _convolve(a, b, limit), (self._atoms(ring, leaf, reach, limit) for leaf in leaves)
            )
            totals = None if limit == math.inf else lambda: self._totals(ring, leaves)
            self._kept = (ring, taken), limit, _Table(ring, atoms, totals)
        return self._kept[2]

    def _totals(self, ring: Ring, leaves: Sequence[Leaf]) -> tuple[Element, Element]:
        moments = moment_series(Product(leaves), ring, 2)
        return moments.element(0), moments.element(1) / ring(self._step)

    def _atoms(self, ring: Ring, leaf: Leaf, reach: int, limit: float) -> Atoms:
        """The sum over n of P(n claims) g^n."""
        length = self._most_claims(leaf, reach) + 1
        counts = leaf.at(ring, PowerSeries.of(ring, [ring(0), ring(1)], length))
        g = {int(amount / self._step): mass for amount, mass in leaf.lattice_severity.atoms(ring)}
        total: Atoms = {}
        power = {0: ring(1)}
        for n in range(length):
            weight = counts.element(n)
            total |= {a: total.get(a, 0) + weight * mass for a, mass in power.items() if not ring.is_zero(weight)}
            power = _convolve(power, g, limit)
        return total


class _Table:
    """Atoms in order, with the mass below each index, and the mass and moment from it up.

    `totals` is given if there are more atoms beyond these, whose mass and moment are then what is left over.
    """

    def __init__(self, ring: Ring, atoms: Atoms, totals: Callable[[], tuple[Element, Element]] | None) -> None:
        self._ring, self._totals = ring, totals
        self.points = sorted(atoms)
        self.masses = [atoms[a] for a in self.points]
        self.below = list(accumulate(self.masses, initial=ring(0)))

    @cached_property
    def above(self) -> list[Element]:
        return self._from_top(self.masses, 0)

    @cached_property
    def moment_above(self) -> list[Element]:
        return self._from_top([a * mass for a, mass in zip(self.points, self.masses, strict=True)], 1)

    def _from_top(self, terms: list[Element], power: int) -> list[Element]:
        beyond = self._ring(0) if self._totals is None else self._totals()[power] - self._ring.sum(terms)
        return list(accumulate(reversed(terms), initial=beyond))[::-1]


def _convolve(a: Atoms, b: Atoms, limit: float) -> Atoms:
    result: Atoms = defaultdict(int)
    for x, left in a.items():
        for y, right in b.items():
            if x + y <= limit:
                result[x + y] += left * right
    return result
