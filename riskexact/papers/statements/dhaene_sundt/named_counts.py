"""Sections 6.4 to 6.9: infinitely divisible counts, and the collective model.

d(x) is the stop-loss premium of p v h less that of q v h, and c(x) = mu_1(h) - Pi_h(x).
"""

from math import factorial

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.model.frequency import choose
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, small_books
from riskexact.papers.statements.dhaene_sundt.compounds import RETENTIONS
from riskexact.papers.statements.dhaene_sundt.pairs import (
    MEANS,
    Count,
    Pair,
    binomial_negative_binomial_pairs,
    binomial_poisson_pairs,
    both_divisible_pairs,
    poisson_count,
    poisson_divisible_pairs,
    poisson_negative_binomial_pairs,
)
from riskexact.papers.statements.laws import POINTS
from riskexact.papers.statements.polynomials import Case, U, grid, mean
from riskexact.papers.statements.relation import Relations, ascending, at_most, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _alpha_rho(law: Count) -> tuple[Element, Element]:
    return law.law[1], arb(1 - law.law[2])


@SECTION.states(
    "(6.16)",
    "infinitely divisible p and q: -mu_1(h) (mu_1(p) + ln q(0)) <= d(x) <= mu_1(h) (mu_1(p) + ln p(0))",
    both_divisible_pairs,
    reduction=["6.16"],
)
def divisible(case: Pair) -> Relations:
    below, above = (library.divisible_upper(case.mu, case.count, law.pmf[0]) for law in (case.q, case.p))
    for x in RETENTIONS[1:]:
        yield from ascending(-below, case.d(x), above, where=f"x = {x}")


def _rates() -> list[Case]:
    return grid(rate=[fmpq(1), *MEANS, fmpq(7)])


@SECTION.states(
    "(6.17)",
    "Poisson: p(n) = lambda^n e^-lambda / n",
    _rates,
    note="The text we have drops the sign of the factorial, here and in the q(n) of section 6.9, but not in q_i(n).",
)
def poisson_law(case: Case) -> Relations:
    pmf = poisson_count(case.rate).pmf
    return (equal(case.rate**n / n * arb(-case.rate).exp(), pmf[n], f"printed against true p({n})") for n in POINTS[1:])


@poisson_law.corrected(Cause.TRANSCRIPTION, "p(n) = lambda^n e^-lambda / n!")
def _(case: Case) -> Relations:
    return termwise_equal(
        (case.rate**n / factorial(n) * arb(-case.rate).exp() for n in POINTS), poisson_count(case.rate).pmf
    )


@SECTION.states(
    "(6.18)-(6.20)",
    "Poisson p: e0 <= 2 (lambda - q(1) / q(0)); -c(x) (lambda + q(0) - 1) <= d(x) <= 0; "
    "eta <= mu_1(h) (lambda + ln q(0))",
    poisson_divisible_pairs,
    reduction=["6.18", "6.19", "6.20"],
)
def poisson(case: Pair) -> Relations:
    rate, q = case.count, case.q.pmf
    l1, eta = library.poisson_l1(rate, q[0], q[1]), library.divisible_upper(case.mu, rate, q[0])
    return case.obeys(l1, library.excess(rate, q[0]), eta)


@SECTION.states(
    "(6.21)",
    "negative binomial: q(n) = C(alpha + n - 1, n) (1 - rho)^alpha rho^n, with the mean alpha rho / (1 - rho)",
    lambda: grid(alpha=[fmpq(1, 2), fmpq(1), fmpq(7, 3)], rho=[fmpq(1, 100), fmpq(1, 2), fmpq(4, 5)]),
)
def negative_binomial_law(case: Case) -> Relations:
    alpha, rho = case.alpha, case.rho
    law = Count(("nbinom", alpha, 1 - rho), U).compound(U)
    yield from termwise_equal((choose(alpha + n - 1, n) * arb(1 - rho) ** alpha * rho**n for n in POINTS), law.pmf, "n")
    yield equal(law.mean, alpha * rho / (1 - rho), "mean")


