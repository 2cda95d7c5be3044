"""A portfolio arranged for computing: its policies gathered by severity."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Scalar
from riskexact.model.frequency import Binomial
from riskexact.model.policy import Compound
from riskexact.model.severity import LatticeSeverity, Severity

Law = TypeVar("Law", bound=Severity, covariant=True)


@dataclass(frozen=True, eq=False)
class PolicyGroup(Generic[Law]):
    """counts[i] policies that claim with probability qs[i] > 0, all with one severity. A q may occur twice."""

    severity: Law
    qs: tuple[Scalar, ...]
    counts: tuple[int, ...]

    def positive_claims(self, ring: Ring) -> list[Element]:
        """Each q times P(amount > 0): the papers' q, for whom a claim of 0 is no claim."""
        qs = [ring(q) for q in self.qs]
        if isinstance(self.severity, LatticeSeverity) and self.severity.smallest == 0:
            positive = self.severity.positive_mass(ring)
            return [q * positive for q in qs]
        return qs


@dataclass(frozen=True, eq=False)
class Grouping:
    """The rows that can claim a positive amount. A binomial row counts as its trials, each a policy."""

    policies: tuple[PolicyGroup[Severity], ...]
    others: tuple[Compound, ...]


def group_rows(rows: Iterable[Compound]) -> Grouping:
    # Rows read from a file share their parts, and identity is far quicker to look up than a rational's value.
    by_identity: dict[int, tuple[Severity, dict[int, int]]] = {}
    laws: dict[int, Binomial] = {}
    others = []
    for row in rows:
        law, severity = row.frequency, row.severity
        if type(law) is Binomial:
            counts = (by_identity.get(id(severity)) or by_identity.setdefault(id(severity), (severity, {})))[1]
            key = id(law)
            laws[key] = law
            counts[key] = counts.get(key, 0) + row.count
        elif row.count and _can_pay(severity):
            others.append(row)
    claiming = {key: law for key, law in laws.items() if law.trials and law.q != 0}
    by_value: dict[Severity, tuple[list[Scalar], list[int]]] = {}
    for severity, counts in by_identity.values():
        qs, sizes = by_value.setdefault(severity, ([], []))
        for key, count in counts.items():
            if count and key in claiming:
                qs.append(claiming[key].q)
                sizes.append(count * claiming[key].trials)
    groups = (
        PolicyGroup(law, tuple(qs), tuple(sizes)) for law, (qs, sizes) in by_value.items() if qs and _can_pay(law)
    )
    return Grouping(tuple(groups), tuple(others))


def _can_pay(severity: Severity) -> bool:
    return not isinstance(severity, LatticeSeverity) or severity.largest != 0
