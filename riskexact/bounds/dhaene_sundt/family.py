"""The bounds of Dhaene and Sundt (1997), sections 4 to 6, for approximations that replace each risk by another.

The compound sums run over all numbers of claims, so the severities may have mass at 0.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, pairwise

from flint import fmpq

from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Ring
from riskexact.bounds import conditions
from riskexact.bounds.dhaene_sundt import applications, formulas
from riskexact.bounds.dhaene_sundt import counts as dhaene_sundt_counts
from riskexact.bounds.dhaene_sundt import cuts as dhaene_sundt_cuts
from riskexact.bounds.dhaene_sundt.counts import Exchange, Exchanges, correction_of, factors_of, is_individual
from riskexact.bounds.dhaene_sundt.sums import around_premium, name_of, summed, two_sided, uniform
from riskexact.bounds.pitts import family as pitts
from riskexact.bounds.pitts import norms as pitts_norms
from riskexact.bounds.pitts.norms import Gaps
from riskexact.bounds.statement import ErrorMeasure, Omitted, Statement
from riskexact.bounds.subject import Subject
from riskexact.methods.cutting import Cut
from riskexact.methods.pitts import Pairing
from riskexact.methods.substitution import Substitution
from riskexact.model.policy import Compound
from riskexact.model.severity import LatticeSeverity, Severity

_SAME_SEVERITY = "each risk keeps its severity"
_SAME_MEAN = f"{_SAME_SEVERITY} and its mean"


def statements(subject: Subject) -> Iterator[Statement]:
    details, order = subject.origin.details, correction_of(subject)
    if isinstance(details, Cut):
        is_capped = subject.origin.method == "capped"
        yield from (dhaene_sundt_cuts.for_capped if is_capped else dhaene_sundt_cuts.for_truncated)(subject, details)
    elif isinstance(details, Substitution):
        yield from _for_substitution(subject, details)
    elif order == 0 or (subject.origin.method, order) == ("binomial", 1):
        factors = factors_of(subject)
        if factors is not None and factors.family != "binomial" and is_individual(factors, order):
            yield from _for_policies(subject, dhaene_sundt_counts.of_factors(factors))
        elif (gaps := pitts.gaps_of(subject)) is not None:
            yield from _for_convolutions(subject, gaps)


def _for_policies(subject: Subject, exchanges: Exchanges) -> Iterator[Statement]:
    """With equal means, the most special equations: the more general ones give nothing sharper."""
    if not exchanges.keep_means:
        yield from _for_counts(subject, exchanges)
        return
    for case in applications.POLICIES_BY_POISSON, applications.BINOMIAL_BY_NEGATIVE_BINOMIAL:
        yield from applications.applied(subject, exchanges, case)


def _for_substitution(subject: Subject, substitution: Substitution) -> Iterator[Statement]:
    counts: Counter[tuple[Compound, Compound]] = Counter()
    for old, new in substitution.changes:
        counts[Compound(old.frequency, old.severity), Compound(new.frequency, new.severity)] += old.count
    pairings = [Pairing(x, a, count) for (x, a), count in counts.items()]
    yield from _for_convolutions(subject, pitts_norms.of_pairings(pairings))
    exchanges = dhaene_sundt_counts.of_substitution(substitution, is_lone=subject.origin.portfolio.count == 1)
    if other_claims := [each for each in pairings if each.x.severity != each.a.severity]:
        yield from _for_severities(other_claims, exchanges)
    elif pairings:
        yield from _for_counts(subject, exchanges)
        for case in applications.CASES:
            yield from applications.applied(subject, exchanges, case)


def _for_convolutions(subject: Subject, gaps: Gaps | str) -> Iterator[Statement]:
    """Section 4, from each risk's true error."""
    if isinstance(gaps, str):
        yield from (Omitted(name_of(equation), gaps) for equation in ("4.1", "4.2", "4.3"))
        return

    def eta(ring: Ring) -> Element:
        return ring.sum(gap.risks * gap.stop_loss(ring) for gap in gaps.within(ring))

    def reach(ring: Ring, amount: fmpq) -> tuple[Element, Element]:
        found = gaps.within(ring)
        return ring.sum(gap.risks * gap.below for gap in found), ring.sum(gap.risks * gap.above for gap in found)

    stated = "every factor is a probability law"
    yield uniform("4.1", ErrorMeasure.L1, stated, lambda ring: pitts.total_norm(gaps, ring))
    yield around_premium(subject, "4.2", stated, reach)
    yield uniform("4.3", ErrorMeasure.STOP_LOSS, stated, eta)