@SECTION.states(
    "(6.22)-(6.24)",
    "binomial p, negative binomial q: e0 <= 2 t pi (1 - (1 - rho)^(alpha/t + 1)); "
    "-c(x) (t pi + (1 - rho)^alpha - 1) <= d(x) <= 0; eta <= t mu_1(h) (pi + (1 - rho)^(alpha/t) - 1)",
    binomial_negative_binomial_pairs,
    note="The text we have prints n for the exponent alpha in (6.23), and r for t in (6.24).",
    reduction=["6.22", "6.23", "6.24"],
)
def binomial_negative_binomial(case: Pair) -> Relations:
    (_, t, pi), (alpha, rho) = case.p.law, _alpha_rho(case.q)
    l1 = library.binomial_negative_binomial_l1(t, pi, alpha, rho)
    eta = library.binomial_negative_binomial_eta(case.mu, t, pi, alpha, rho)
    return case.obeys(l1, library.excess(t * pi, (1 - rho) ** alpha), eta)


@SECTION.states(
    "(6.25)-(6.27)",
    "binomial p, Poisson q: e0 <= 2 t pi (1 - e^-pi); -c(x) (t pi + e^(-t pi) - 1) <= d(x) <= 0; "
    "eta <= t mu_1(h) (pi + e^-pi - 1)",
    binomial_poisson_pairs,
    reduction=["6.25", "6.26", "6.27"],
)
def binomial_poisson(case: Pair) -> Relations:
    t, pi = case.p.law[1], arb(case.p.law[2])
    l1, eta = library.binomial_poisson_l1(t, pi), library.binomial_poisson_eta(case.mu, t, pi)
    return case.obeys(l1, library.excess(t * pi, (-t * pi).exp()), eta)


@SECTION.states(
    "(6.28)-(6.30)",
    "Poisson p, negative binomial q: e0 <= 2 alpha rho^2 / (1 - rho); "
    "-c(x) (lambda + (1 - rho)^alpha - 1) <= d(x) <= 0; eta <= alpha mu_1(h) (rho / (1 - rho) + ln(1 - rho))",
    poisson_negative_binomial_pairs,
    reduction=["6.28", "6.29", "6.30"],
)
def poisson_negative_binomial(case: Pair) -> Relations:
    alpha, rho = _alpha_rho(case.q)
    l1, eta = (
        library.poisson_negative_binomial_l1(alpha, rho),
        library.poisson_negative_binomial_eta(case.mu, alpha, rho),
    )
    return case.obeys(l1, library.excess(case.count, (1 - rho) ** alpha), eta)


def _collective() -> list[Approximated]:
    return [Approximated(book, "hipp", 1) for book in small_books()]


@SECTION.states(
    "(6.31)",
    "the collective model's e0 error <= 2 sum pi (1 - e^-pi)",
    _collective,
    note="The text we have prints max for the convolution, here and in (6.32).",
    reduction=["6.31"],
)
def collective_l1(case: Approximated) -> Relations:
    yield at_most(case.gap.l1, case.book.over_q(lambda pi: library.binomial_poisson_l1(1, pi)))


@SECTION.states(
    "(6.32)",
    "its eta <= sum mu_1(h_i) (pi - e^-pi - 1)",
    _collective,
    note="The text we have prints a minus for the plus of (6.27).",
)
def collective_eta(case: Approximated) -> Relations:
    yield at_most(
        case.gap.stop_loss, case.book.total(lambda row: library.printed_individual_eta(mean(row.g), arb(row.q)))
    )


@collective_eta.corrected(Cause.SLIP, "eta <= sum mu_1(h_i) (pi + e^-pi - 1)")
def _(case: Approximated) -> Relations:
    bound = case.book.total(lambda row: library.binomial_poisson_eta(mean(row.g), 1, arb(row.q)))
    yield at_most(case.gap.stop_loss, bound)


@SECTION.states("(6.33)", "the collective model has the larger stop-loss premiums", _collective, reduction=["6.33"])
def collective_order(case: Approximated) -> Relations:
    return (at_most(case.book.truth.premium[x], case.law.premium[x], f"x = {x}") for x in POINTS[1:])
