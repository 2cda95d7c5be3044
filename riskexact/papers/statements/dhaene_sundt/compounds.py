"""Sections 5A to 5D: compound laws. As polynomials, the compound p v h is the composition p(h).

d(x) is the stop-loss premium of p v h less that of q v h, and c(x) = mu_1(h) - Pi_h(x).
"""

from collections.abc import Iterator
from random import Random

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.statements.dhaene_sundt.convolutions import e0, e1, eta
from riskexact.papers.statements.polynomials import (
    Case,
    Function,
    absolute,
    mass,
    mean,
    premium,
    random_law,
    random_signed,
)
from riskexact.papers.statements.relation import Relations, ascending, at_most, equal
from riskexact.papers.statements.statement import Section

SECTION = Section()
RETENTIONS = (0, 1, 2, 3, 5, 9)


def gaps(p: Function, q: Function, h: Function) -> Iterator[tuple[Element, Element, str]]:
    """d(x) and Pi_h(x), at some retentions."""
    difference = (p - q)(h)
    return ((premium(difference, x), premium(h, x), f"x = {x}") for x in RETENTIONS)


def with_mean(law: Function, wanted: fmpq) -> Function:
    """A mixture of a law and the unit mass at 0, for a mean that is no larger than the law's."""
    return 1 + (law - 1) * fmpq(wanted / mean(law))


def _signed() -> list[Case]:
    random = Random(51)
    return [
        Case(
            p=2 * random_signed(random), q=random_signed(random), h=random_signed(random, 1), k=random_signed(random, 1)
        )
        for _ in range(150)
    ]


def _signed_counts() -> list[Case]:
    random = Random(52)
    return [Case(p=case.p, q=case.q, h=random_law(random, 1), k=random_law(random, 1)) for case in _signed()] + _laws()


def _laws() -> list[Case]:
    random = Random(53)
    return [
        Case(p=random_law(random), q=random_law(random), h=random_law(random, 1), k=random_law(random, 1))
        for _ in range(150)
    ]


def _equal_means() -> list[Case]:
    unequal = [(case, min(mean(case.p), mean(case.q))) for case in _laws()]
    return [Case(p=with_mean(case.p, least), q=with_mean(case.q, least), h=case.h) for case, least in unequal if least]


def _b(p: Function, q: Function) -> Element:
    return library.b_value(e0(p, q), e1(p, q), p[0] - q[0], mean(p - q), mass(p - q))


@SECTION.states("(5.1), Theorem 5.1", "e0(p v h, q v h) <= e0(p, q), if mu_0(|h|) <= 1", _signed)
def theorem_1(case: Case) -> Relations:
    yield at_most(e0(case.p(case.h), case.q(case.h)), e0(case.p, case.q))


@SECTION.states("Lemma 5.1", "n Pi_f(x) <= Pi_{f^n*}(x) <= (n - 1) mu_1(f) + Pi_f(x)", _laws)
def lemma(case: Case) -> Relations:
    f = case.p
    for n, x in ((1, 1), (2, 0), (2, 1), (2, 3), (3, 2), (4, 7)):
        most = (n - 1) * mean(f) + premium(f, x)
        yield from ascending(n * premium(f, x), premium(f**n, x), most, where=f"n = {n}, x = {x}")


@SECTION.states(
    "(5.2), Theorem 5.2",
    "d(x) <= c(x) B(p, q) / 2 + Pi_h(x) (mu_1(p) - mu_1(q))",
    _signed_counts,
    note="The text we have prints = for the minus sign in d(x) = Pi_{p v h}(x) - Pi_{q v h}(x).",
)
def by_distances(case: Case) -> Relations:
    b = _b(case.p, case.q)
    for d, own, where in gaps(case.p, case.q, case.h):
        yield at_most(d, library.upper_by_distances(mean(case.h), own, b, mean(case.p - case.q)), where)


@SECTION.states(
    "(5.3), Theorem 5.2",
    "eta(p v h, q v h) <= mu_1(h) (e1 + |mu_1(p) - mu_1(q)|) / 2 <= mu_1(h) e1(p, q)",
    _signed_counts,
)
def largest_gap(case: Case) -> Relations:
    p, q, h = case.p, case.q, case.h
    return ascending(eta(p(h), q(h)), library.counting_eta(mean(h), e1(p, q), mean(p - q)), mean(h) * e1(p, q))


@SECTION.states(
    "(5.4)", "d(x) = sum (p(n) - q(n)) (Pi_{h^n*}(x) - n Pi_h(x)) + Pi_h(x) (mu_1(p) - mu_1(q))", _signed_counts
)
def decomposition(case: Case) -> Relations:
    gap, h = case.p - case.q, case.h
    for x in (1, 4):
        terms = (gap[n] * (premium(h**n, x) - n * premium(h, x)) for n in range(1, gap.length()))
        yield equal(premium(gap(h), x), sum(terms, fmpq(0)) + premium(h, x) * mean(gap), f"x = {x}")


@SECTION.states("(5.5), Theorem 5.3", "d(x) <= c(x) Pi_p(1) + Pi_h(x) (mu_1(p) - mu_1(q))", _laws)
def by_excess(case: Case) -> Relations:
    for d, own, where in gaps(case.p, case.q, case.h):
        yield at_most(d, library.upper_by_excess(mean(case.h), own, premium(case.p, 1), mean(case.p - case.q)), where)


@SECTION.states(
    "(5.6), (5.7)",
    "with equal means, d(x) <= c(x) (e1 - e0 + 2 (p(0) - q(0))_+) / 2 and d(x) <= c(x) Pi_p(1)",
    _equal_means,
)
def equal_means(case: Case) -> Relations:
    p, q, mu = case.p, case.q, mean(case.h)
    b = library.b_value(e0(p, q), e1(p, q), p[0] - q[0], 0)
    for d, own, where in gaps(p, q, case.h):
        yield at_most(d, library.upper_by_distances(mu, own, b, 0), f"(5.6), {where}")
        yield at_most(d, library.upper_by_excess(mu, own, premium(p, 1), 0), f"(5.7), {where}")


@SECTION.states(
    "(5.8), (5.9)", "with equal means, eta <= mu_1(h) (e1 - e0 + 2 |p(0) - q(0)|) / 2 <= mu_1(h) e1 / 2", _equal_means
)
def equal_means_eta(case: Case) -> Relations:
    p, q, h = case.p, case.q, case.h
    sharper = library.equal_means_eta(mean(h), e0(p, q), e1(p, q), p[0] - q[0])
    return ascending(eta(p(h), q(h)), sharper, library.counting_eta(mean(h), e1(p, q), 0))


@SECTION.states("(5.10), Theorem 5.4", "e0(p v h, p v k) <= mu_1(|p|) e0(h, k)", _signed)
def other_severity(case: Case) -> Relations:
    p, h, k = case.p, case.h, case.k
    yield at_most(e0(p(h), p(k)), library.severity_error(mean(absolute(p)), e0(h, k)))


@SECTION.states("(5.11), Theorem 5.4", "eta(p v h, p v k) <= mu_1(|p|) eta(h, k)", _signed_counts)
def other_severity_eta(case: Case) -> Relations:
    p, h, k = case.p, case.h, case.k
    yield at_most(eta(p(h), p(k)), library.severity_error(mean(absolute(p)), eta(h, k)))
