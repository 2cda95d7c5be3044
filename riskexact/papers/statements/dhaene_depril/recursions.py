"""Section 1: the recursions. t and h are the coefficients of log P and log F, and z = q/p."""

from collections.abc import Sequence

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.papers.statements.books import Book, small_books
from riskexact.papers.statements.dhaene_depril.schemes import Scheme, perturbations, schemes, true_law
from riskexact.papers.statements.laws import POINTS
from riskexact.papers.statements.polynomials import Case, Function, at_points
from riskexact.papers.statements.relation import Relations, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def recursion(f: Sequence[Element], h: Sequence[Element]) -> Relations:
    """Eq. 12."""
    yield equal(f[0], arb(h[0]).exp(), "s = 0")
    for s in POINTS[1:]:
        yield equal(s * f[s], sum(x * h[x] * f[s - x] for x in range(1, s + 1)), f"s = {s}")


def odds_series(book: Book, last: int = POINTS[-1]) -> list[Element]:
    """The right side of eq. 10.b, with k up to `last`. No k above x contributes, as every amount is positive."""

    def term(k: int) -> Function:
        total: Function = book.total(lambda row: (-row.odds * row.g).pow_trunc(k, len(POINTS)))
        return -total / k

    return at_points(sum(map(term, range(1, last + 1)), Function()))


def log_no_claim(book: Book) -> Element:
    return book.over_q(lambda q: (1 - q).log())


SECTION.leaves_out(
    "(1), (2), (4), (5), (8), (13), (16), (29), (35), (39), (49), (51)",
    "generating functions, premiums, mean claims, and the conditions on epsilon, delta and h",
    "They are definitions and hypotheses, and assert nothing.",
)


@SECTION.states(
    "(3), (12), (14), (15)",
    "f(0) = e^h(0) and s f(s) = sum x h(x) f(s-x), where F = exp(sum h(x) u^x); likewise p and t",
    schemes,
    proof=["3", "12", "14", "15"],
)
def general_recursion(case: Scheme) -> Relations:
    yield from recursion(case.f.pmf, case.f.log)
    yield from recursion(case.p.pmf, case.p.log)


@SECTION.states(
    "(6), (7)", "compound Poisson: t(0) = -lambda, t(x) = lambda g(x), and Panjer's recursion", perturbations
)
def panjer(case: Case) -> Relations:
    law, t = true_law(case), at_points(case.rate * (case.g - 1))
    yield from termwise_equal(law.log, t)
    yield from recursion(law.pmf, t)


@SECTION.states("(9)", "P(u) = prod (p + q G(u))", small_books)
def product(book: Book) -> Relations:
    return termwise_equal(book.truth.pmf, at_points(book.law), "s")


@SECTION.states(
    "(10), (56.b)", "t(0) = sum ln p, t(x) = sum_i sum_{k<=x} (-1)^(k+1) z^k g^*k(x) / k", small_books, proof=["10"]
)
def true_coefficients(book: Book) -> Relations:
    return termwise_equal(book.truth.log, [log_no_claim(book), *odds_series(book)[1:]])


@SECTION.states("(11)", "p(0) = prod p, and the recursion (3) with the t(x) of (10)", small_books, proof=["3", "10"])
def de_pril_recursion(book: Book) -> Relations:
    return recursion(at_points(book.law), [log_no_claim(book), *odds_series(book)[1:]])
