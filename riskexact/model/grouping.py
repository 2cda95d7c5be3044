"""A portfolio arranged for computing: its policies gathered by severity."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress
from typing import Any, Generic, TypeVar

from flint import fmpq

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
    by_identity: dict[int, list[Compound]] = defaultdict(list)
    others = []
    for row in rows:
        if type(row._frequency) is Binomial:
            by_identity[id(row._severity)].append(row)
        elif row.count and _can_pay(row.severity):
            others.append(row)
    by_value: dict[Severity, list[Compound]] = defaultdict(list)
    for alike in by_identity.values():
        by_value[alike[0].severity] += alike
    groups = (_group(severity, alike) for severity, alike in by_value.items() if _can_pay(severity))
    return Grouping(tuple(group for group in groups if group.qs), tuple(others))


def _group(severity: Severity, rows: list[Any]) -> PolicyGroup[Severity]:
    """The rows' fields are read directly: at a million rows, going through the properties would double the time."""
    counts: dict[int, int] = {}
    qs: dict[int, Scalar] = {}
    for row in rows:
        law = row._frequency
        if (key := id(law)) in counts:
            counts[key] += row._count * law.trials
        else:
            counts[key], qs[key] = row._count * law.trials, law.q
    claiming = [
        bool(count) and (bool(q) if type(q) is fmpq else q != 0)
        for q, count in zip(qs.values(), counts.values(), strict=True)
    ]
    return PolicyGroup(severity, tuple(compress(qs.values(), claiming)), tuple(compress(counts.values(), claiming)))


def _can_pay(severity: Severity) -> bool:
    return not isinstance(severity, LatticeSeverity) or severity.largest != 0
