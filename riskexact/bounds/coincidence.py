"""When two distributions are the same by construction. No computation over an infinite support could show it."""

from collections.abc import Hashable

from riskexact.bounds.subject import Subject
from riskexact.distribution.continuous.gaussian import GaussianMeasure
from riskexact.distribution.distribution import Distribution
from riskexact.methods.cutting import Cut
from riskexact.methods.factors import Factors
from riskexact.methods.pitts import OwnFactors
from riskexact.methods.substitution import Substitution


def coincide(a: Distribution, b: Distribution) -> bool:
    if a is b:
        return True
    if a.portfolio is not b.portfolio and a.portfolio != b.portfolio:
        return False
    first, second = Subject(a), Subject(b)
    if is_exact(first) and is_exact(second):
        return True
    return (recipe := _recipe(first)) is not None and recipe == _recipe(second)


def is_exact(subject: Subject) -> bool:
    """Whether the approximation is the true distribution."""
    method, order, details = subject.origin.method, subject.origin.order or 0, subject.origin.details
    if isinstance(details, Factors | OwnFactors | Substitution | Cut):
        return details.is_exact(order)
    if method == "normal":
        return not isinstance(subject.measure, GaussianMeasure)
    return method == "exact" or (subject.truncation is not None and not subject.grouping.policies)


def _recipe(subject: Subject) -> Hashable:
    """Equal for two approximations of one portfolio only if they are the same; None if there is no telling."""
    method, order, details = subject.origin.method, subject.origin.order, subject.origin.details
    if subject.truncation is not None:
        return subject.truncation
    if isinstance(details, Factors):
        rates = tuple(cohort.rate if callable(cohort.rate) else tuple(cohort.rate) for cohort in details.cohorts)
        groups = tuple((cohort.group.severity, cohort.group.qs, cohort.group.counts) for cohort in details.cohorts)
        is_common = details.is_common or (details.family == "poisson" and order == 0)
        return method, 0 if (method, order) == ("binomial", 1) else order, is_common, groups, rates
    if isinstance(details, OwnFactors | Substitution | Cut):
        return method, order, details
    return (method, order, details if order else None) if method == "normal" else None
