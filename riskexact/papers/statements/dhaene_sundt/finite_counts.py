"""Sections 6.2 and 6.3: a Bernoulli or binomial count p, against a count q with the same mean.

d(x) is the stop-loss premium of p v h less that of q v h, and c(x) = mu_1(h) - Pi_h(x).
"""

from collections.abc import Callable
from random import Random

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.finding import Cause
from riskexact.papers.statements.dhaene_sundt.compounds import gaps, with_mean
from riskexact.papers.statements.dhaene_sundt.convolutions import e0, e1, eta
from riskexact.papers.statements.polynomials import Case, Function, U, function, mean, premium, premiums, random_law
from riskexact.papers.statements.relation import Relations, ascending, at_most, below, equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _bernoulli(pi: fmpq) -> Function:
    return 1 - pi + pi * U


def _roots() -> list[Case]:
    """q_t has the mean pi."""
    random = Random(62)
    pis = [fmpq(random.choice([1, 10, 30, 50, 90]), 100) for _ in range(120)]
    return [
        Case(t=random.randint(1, 4), pi=pi, q_t=with_mean(random_law(random, 1), pi), h=random_law(random, 1, 3))
        for pi in pis
    ]


def _any_counts() -> list[Case]:
    """q has the mean t pi, and need not be a t-fold convolution."""
    random = Random(63)
    simplest = Case(t=1, pi=fmpq(1, 2), q=_bernoulli(fmpq(1, 2)), h=U)
    laws = [(case, random_law(random, case.t, case.t + 2)) for case in _roots()]
    return [simplest, *(Case(t=c.t, pi=c.pi, q=with_mean(law, c.t * c.pi), h=c.h) for c, law in laws)]


def _lower_end(mu: Element, own: Element, q: Function) -> Element:
    return -library.upper_by_excess(mu, own, library.excess(mean(q), q[0]), 0)


@SECTION.states(
    "(6.1)-(6.4), Lemma 6.1",
    "Bernoulli p: q(0) >= p(0); q(1) <= p(1); e0 = e1 = 2 (p(1) - q(1)); Pi_p(1) = 0; Pi_q(1) = q(0) - p(0)",
    _roots,
    proof=["6.1", "6.2", "6.3", "6.4"],
)
def lemma(case: Case) -> Relations:
    p, q = _bernoulli(case.pi), case.q_t
    yield from (at_most(p[0], q[0], "(6.1)"), at_most(q[1], p[1], "(6.1)"))
    yield from (equal(d(p, q), library.bernoulli_l1(p[1], q[1]), "(6.2)") for d in (e0, e1))
    yield from (equal(premium(p, 1), 0, "(6.3)"), equal(premium(q, 1), q[0] - p[0], "(6.4)"))


@SECTION.states(
    "(6.5)-(6.7)",
    "Bernoulli p: e0 <= 2 (p(1) - q(1)); eta <= mu_1(h) (q(0) - p(0)); -c(x) (q(0) - p(0)) <= d(x) <= 0",
    _roots,
    reduction=["6.5", "6.6", "6.7"],
)
def bernoulli(case: Case) -> Relations:
    p, q, h = _bernoulli(case.pi), case.q_t, case.h
    yield at_most(e0(p(h), q(h)), library.bernoulli_l1(p[1], q[1]), "(6.5)")
    yield at_most(eta(p(h), q(h)), library.bernoulli_eta(mean(h), p[0], q[0]), "(6.6)")
    for d, own, where in gaps(p, q, h):
        yield from ascending(_lower_end(mean(h), own, q), d, 0, where=f"(6.7), {where}")


@SECTION.states(
    "(6.8), (6.9)", "binomial p: Pi_p(1) = t pi + (1 - pi)^t - 1, and Pi_q(1) = t pi + q(0) - 1", _any_counts
)
def excess(case: Case) -> Relations:
    yield equal(premium(_bernoulli(case.pi) ** case.t, 1), library.excess(case.t * case.pi, (1 - case.pi) ** case.t))
    yield equal(premium(case.q, 1), library.excess(case.t * case.pi, case.q[0]))


def _both_ends(case: Case, upper: Callable[..., Element]) -> Relations:
    mu = mean(case.h)
    for d, own, where in gaps(_bernoulli(case.pi) ** case.t, case.q, case.h):
        yield from ascending(_lower_end(mu, own, case.q), d, upper(mu, own, case.t, case.pi), where=where)


@SECTION.states(
    "(6.10)",
    "-c(x) (t pi + q(0) - 1) <= d(x) <= c(x) (t pi - (1 - pi)^t - 1)",
    _any_counts,
    note="The text we have prints a minus for the plus of (6.9), and a prime for the exponent t.",
)
def binomial(case: Case) -> Relations:
    return _both_ends(case, library.printed_binomial_upper)


@binomial.corrected(Cause.SLIP, "the upper end is c(x) (t pi + (1 - pi)^t - 1)")
def _(case: Case) -> Relations:
    return _both_ends(case, library.binomial_upper)


@SECTION.states(
    "(6.11)-(6.13)",
    "for q = q_t^t*: e0 <= t e0(p_t v h, q_t v h) <= 2 t (pi - q_t(1)) = 2 (t pi - q(1) q(0)^(1/t - 1))",
    _roots,
    reduction=["6.11", "6.12", "6.13"],
)
def convolution_power(case: Case) -> Relations:
    t, root, h, bernoulli = case.t, case.q_t, case.h, _bernoulli(case.pi)
    p, q, bound = bernoulli**t, root**t, t * library.bernoulli_l1(case.pi, root[1])
    yield from ascending(e0(p(h), q(h)), t * e0(bernoulli(h), root(h)), bound, where="(6.11)")
    yield equal(bound, library.binomial_l1(t, case.pi, q[0], q[1]), "(6.13)")


@SECTION.states("(6.14)", "for q = q_t^t*: -c(x) (t pi + q(0) - 1) <= d(x) <= 0", _roots, reduction=["6.14"])
def one_sided(case: Case) -> Relations:
    q = case.q_t**case.t
    for d, own, where in gaps(_bernoulli(case.pi) ** case.t, q, case.h):
        yield from ascending(_lower_end(mean(case.h), own, q), d, 0, where=where)


@SECTION.states(
    "(6.15)",
    "for q = q_t^t*: eta <= t mu_1(h) (pi + q(0)^(1/t) - 1) <= mu_1(h) (t pi + q(0) - 1)",
    _roots,
    note="The text we have prints an iota for the factor t, and 1/r for 1/t.",
)
def power_eta(case: Case) -> Relations:
    t, pi, h, q = case.t, case.pi, case.h, case.q_t**case.t
    bound = library.binomial_eta(mean(h), t, pi, q[0])
    return ascending(eta((_bernoulli(pi) ** t)(h), q(h)), bound, mean(h) * library.excess(t * pi, q[0]))


def _example() -> list[Case]:
    return [Case(p=_bernoulli(fmpq(1, 2)) ** 2, q=function("1/8", "3/4", "1/8"), h=U)]


@SECTION.states(
    "section 6.3, the example",
    "it shows that Pi_{q v h} <= Pi_{p v h} need not hold",
    _example,
    note="In the text we have, p and q are exchanged. The example's numbers are right.",
)
def example(case: Case) -> Relations:
    yield below(0, max(premiums((case.q - case.p)(case.h))), "the largest excess of Pi_{q v h}")


@example.corrected(Cause.SLIP, "it shows that Pi_{p v h} <= Pi_{q v h} need not hold")
def _(case: Case) -> Relations:
    yield below(0, max(premiums((case.p - case.q)(case.h))))
