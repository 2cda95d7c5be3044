"""The counting laws that an approximation exchanges, as the numbers that Dhaene and Sundt (1997) use."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

from flint import arb, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds.dhaene_sundt.formulas import bernoulli_gaps, excess
from riskexact.bounds.subject import Subject
from riskexact.errors import InputError, NotExactError
from riskexact.methods.cohort import Cohort
from riskexact.methods.collective import RATES, same_mean
from riskexact.methods.factors import Factors, PoissonFactors
from riskexact.methods.substitution import Substitution, mean_count
from riskexact.model.checks import combined
from riskexact.model.frequency import Binomial, Frequency, NegativeBinomial, Poisson
from riskexact.model.severity import Severity

_ROUGH = Balls(64)
_MOST_COUNTS = 1 << 21
# Leaves room within that for the tails of two laws.
_LARGEST_MEAN = 100_000


@dataclass(frozen=True)
class Family:
    name: str
    size: int | fmpq = 1
    """The t of a binomial law, or the alpha of a negative binomial one."""

    @staticmethod
    def of(law: Frequency) -> "Family":
        if isinstance(law, Binomial):
            return Family("binomial", max(law.trials, 1))
        if isinstance(law, NegativeBinomial):
            return Family("negative-binomial", law.size)
        return Family("poisson" if isinstance(law, Poisson) else "binomial" if law.most in (0, 1) else "table")


@dataclass(frozen=True)
class Count:
    """A counting law's mean, and its probabilities of 0 and 1, in one ring."""

    family: Family
    mean: Element
    at_zero: Element
    at_one: Element

    @property
    def excess(self) -> Element:
        return excess(self.mean, self.at_zero)

    @property
    def pi(self) -> Element:
        return self.mean / int(self.family.size)


@dataclass(frozen=True)
class Exchange:
    """`count` risks with the mean claim `mu`, whose counting law p is replaced by q, in one ring."""

    count: int
    severity: Severity
    mu: Element
    p: Count
    q: Count
    find_gaps: Callable[[], tuple[Element, Element]]

    @cached_property
    def gaps(self) -> tuple[Element, Element]:
        """e0(p, q) and e1(p, q)."""
        return self.find_gaps()

    @cached_property
    def reversed(self) -> "Exchange":
        return Exchange(self.count, self.severity, self.mu, self.q, self.p, lambda: self.gaps)


@dataclass(frozen=True)
class Exchanges:
    """All of an approximation's exchanges, and what is known of them in any ring."""

    within: Callable[[Ring], list[Exchange]]
    families: set[tuple[Family, Family]]
    severities: set[Severity]
    keep_means: bool
    is_lone: bool = False
    """Whether the portfolio is one risk."""
    gaps_failure: str | None = None
    """Why e0 and e1 cannot be had, if they cannot."""


def factors_of(subject: Subject) -> Factors | None:
    """The factors of a collective approximation. Those of Hipp's and Kornya's first order are Poisson laws too."""
    if isinstance(subject.origin.details, Factors):
        return subject.origin.details
    if subject.truncation in (("hipp", 1), ("kornya", 1)):
        rate = RATES["poisson" if subject.truncation == ("hipp", 1) else "poisson-odds"]
        return PoissonFactors([Cohort(group, rate) for group in subject.grouping.policies], is_common=False)
    return None


def correction_of(subject: Subject) -> int:
    return 0 if subject.truncation is not None else subject.origin.order or 0


def is_individual(factors: Factors, order: int) -> bool:
    """Uncorrected, a compound Poisson law is the product of the policies' own factors however it was made."""
    return not factors.is_common or (factors.family == "poisson" and order == 0)


