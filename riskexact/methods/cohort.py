"""Policies of one severity, each with the mean number of claims of the factor that stands for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Scalar
from riskexact.methods.truncation import positive_part
from riskexact.model.grouping import PolicyGroup
from riskexact.model.severity import Severity

Rate = Callable[[Element], Element]


@dataclass(eq=False)
class Cohort:
    """As in the papers, a claim of 0 is no claim: `claim`, `qs` and `means` are all about positive claims."""

    group: PolicyGroup[Severity]
    rate: Rate | Sequence[Scalar]
    """A function of the probability of a positive claim, or for each q a mean that counts claims of 0 too."""
    _qs: dict[Ring, list[Element]] = field(default_factory=dict, init=False)
    _means: dict[Ring, list[Element]] = field(default_factory=dict, init=False)

    @cached_property
    def claim(self) -> Severity:
        return positive_part(self.group.severity)

    @property
    def is_idle(self) -> bool:
        """Whether the factors never claim."""
        return not callable(self.rate) and all(rate == 0 for rate in self.rate)

    def qs(self, ring: Ring) -> list[Element]:
        if ring not in self._qs:
            with ring.active():
                self._qs[ring] = self.group.positive_claims(ring)
        return self._qs[ring]

    def means(self, ring: Ring) -> list[Element]:
        if ring not in self._means:
            with ring.active():
                if callable(self.rate):
                    self._means[ring] = list(map(self.rate, self.qs(ring)))
                else:
                    thinned = PolicyGroup(self.group.severity, tuple(self.rate), self.group.counts)
                    self._means[ring] = thinned.positive_claims(ring)
        return self._means[ring]

    def single(self, index: int) -> "Cohort":
        """One policy, with the q at that index."""
        group = PolicyGroup(self.group.severity, (self.group.qs[index],), (1,))
        return Cohort(group, self.rate if callable(self.rate) else [self.rate[index]])
