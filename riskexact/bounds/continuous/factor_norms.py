"""How far each policy's law x is from its factor a, where one of them has a density."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import Scalar
from riskexact.bounds.continuous.distance import gap_between
from riskexact.distribution.continuous.gaussian import GaussianMeasure, Term
from riskexact.distribution.factory import measure_for
from riskexact.distribution.generating import Trials
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.measure import Measure
from riskexact.distribution.quantity import Quantity
from riskexact.errors import LimitError
from riskexact.methods.factors import Factors
from riskexact.methods.normal import is_certain, policy_moments
from riskexact.methods.pitts import Pairing, powers
from riskexact.model.grouping import Grouping, PolicyGroup
from riskexact.model.laws import Exponential
from riskexact.model.severity import LatticeSeverity, Severity

_RING = Balls(96)
# A bound should cost no more than a second or so.
_MOST_DENSITIES = 20
_MOST_ATOMS = 20_000
_MOST_SPREAD = 50
_TOO_MANY = "it needs fewer different risks"


class Pair(NamedTuple):
    risks: int
    x: Measure
    a: Measure


def norms(pairs: Sequence[Pair]) -> list[tuple[int, Element, Element]]:
    """For each pair its count, and exact upper bounds on the l1 norm of x - a and on the area under its |cdf|."""
    found: list[tuple[int, Element, Element]] = []
    with _RING.active():
        for risks, x, a in pairs:
            if isinstance(x, LatticeMeasure) and isinstance(a, GaussianMeasure):
                # Atoms and a density share no mass.
                found.append((risks, 2, _area_from_normal(x, a.terms(_RING)[0]).upper()))
            else:
                gap = gap_between(x, a, _RING)
                found.append((risks, gap.l1.upper(), gap.area.upper()))
    if not all(area.is_finite() for _, _, area in found):
        raise LimitError("it needs probabilities further from 0 and 1")
    return found


def with_normal_factors(grouping: Grouping, *, is_common: bool) -> list[Pair]:
    atoms = densities = 0
    for group in grouping.policies:
        if isinstance(group.severity, Exponential):
            densities += len(group.qs)
        elif isinstance(group.severity, LatticeSeverity) and group.severity.largest is not None:
            atoms += len(group.qs) * (4 + len(group.severity.amounts()))
        else:
            raise LimitError("it needs exponential claims, or a largest amount for every claim")
    if atoms > _MOST_ATOMS or densities > _MOST_DENSITIES:
        raise LimitError(_TOO_MANY)
    common = _average_normal(grouping.policies)
    return [
        Pair(count, measure_for(Trials(single)), common if is_common else _average_normal([single]))
        for group in grouping.policies
        for count, q, single in _singles(group)
        if is_common or not is_certain(group.severity, q)
    ]


def with_compound_factors(factors: Factors, *, is_common: bool) -> list[Pair]:
    if factors.is_exact(0):
        return []
    if sum(len(cohort.group.qs) for cohort in factors.cohorts) > _MOST_DENSITIES:
        raise LimitError(_TOO_MANY)
    means = [law.mean for cohort in factors.cohorts if isinstance(law := cohort.group.severity, Exponential)]
    if is_common and means and max(means) > _MOST_SPREAD * min(means):
        raise LimitError(f"it needs mean claims within a factor of {_MOST_SPREAD}, or individual factors")
    common = measure_for(factors.common_power(1)) if is_common else None
    return [
        Pair(count, measure_for(Trials(single)), common or measure_for(factors.individual_product(cohort.single(i))))
        for cohort in factors.cohorts
        for i, (count, _, single) in enumerate(_singles(cohort.group))
    ]


def with_own_factors(pairings: Sequence[Pairing]) -> list[Pair]:
    if len(pairings) > _MOST_DENSITIES:
        raise LimitError(_TOO_MANY)
    return [Pair(each.count, measure_for(powers((each.x, 1))), measure_for(powers((each.a, 1)))) for each in pairings]


def _singles(group: PolicyGroup[Severity]) -> Iterator[tuple[int, Scalar, PolicyGroup[Severity]]]:
    for q, count in zip(group.qs, group.counts, strict=True):
        yield count, q, PolicyGroup(group.severity, (q,), (1,))


def _average_normal(groups: Sequence[PolicyGroup[Severity]]) -> GaussianMeasure:
    def terms(ring: Ring) -> list[Term]:
        size = sum(sum(group.counts) for group in groups)
        means, variances = zip(*(policy_moments(ring, group) for group in groups), strict=True)
        return [Term(ring(1), ring.sum(means) / size, ring.sum(variances) / size)]

    return GaussianMeasure(terms, is_plain=True)


def _area_from_normal(policy: LatticeMeasure, normal: Term) -> arb:
    """Between two atoms the policy's sf is a constant, which the normal sf passes at most once."""
    (leaf,) = policy.function.leaves()
    assert isinstance(leaf, Trials)
    q = _RING(leaf.group.qs[0])
    atoms = [(arb(0), 1 - q), *((arb(x), q * mass) for x, mass in leaf.lattice_severity.atoms(_RING))]
    levels = list(accumulate(mass for _, mass in atoms[:0:-1]))[::-1]

    def premium(x: arb) -> Element:
        return normal.at(Quantity.STOP_LOSS, x)

    area = premium(arb(0)) - normal.mean + premium(atoms[-1][0])
    for level, (low, high) in zip(levels, pairwise(x for x, _ in atoms), strict=True):
        turn = normal.mean + (2 * normal.variance).sqrt() * (2 * level).erfcinv()
        turn = turn.max(low).min(high) if turn.is_finite() else _near_an_end(normal, level, low, high)
        area += premium(low) + premium(high) - 2 * premium(turn) + level * (low + high - 2 * turn)
    return arb(area)


def _near_an_end(normal: Term, level: arb, low: arb, high: arb) -> arb:
    """For a level that may be 1, the sfs meet at or below `low` if the normal one is already the smaller there."""
    return low if normal.at(Quantity.SF, low) < level else low.union(high)