def exchanges_in(factors: Factors, cohort: Cohort, ring: Ring) -> list[Exchange]:
    """Each policy against a factor of its own."""
    bernoulli, family, mu = Family("binomial"), Family(factors.family), cohort.claim.moment(ring, 1)
    found = []
    for count, pi, mean in zip(cohort.group.counts, cohort.qs(ring), cohort.means(ring), strict=True):
        q = Count(family, mean, *factors.few_claims(mean))
        gaps = partial(bernoulli_gaps, pi, q.at_zero, q.at_one, mean)
        found.append(Exchange(count, cohort.claim, mu, Count(bernoulli, pi, 1 - pi, pi), q, gaps))
    return found


def of_factors(factors: Factors) -> Exchanges:
    return Exchanges(
        cache(lambda ring: [each for cohort in factors.cohorts for each in exchanges_in(factors, cohort, ring)]),
        {(Family("binomial"), Family(factors.family))},
        {cohort.claim for cohort in factors.cohorts},
        keep_means=all(cohort.rate is same_mean for cohort in factors.cohorts),
    )


def of_substitution(substitution: Substitution, *, is_lone: bool) -> Exchanges:
    counts: Counter[tuple[Frequency, Frequency, Severity]] = Counter()
    for old, new in substitution.changes:
        if old.frequency != new.frequency:
            counts[old.frequency, new.frequency, old.severity] += old.count

    def within(ring: Ring) -> list[Exchange]:
        return [
            Exchange(n, h, h.moment(ring, 1), _count(p, ring), _count(q, ring), partial(_gaps, ring, p, q))
            for (p, q, h), n in counts.items()
        ]

    pairs = {(p, q) for p, q, _ in counts}
    return Exchanges(
        cache(within),
        {(Family.of(p), Family.of(q)) for p, q in pairs},
        {h for _, _, h in counts},
        all(combined([mean_count(p), -mean_count(q)]) == 0 for p, q in pairs),
        is_lone,
        next(filter(None, (_gaps_failure(p, q) for p, q in pairs)), None),
    )


def _count(law: Frequency, ring: Ring) -> Count:
    return Count(Family.of(law), law.mean(ring), *law.masses(ring, 2))


def _end(p: Frequency, q: Frequency) -> int | None:
    """The count beyond which one of the two laws has no mass."""
    return min((law.most for law in (p, q) if law.most is not None), default=None)


def _gaps_failure(p: Frequency, q: Frequency) -> str | None:
    if (end := _end(p, q)) is not None and end <= _LARGEST_MEAN:
        return None
    try:
        with _ROUGH.active():
            is_small = all(law.mean(_ROUGH) < _LARGEST_MEAN for law in (p, q))
    except InputError:
        return "it needs numbers in place of symbols"
    return None if is_small else f"it needs counting laws with means below {_LARGEST_MEAN:,}"


def _gaps(ring: Ring, p: Frequency, q: Frequency) -> tuple[Element, Element]:
    """A sum over the first counts. The rest is at most what both laws have left, and equal to it if one has ended."""
    end, last = _end(p, q), 32
    if not isinstance(ring, Balls):
        if end is None:
            raise NotExactError("a distance over an infinite support has no closed form")
        last = end
    while True:
        last = last if end is None else min(last, end)
        limits.require_at_most(last, _MOST_COUNTS, "the number of claims to sum over", "use laws with lighter tails")
        pairs = list(zip(p.masses(ring, last + 1), q.masses(ring, last + 1), strict=True))
        mass_left = 2 - ring.sum(a + b for a, b in pairs)
        mean_left = p.mean(ring) + q.mean(ring) - ring.sum(n * (a + b) for n, (a, b) in enumerate(pairs))
        if last == end:
            break
        assert isinstance(ring, Balls)
        if not mean_left > arb(2) ** -(2 * ring.bits // 3):
            mass_left, mean_left = mass_left.union(0), mean_left.union(0)
            break
        last *= 2
    gaps = [abs(a - b) for a, b in pairs]
    return ring.sum(gaps) + mass_left, ring.sum(n * gap for n, gap in enumerate(gaps)) + mean_left
