"""Section 4: the coefficients of the three methods, as printed, against the library's. z = q/p."""

from collections.abc import Callable
from math import comb

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.methods.collective import poisson
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import (
    Approximated,
    Book,
    Row,
    as_severity,
    by_de_pril,
    by_hipp,
    by_kornya,
    small_books,
)
from riskexact.papers.statements.dhaene_depril.recursions import log_no_claim, odds_series, recursion
from riskexact.papers.statements.dhaene_depril.schemes import perturbations
from riskexact.papers.statements.laws import Law, exponential, infinite_sum
from riskexact.papers.statements.polynomials import Case, at_points, grid, mass, mean
from riskexact.papers.statements.relation import Relations, below, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()
_AMOUNTS = range(1, 6)


def _hipp_term(row: Row, k: int, x: int, weight: Callable[[int, int], int] = comb) -> Element:
    """The k-th term of eqs. 54.b and 55.b. With binomial weights its size is at most (2q)^k."""
    inner = sum((-1) ** (j + 1) * weight(k, j) * (row.g**j)[x] for j in range(1, min(k, x) + 1))
    return row.q**k / k * inner


def _hipp_sum(book: Book, last: int, x: int, weight: Callable[[int, int], int] = comb) -> Element:
    return book.total(lambda row: sum(_hipp_term(row, k, x, weight) for k in range(1, last + 1)))


@SECTION.states("(50)", "De Pril: h(0) = sum ln p, and h(x) is (10.b) with k <= min(r, x)", by_de_pril)
def de_pril(case: Approximated) -> Relations:
    return termwise_equal(case.law.log, [log_no_claim(case.book), *odds_series(case.book, case.order)[1:]])


@SECTION.states("section 4.1", "De Pril: f(s) = p(s) for s <= r", by_de_pril, proof=["section 4.1"])
def first_values(case: Approximated) -> Relations:
    return termwise_equal(case.law.pmf[: case.order + 1], case.book.truth.pmf[: case.order + 1], "s")


@SECTION.states("(52), (53), Lemma 1", "F(1) = exp(sum h(x)) and F'(1) = F(1) sum x h(x)", perturbations)
def lemma_1(case: Case) -> Relations:
    h = case.rate * (case.g - 1) + case.d
    law = exponential(as_severity(h))
    yield equal(law.mass, arb(mass(h)).exp(), "(52)")
    yield equal(law.mean, law.mass * mean(h), "(53)")


@SECTION.states("(54.a), (55.a)", "t(0) = -sum_i sum_k q^k / k, and Hipp's h(0) has k <= r", by_hipp)
def hipp_start(case: Approximated) -> Relations:
    book, orders = case.book, range(1, case.order + 1)
    yield equal(book.truth.log[0], -book.total(lambda row: infinite_sum(lambda k: row.q**k / k, row.q)), "t(0)")
    yield equal(case.law.log[0], -book.total(lambda row: sum(row.q**k / k for k in orders)), "h(0)")


@SECTION.states(
    "(54.b)",
    "t(x) = sum_{k=1..x} sum_{l=1..k} (-1)^(l+1) C(k,l) / k sum_i q^k g^*l(x)",
    small_books,
    note="Every power of G - 1 has terms in u^x, so k does not stop at x.",
)
def hipp_series(book: Book) -> Relations:
    return (equal(_hipp_sum(book, x, x), book.truth.log[x], f"printed against true t({x})") for x in _AMOUNTS)


@hipp_series.corrected(Cause.MATHEMATICS, "the same with k = 1, 2, ... without end", proof=["54 corrected"])
def _(book: Book) -> Relations:
    def series(row: Row, x: int) -> Element:
        return infinite_sum(lambda k: _hipp_term(row, k, x), 2 * row.q)

    # The series converges slowly for a large q.
    for x in _AMOUNTS[:3] if all(4 * row.q <= 1 for row in book.rows) else ():
        yield equal(sum(row.count * series(row, x) for row in book.rows), book.truth.log[x], f"x = {x}")


def _hipp_coefficients(case: Approximated, *, stops_at_x: bool, weight: Callable[[int, int], int] = comb) -> Relations:
    for x in _AMOUNTS:
        value = _hipp_sum(case.book, min(case.order, x) if stops_at_x else case.order, x, weight)
        yield equal(value, case.law.log[x], f"this against Hipp's h({x})")


_HIPP = "h(x) = sum_{k=1..r} sum_{l=1..k} (-1)^(l+1) C(k,l) / k sum_i q^k g^*l(x)"


