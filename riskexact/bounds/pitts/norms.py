"""How far each risk's law x is from the factor a that stands for it."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.rings import EXPRESSIONS, Balls, Ring
from riskexact.bounds import conditions
from riskexact.bounds.dhaene_sundt.counts import Exchange, exchanges_in
from riskexact.bounds.lattice_distance import LatticeDistance
from riskexact.bounds.statement import ErrorMeasure
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError
from riskexact.methods.cohort import Cohort
from riskexact.methods.factors import Factors
from riskexact.methods.pitts import Pairing, powers
from riskexact.model.severity import LatticeSeverity, common_step

Atoms = Sequence[tuple[fmpq, Element]]

# A bound should cost no more than a second or so: this many points of factors' laws, each law counting for some too.
_MOST_POINTS = 50_000
_POINTS_PER_LAW = 100
_MOST_IN_CLOSED_FORM = 32
_TOO_LARGE = "it needs fewer different risks, or a coarser unit"
_ROUGH = Balls(64)


class Gap(NamedTuple):
    """For so many risks: the l1 norm of x - a, the area under its absolute cdf, and its stop-loss gaps."""

    risks: int
    norm: Element
    area: Element
    above: Element
    """At least the premium of x less that of a, at any retention."""
    below: Element
    """At least the premium of a less that of x."""

    def stop_loss(self, ring: Ring) -> Element:
        return _largest(ring, [self.above, self.below])


@dataclass(frozen=True)
class Gaps:
    within: Callable[[Ring], list[Gap]]
    caveat: str = ""
    """Says so, for a bound's source, if some of the values are only upper estimates."""


def of_common_factor(factors: Factors) -> Gaps | str:
    """The gaps, or the reason why they cannot be had."""
    claims = [cohort.claim for cohort in factors.cohorts]
    if failure := conditions.needs_largest_amounts(claims):
        return failure
    ends = [_extent(cohort) for cohort in factors.cohorts]
    step, top = common_step(step for step, _ in ends), max(top for _, top in ends)
    if top / step > _MOST_POINTS:
        return "it needs a coarser unit"
    factor = LatticeMeasure(factors.common_power(1))

    def within(ring: Ring) -> list[Gap]:
        table = _Table(ring, factor, step, top)
        return [gap for cohort in factors.cohorts for gap in _of_policies(ring, cohort, lambda _: table)]

    return Gaps(cache(within))


def of_individual_factors(factors: Factors) -> Gaps:
    """For a fixed amount these are the gaps of the counting laws. For any other those are upper estimates."""
    varied = [cohort for cohort in factors.cohorts if not _is_fixed(cohort)]
    is_affordable = (
        not conditions.needs_largest_amounts(cohort.claim for cohort in varied)
        and sum(
            len(cohort.group.qs) * (_POINTS_PER_LAW + top / step)
            for cohort, (step, top) in zip(varied, map(_extent, varied), strict=True)
        )
        <= _MOST_POINTS
    )

    def of_cohort(ring: Ring, cohort: Cohort) -> Iterable[Gap]:
        if _is_fixed(cohort) or not is_affordable:
            return map(_of_counts, exchanges_in(factors, cohort, ring))

        def table(index: int) -> _Table:
            return _Table(ring, LatticeMeasure(factors.individual_product(cohort.single(index))), *_extent(cohort))

        return _of_policies(ring, cohort, table)

    caveat = "" if is_affordable else ", with each norm bounded by that of the counting laws"
    return Gaps(cache(lambda ring: [gap for cohort in factors.cohorts for gap in of_cohort(ring, cohort)]), caveat)


def of_pairings(pairings: Sequence[Pairing]) -> Gaps | str:
    """The gaps, or the reason why they cannot be had."""
    if failure := conditions.needs_largest_amounts(law.severity for each in pairings for law in (each.x, each.a)):
        return failure
    if len(pairings) * _POINTS_PER_LAW > _MOST_POINTS:
        return _TOO_LARGE
    formulas: list[Callable[[Ring], Gap]] = []
    points, caveat = 0, ""
    for pairing in pairings:
        laws = [LatticeMeasure(powers((law, 1))) for law in (pairing.x, pairing.a)]
        short, other = sorted(laws, key=lambda law: (law.span.last is None, (law.span.last or 0) * law.step))
        step = common_step([short.step, other.step])
        if short.span.last is not None:
            points += int(short.span.last * short.step / step)
            formulas.append(partial(_of_finite_law, pairing.count, short, other, short is not laws[0]))
            continue
        try:
            with _ROUGH.active():
                points += 10 * int(((short.mean(_ROUGH) + other.mean(_ROUGH)) / step).mid().fmpq().ceil())
        except InputError:
            return "it needs numbers in place of symbols"
        caveat = ", with an area bounded by the weighted l1 norm"
        formulas.append(partial(_of_infinite_laws, pairing.count, LatticeDistance(short, other)))
    if points > _MOST_POINTS:
        return _TOO_LARGE
    return Gaps(cache(lambda ring: [formula(ring) for formula in formulas]), caveat)


