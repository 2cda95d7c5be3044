"""The law of the total of a few risks with very large amounts, as a sparse table of atoms."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import accumulate

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.generating import Leaf, Product
from riskexact.distribution.moments import moment_series
from riskexact.distribution.support import claim_range
from riskexact.series.power_series import PowerSeries

Atoms = dict[int, Element]


def smallest_claim(leaf: Leaf, step: fmpq) -> int:
    """The least positive amount, in steps."""
    return int(next(amount for amount in leaf.lattice_severity.amounts() if amount > 0) / step)


def most_claims(leaf: Leaf, step: fmpq, limit: float) -> int:
    """The most claims that a total of at most `limit` steps can have. With no limit, the leaf must have a most."""
    most = claim_range(leaf)[1]
    if most is not None and (limit == math.inf or leaf.lattice_severity.smallest == 0):
        return most
    within = int(limit) // smallest_claim(leaf, step)
    return within if most is None else min(most, within)


class LargeLaw:
    """Atoms up to `limit` steps, in order, with the mass below each index, and the mass and moment from it up."""

    def __init__(self, ring: Ring, leaves: Sequence[Leaf], step: fmpq, limit: float) -> None:
        self._ring, self._leaves, self._step, self.limit = ring, leaves, step, limit
        atoms = reduce(self._convolved, map(self._atoms, leaves))
        self.points = sorted(atoms)
        self.masses = [atoms[a] for a in self.points]
        self.below = list(accumulate(self.masses, initial=ring(0)))

    @cached_property
    def above(self) -> list[Element]:
        return self._from_top(self.masses, 0)

    @cached_property
    def moment_above(self) -> list[Element]:
        return self._from_top([a * mass for a, mass in zip(self.points, self.masses, strict=True)], 1)

    @cached_property
    def variation(self) -> Element:
        """The sum of the listed masses' moduli."""
        return self._ring.sum(map(abs, self.masses))

    def _from_top(self, terms: list[Element], power: int) -> list[Element]:
        ring = self._ring
        beyond = ring(0)
        if self.limit != math.inf:
            whole = moment_series(Product(self._leaves), ring, 2).element(power) / ring(self._step**power)
            beyond = whole - ring.sum(terms)
        return list(accumulate(reversed(terms), initial=beyond))[::-1]

    def _atoms(self, leaf: Leaf) -> Atoms:
        """The sum over n of P(n claims) g^n."""
        ring, length = self._ring, most_claims(leaf, self._step, self.limit) + 1
        counts = leaf.at(ring, PowerSeries.of(ring, [ring(0), ring(1)], length))
        g = {int(amount / self._step): mass for amount, mass in leaf.lattice_severity.atoms(ring)}
        total: Atoms = {}
        power = {0: ring(1)}
        for n in range(length):
            weight = counts.element(n)
            total |= {a: total.get(a, 0) + weight * mass for a, mass in power.items() if not ring.is_zero(weight)}
            power = self._convolved(power, g)
        return total

    def _convolved(self, a: Atoms, b: Atoms) -> Atoms:
        result: Atoms = defaultdict(int)
        for y, right in b.items():
            for x, left in a.items():
                if x + y <= self.limit:
                    result[x + y] += left * right
        return result