@SECTION.states(
    "(55.b), the range of k",
    "Hipp's h(x) is (54.b) with k = 1..min(r, x)",
    by_hipp,
    note="The error of (54.b) is carried over. The binomial coefficient is restored here.",
)
def hipp_range(case: Approximated) -> Relations:
    return _hipp_coefficients(case, stops_at_x=True)


@hipp_range.corrected(Cause.MATHEMATICS, _HIPP, proof=["55 corrected"])
def _(case: Approximated) -> Relations:
    return _hipp_coefficients(case, stops_at_x=False)


@SECTION.states(
    "(55.b), the binomial coefficient",
    "the terms of Hipp's h(x) are (-1)^(l+1) / k sum_i q^k g^*l(x)",
    by_hipp,
    note="The text we have drops the C(k,l) of (54.b). The range of k is corrected here.",
)
def hipp_weights(case: Approximated) -> Relations:
    return _hipp_coefficients(case, stops_at_x=False, weight=lambda k, j: 1)


@hipp_weights.corrected(Cause.SLIP, _HIPP, proof=["55 corrected"])
def _(case: Approximated) -> Relations:
    return _hipp_coefficients(case, stops_at_x=False)


_Q_OVER_K = "The text we have prints q/k. The sentence after (56) has q/p."


@SECTION.states("(56.a)", "t(0) = sum_k (-1)^k / k sum_i (q/k)^k", small_books, note=_Q_OVER_K)
def kornya_series(book: Book) -> Relations:
    printed = book.total(lambda row: infinite_sum(lambda k: (-arb(row.q) / k) ** k / k, row.q))
    yield equal(printed, book.truth.log[0], "printed against true t(0)")


@kornya_series.corrected(Cause.SLIP, "t(0) = sum_k (-1)^k / k sum_i (q/p)^k", proof=["56"])
def _(book: Book) -> Relations:
    yield equal(book.total(lambda row: infinite_sum(lambda k: arb(-row.odds) ** k / k, row.odds)), book.truth.log[0])


@SECTION.states("(57.a)", "Kornya: h(0) = sum_{k<=r} (-1)^k / k sum_i (q/k)^k", by_kornya, note=_Q_OVER_K)
def kornya_start(case: Approximated) -> Relations:
    printed = case.book.total(lambda row: sum((-row.q / k) ** k / k for k in range(1, case.order + 1)))
    yield equal(printed, case.law.log[0], "printed against Kornya's h(0)")


@kornya_start.corrected(Cause.SLIP, "h(0) = sum_{k<=r} (-1)^k / k sum_i (q/p)^k")
def _(case: Approximated) -> Relations:
    yield equal(
        case.book.total(lambda row: sum((-row.odds) ** k / k for k in range(1, case.order + 1))), case.law.log[0]
    )


@SECTION.states("(57.b)", "Kornya's h(x) is De Pril's, for x >= 1", by_kornya)
def kornya(case: Approximated) -> Relations:
    return termwise_equal([0, *case.law.log[1:]], odds_series(case.book, case.order))


def _policies() -> list[Case]:
    return grid(q=[fmpq(n, 1000) for n in (1, 30, 200, 400, 499)], r=[1, 2, 3, 10])


@SECTION.states(
    "section 4.4",
    "eps(r): De Pril < Kornya < Hipp; delta(r): De Pril = Kornya < Hipp",
    _policies,
    note="This orders the bounds, not the errors.",
    proof=["section 4.4"],
)
def orderings(case: Case) -> Relations:
    methods = [KEY_VALUES[name] for name in ("de-pril", "kornya", "hipp")]
    epsilon, delta = [m.epsilon(case.q, case.r) for m in methods], [m.delta(case.q, 3, case.r) for m in methods]
    yield from (below(epsilon[0], epsilon[1]), below(epsilon[1], epsilon[2]))
    yield from (equal(delta[0], delta[1]), below(delta[1], delta[2]))


@SECTION.states("(58)-(60)", "order 1 of Kornya and of Hipp is compound Poisson, with the rates q/p and q", small_books)
def compound_poisson(book: Book) -> Relations:
    for method, rates, h in (
        ("kornya", "q/p", book.total(lambda row: row.odds * (row.g - 1))),
        ("hipp", "q", book.total(lambda row: row.q * (row.g - 1))),
    ):
        yield from recursion(Approximated(book, method, 1).law.pmf, at_points(h))
        yield from recursion(Law(poisson(book.portfolio, rates=rates)).pmf, at_points(h))
