"""When two distributions are the same by construction. No computation over an infinite support could show it."""

from riskexact.bounds.subject import Subject
from riskexact.distribution.distribution import Distribution

_CORRECTED = ("poisson", "poisson-odds", "poisson-log", "poisson-custom", "binomial", "negative-binomial", "normal")


def coincide(a: Distribution, b: Distribution) -> bool:
    if a is b:
        return True
    if a.portfolio is not b.portfolio and a.portfolio != b.portfolio:
        return False
    first, second = Subject(a), Subject(b)
    if first.truncation is not None and first.truncation == second.truncation:
        return True
    return _is_exact(first) and _is_exact(second)


def _is_exact(subject: Subject) -> bool:
    method, order = subject.origin.method, subject.origin.order or 0
    if method == "exact":
        return True
    groups = subject.grouping.policies
    if subject.truncation is not None:
        return not groups
    if method not in _CORRECTED or (method == "normal" and subject.grouping.others):
        return False
    # A product of m factors is a polynomial of degree m in them, and so its own Taylor expansion of that order.
    if sum(sum(group.counts) for group in groups) <= order:
        return True
    return method == "binomial" and len(groups) == 1 and len(set(groups[0].qs)) == 1