def _for_counts(subject: Subject, exchanges: Exchanges) -> Iterator[Statement]:
    """Sections 5B and 5C."""

    def by_distances(each: Exchange, premium: Element) -> Element:
        b = formulas.b_value(*each.gaps, each.p.at_zero - each.q.at_zero, _mean_gap(each))
        return formulas.upper_by_distances(each.mu, premium, b, _mean_gap(each))

    def by_excess(each: Exchange, premium: Element) -> Element:
        return formulas.upper_by_excess(each.mu, premium, each.p.excess, _mean_gap(each))

    def sharper(each: Exchange) -> Element:
        return formulas.equal_means_eta(each.mu, *each.gaps, each.p.at_zero - each.q.at_zero)

    eta = summed(exchanges, _counting_eta)
    from_distances = [
        uniform("5.1", ErrorMeasure.L1, _SAME_SEVERITY, summed(exchanges, lambda each: each.gaps[0])),
        two_sided(subject, exchanges, "5.2", _SAME_SEVERITY, by_distances, by_distances),
        uniform("5.3", ErrorMeasure.STOP_LOSS, _SAME_SEVERITY, eta),
    ]
    yield two_sided(subject, exchanges, "5.5", _SAME_SEVERITY, by_excess, by_excess)
    if exchanges.keep_means:
        yield two_sided(subject, exchanges, "5.7", _SAME_MEAN, by_excess, by_excess)
        from_distances += [
            two_sided(subject, exchanges, "5.6", _SAME_MEAN, by_distances, by_distances),
            uniform("5.8", ErrorMeasure.STOP_LOSS, _SAME_MEAN, eta),
            uniform("5.9", ErrorMeasure.STOP_LOSS, _SAME_MEAN, summed(exchanges, sharper)),
        ]
    failure = exchanges.gaps_failure
    yield from (Omitted(statement.name, failure) if failure else statement for statement in from_distances)


def _for_severities(pairings: list[Pairing], exchanges: Exchanges) -> Iterator[Statement]:
    """Section 5D. Any other counting laws are put in first, and the two errors added by Lemma 3.1."""
    failure = conditions.needs_largest_amounts(law.severity for each in pairings for law in (each.x, each.a))

    def total(index: int, of_counts: Formula) -> Formula:
        def formula(ring: Ring) -> Element:
            gaps = cache(lambda h, k: _severity_gaps(ring, h, k)[index])
            return of_counts(ring) + ring.sum(
                each.count
                * formulas.severity_error(each.a.frequency.mean(ring), gaps(each.x.severity, each.a.severity))
                for each in pairings
            )

        return formula

    l1, eta = total(0, summed(exchanges, lambda each: each.gaps[0])), total(1, summed(exchanges, _counting_eta))
    if exchanges.families:
        stated = "amounts on a lattice, with a largest"
        found = [
            uniform("3.1", ErrorMeasure.L1, stated, l1, ", with eqs. 5.1 and 5.10"),
            uniform("3.2", ErrorMeasure.STOP_LOSS, stated, eta, ", with eqs. 5.3 and 5.11"),
        ]
    else:
        stated = "each risk keeps its counting law; amounts on a lattice, with a largest"
        found = [uniform("5.10", ErrorMeasure.L1, stated, l1), uniform("5.11", ErrorMeasure.STOP_LOSS, stated, eta)]
    failure = failure or exchanges.gaps_failure
    yield from (Omitted(statement.name, failure) if failure else statement for statement in found)


def _mean_gap(each: Exchange) -> Element:
    return each.p.mean - each.q.mean


def _counting_eta(each: Exchange) -> Element:
    return formulas.counting_eta(each.mu, each.gaps[1], _mean_gap(each))


def _severity_gaps(ring: Ring, h: Severity, k: Severity) -> tuple[Element, Element]:
    """e0 and eta. The gap in premiums is linear between the amounts."""
    assert isinstance(h, LatticeSeverity)
    assert isinstance(k, LatticeSeverity)
    true, other = dict(h.atoms(ring)), dict(k.atoms(ring))
    amounts = sorted({fmpq(0), *true, *other}, reverse=True)
    gaps = [ring(0) + true.get(x, 0) - other.get(x, 0) for x in amounts]
    changes = (tail * ring(high - low) for tail, (high, low) in zip(accumulate(gaps), pairwise(amounts), strict=False))
    return ring.sum(map(abs, gaps)), maximum(map(abs, accumulate(changes, initial=ring(0))))
