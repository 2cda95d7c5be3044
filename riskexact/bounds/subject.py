"""An approximation, with the facts about it and its portfolio that bounds share."""

from collections.abc import Callable, Sequence
from functools import cached_property

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import signs
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import has_symbols
from riskexact.distribution.distribution import Distribution, measure_of, origin_of
from riskexact.distribution.measure import Measure
from riskexact.methods.exact import exact
from riskexact.methods.truncation import positive_part
from riskexact.model.grouping import Grouping, PolicyGroup, group_rows
from riskexact.model.severity import FiniteSeverity, Severity


class Subject:
    def __init__(self, approximation: Distribution, sibling: "Subject | None" = None) -> None:
        """A `sibling` is about the same portfolio, and shares what it has worked out."""
        if sibling is not None:
            self.grouping, self.truth = sibling.grouping, sibling.truth
        self.approximation = approximation
        self.origin = origin_of(approximation)
        self.measure = measure_of(approximation)

    @cached_property
    def grouping(self) -> Grouping:
        return group_rows(self.origin.portfolio)

    @cached_property
    def truth(self) -> Measure:
        """The exact distribution. A bound may use its moments, but is of no use if it needs its probabilities."""
        return measure_of(exact(self.origin.portfolio))

    @cached_property
    def truncation(self) -> tuple[str, int] | None:
        """The classical method and order that this approximation is, under whatever name it was made.

        Compound Poisson with rates q is Hipp's first order, and with rates q/p Kornya's. Dhaene and De Pril
        (1994), section 4.5.
        """
        method, order = self.origin.method, self.origin.order
        if method in ("de-pril", "kornya", "hipp") and order is not None:
            return method, order
        return {("poisson", 0): ("hipp", 1), ("poisson-odds", 0): ("kornya", 1)}.get((method, order or 0))

    @cached_property
    def is_symbolic(self) -> bool:
        """Whether a policy has a symbol in it. Conditions on symbols are then taken to hold."""
        groups = self.grouping.policies
        masses = [mass for g in groups if isinstance(g.severity, FiniteSeverity) for _, mass in g.severity.pairs]
        return any(map(has_symbols, masses)) or any(has_symbols(q) for group in groups for q in group.qs)

    @cached_property
    def every_q_below_half(self) -> bool:
        """For the probabilities of a positive claim."""
        return all(self._below_half(group) for group in self.grouping.policies)

    def sum_over_policies(self, ring: Ring, summand: Callable[[Element, Element], Element]) -> Element:
        """The sum of summand(q, mu), where q is the probability of a positive claim and mu its mean."""
        return ring.sum(sum_over_group(ring, group, summand) for group in self.grouping.policies)

    def _below_half(self, group: PolicyGroup[Severity]) -> bool:
        def excess(ring: Ring, indices: Sequence[int]) -> list[Element]:
            claims = group.positive_claims(ring)
            return [2 * claims[i] - 1 for i in indices]

        doubtful = [i for i, q in enumerate(group.qs) if not has_symbols(q) and not 2 * q < 1]
        if doubtful and self.is_symbolic:
            return False
        return all(outcome < 0 for outcome in signs(excess, doubtful))


def sum_over_group(ring: Ring, group: PolicyGroup[Severity], summand: Callable[[Element, Element], Element]) -> Element:
    mu = positive_part(group.severity).moment(ring, 1)
    return ring.sum(count * summand(q, mu) for q, count in zip(group.positive_claims(ring), group.counts, strict=True))