class _Table:
    """A probability law a on the multiples of `step` up to `top`, to be set against laws that end there."""

    def __init__(self, ring: Ring, law: LatticeMeasure, step: fmpq, top: fmpq) -> None:
        if ring == EXPRESSIONS:
            limits.require_at_most(
                int(top / step), _MOST_IN_CLOSED_FORM, "the largest amount in steps", "ask for digits"
            )
        self._ring, self._step, self._mean = ring, step, law.mean(ring) / ring(step)
        self._pmf = law.values(ring, Quantity.PMF, [s * step for s in range(int(top / step) + 1)])
        self._cdf = list(accumulate(self._pmf))
        self._cdf_sums = list(accumulate(self._cdf, initial=ring(0)))

    def gap(self, risks: int, atoms: Atoms) -> Gap:
        """From the atoms of x, which start at 0. The gap in premiums moves one way between two turning points."""
        ring, points = self._ring, [int(amount / self._step) for amount, _ in atoms]
        masses = [mass for _, mass in atoms]
        norm = 1 + ring.sum(abs(mass - self._pmf[s]) - self._pmf[s] for s, mass in zip(points, masses, strict=True))
        changes = [
            level * (v - u) - (self._cdf_sums[v] - self._cdf_sums[u])
            for level, (start, end) in zip(accumulate(masses), pairwise(points), strict=False)
            for u, v in pairwise(self._turning_points(level, start, end))
        ]
        at_zero = ring.sum(s * mass for s, mass in zip(points, masses, strict=True)) - self._mean
        premiums = list(accumulate(changes, initial=at_zero))
        area = ring.sum(map(abs, changes)) + abs(premiums[-1])
        above, below = (_largest(ring, [ring(0), *(sign * gap for gap in premiums)]) for sign in (1, -1))
        return Gap(risks, norm, *(in_steps * ring(self._step) for in_steps in (area, above, below)))

    def _turning_points(self, level: Element, start: int, end: int) -> Iterable[int]:
        """start, end, and every point between at which the cdf of a may pass the level."""
        if self._ring == EXPRESSIONS:
            return range(start, end + 1)
        low = bisect_left(self._cdf, True, start, end, key=lambda value: not value < level)
        high = bisect_left(self._cdf, True, low, end, key=lambda value: bool(value > level))
        return sorted({start, *range(low, high + 1), end})


def _largest(ring: Ring, values: Iterable[Element]) -> Element:
    if ring != EXPRESSIONS:
        return maximum(values)
    import sympy

    # sympy orders its arguments slowly, and refuses those that it cannot tell from 0.
    return sympy.Max(*values, evaluate=False)


def _is_fixed(cohort: Cohort) -> bool:
    return isinstance(cohort.claim, LatticeSeverity) and cohort.claim.smallest == cohort.claim.largest


def _extent(cohort: Cohort) -> tuple[fmpq, fmpq]:
    """The step and the largest amount of a claim that is known to have them."""
    assert isinstance(cohort.claim, LatticeSeverity)
    assert cohort.claim.largest is not None
    return cohort.claim.step, cohort.claim.largest


def _of_policies(ring: Ring, cohort: Cohort, table: Callable[[int], _Table]) -> list[Gap]:
    assert isinstance(cohort.claim, LatticeSeverity)
    atoms = cohort.claim.atoms(ring)
    return [
        table(index).gap(count, [(fmpq(0), 1 - q), *((amount, q * mass) for amount, mass in atoms)])
        for index, (count, q) in enumerate(zip(cohort.group.counts, cohort.qs(ring), strict=True))
    ]


def _of_counts(exchange: Exchange) -> Gap:
    """For a Bernoulli p. Coupling the two counts shows that mu times their area is at least that of x - a."""
    area = exchange.mu * (abs(exchange.p.at_zero - exchange.q.at_zero) + exchange.q.excess)
    return Gap(exchange.count, exchange.gaps[0], area, area, area)


def _of_finite_law(risks: int, finite: LatticeMeasure, other: LatticeMeasure, is_factor: bool, ring: Ring) -> Gap:
    amounts = [s * finite.step for s in range((finite.span.last or 0) + 1)]
    atoms = list(zip(amounts, finite.values(ring, Quantity.PMF, amounts), strict=True))
    gap = _Table(ring, other, common_step([finite.step, other.step]), amounts[-1]).gap(risks, atoms)
    return gap._replace(above=gap.below, below=gap.above) if is_factor else gap


def _of_infinite_laws(risks: int, distance: LatticeDistance, ring: Ring) -> Gap:
    measures = ErrorMeasure.L1, ErrorMeasure.WEIGHTED_L1, ErrorMeasure.STOP_LOSS
    norm, area, eta = (distance.error(ring, which) for which in measures)
    return Gap(risks, norm, area, eta, eta)
