"""A generating function's values at the live nodes of a plan."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from operator import add, mul

from flint import acb, arb

from riskexact.arithmetic.rings import Balls
from riskexact.distribution.clusters import disc
from riskexact.distribution.engines.fourier.log_polynomial import LeafLog, log_polynomial
from riskexact.distribution.engines.fourier.plan import Plan
from riskexact.distribution.engines.fourier.transform import Roots, transform, transform_cost
from riskexact.distribution.envelope import tilted_atoms
from riskexact.distribution.generating import (
    ExpOfPolynomial,
    GeneratingFunction,
    Leaf,
    PowerOfPolynomial,
    Product,
    Trials,
)
from riskexact.distribution.pairwise import pairwise
from riskexact.progress import track


@dataclass(frozen=True)
class _Column:
    """One value for each node."""

    values: list[acb]

    def __add__(self, other: "_Column") -> "_Column":
        return _Column(list(map(add, self.values, other.values)))

    def __mul__(self, other: "_Column") -> "_Column":
        return _Column(list(map(mul, self.values, other.values)))


class Sampler:
    """Its ring must be active. Each factor of the function is taken by itself, or through the sum of their logs."""

    def __init__(self, function: GeneratingFunction, plan: Plan, ring: Balls) -> None:
        self._function, self._plan, self._ring = function, plan, ring
        self._factors = function.parts if isinstance(function, Product) else (function,)
        self._bits = plan.tolerance.truncation + len(function.distinct_leaves).bit_length()

    def cost(self) -> float:
        logs, shared = self._logs
        return shared + sum(
            logs[place].cost if place in logs else sum(map(self._leaf_cost, factor.distinct_leaves))
            for place, factor in enumerate(self._factors)
        )

    def values(self, roots: Roots) -> list[acb]:
        logs, nodes = self._logs[0], self._plan.nodes.live
        others = [factor for place, factor in enumerate(self._factors) if place not in logs]
        uses = Counter(id(leaf) for factor in others for leaf in factor.leaves())
        kept: dict[int, _Column] = {}

        def of_leaf(leaf: Leaf) -> _Column:
            column = kept.pop(id(leaf), None) or _Column(self._leaf_values(leaf, roots))
            uses[id(leaf)] -= 1
            if uses[id(leaf)]:
                kept[id(leaf)] = column
            return column

        columns = (
            [pairwise((factor.fold(of_leaf) for factor in track(others, "Fourier transform")), mul)] if others else []
        )
        if logs:
            terms, remainder = log_polynomial(list(logs.values()), self._ring)
            error = disc(remainder, like=acb(0))
            columns.append(_Column([(value + error).exp() for value in transform(terms, roots, nodes)]))
        product: _Column = pairwise(columns, mul)
        return product.values

    def _leaf_values(self, leaf: Leaf, roots: Roots) -> list[acb]:
        ring, nodes = self._ring, self._plan.nodes.live
        atoms = tilted_atoms(self._function, leaf, ring, arb(self._plan.tilt))
        if list(atoms) == [0] and not isinstance(leaf, Trials):
            return [acb(leaf.at(ring, arb(1)))] * len(nodes)
        gs = transform(atoms, roots, nodes)
        return leaf.cluster.values(ring, gs, self._bits) if isinstance(leaf, Trials) else [leaf.at(ring, g) for g in gs]

    def _leaf_cost(self, leaf: Leaf) -> float:
        nodes, atoms = len(self._plan.nodes.live), self._function.atoms(leaf, self._ring)
        cost = transform_cost(len(atoms), atoms[-1][0], self._plan.size, nodes)
        if isinstance(leaf, Trials):
            chances = len(leaf.group.qs)
            return cost + nodes * min(1e-6 + 2e-7 * leaf.size, 6e-6 * chances, 2e-5) + 2e-6 * chances
        powers = len(leaf.polynomial.powers) if isinstance(leaf, ExpOfPolynomial | PowerOfPolynomial) else 1
        return cost + nodes * (4e-6 + 1.5e-6 * powers)

    @cached_property
    def _logs(self) -> tuple[dict[int, LeafLog], float]:
        """The factors, by place, that are quicker through their logs, and the cost that those share."""
        plan, logs, saved = self._plan, {}, 0.0
        for place, factor in enumerate(self._factors):
            if isinstance(factor, Leaf):
                log = LeafLog.of(self._function, factor, self._ring, arb(plan.tilt), self._bits)
                if log is not None and (saving := self._leaf_cost(factor) - log.cost) > 0:
                    logs[place], saved = log, saved + saving
        extent = max((log.degree * max(log.atoms) for log in logs.values()), default=0)
        terms = min(extent, sum(log.degree ** min(2, len(log.atoms)) * len(log.atoms) for log in logs.values()))
        shared = transform_cost(terms, extent, plan.size, len(plan.nodes.live)) + 2e-6 * len(plan.nodes.live)
        return (logs, shared) if saved > shared else ({}, 0.0)
