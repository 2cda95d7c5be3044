"""Sections 1.2 and 3.1 to 3.4: the collective and normal approximations, and their first corrections."""

from collections.abc import Sequence
from math import comb

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.methods.classical import hipp
from riskexact.methods.collective import binomial, negative_binomial, poisson
from riskexact.methods.normal import normal
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Book, Row, as_severity, small_books
from riskexact.papers.statements.dhaene_depril.recursions import recursion
from riskexact.papers.statements.laws import POINTS, Law, exponential
from riskexact.papers.statements.pitts.expansions import correction
from riskexact.papers.statements.polynomials import (
    Function,
    U,
    at_points,
    mean,
    norm,
    terms,
)
from riskexact.papers.statements.relation import RING, Relations, at_most, below, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _variance(distribution: Distribution) -> Element:
    moments = measure_of(distribution).moment_series(RING, 3)
    return 2 * moments.element(2) - moments.element(1) ** 2


def _moments(law: Function) -> tuple[Element, Element]:
    """The mean and the variance."""
    return mean(law), mean(U * law.derivative()) - mean(law) ** 2


def _pooled(book: Book) -> tuple[int, Element, Function]:
    """m, lambda and y of eq. 1.1."""
    rate = book.total(lambda row: row.q)
    return len(book.policies), rate, book.total(lambda row: row.q * row.g) / rate


def _negative_binomial(m: int, p: Element, y: Function) -> Function:
    """Eq. 1.3, compounded with y. It is right at the `POINTS`, which no more claims than that can reach."""
    counts = [(comb(m + k - 1, k) if k else 1) * (p / (1 + p)) ** k / (1 + p) ** m for k in POINTS]
    return Function(counts)(y)


def _collective(book: Book) -> list[Distribution]:
    return [method(book.portfolio) for method in (poisson, binomial, negative_binomial)]


@SECTION.states(
    "(1.1)-(1.3)",
    "the compound Poisson, binomial and negative binomial approximations have the mean of S; "
    "(1.3) has the generating function (1 + p - p z)^-m",
    small_books,
)
def collective(book: Book) -> Relations:
    (m, rate, y), laws = _pooled(book), [Law(each) for each in _collective(book)]
    yield from recursion(laws[0].pmf, at_points(rate * (y - 1)))
    yield from termwise_equal(laws[1].pmf, at_points((1 + rate / m * (y - 1)) ** m))
    yield from termwise_equal(laws[2].pmf, at_points(_negative_binomial(m, rate / m, y)))
    yield from (equal(law.mean, book.mean, "mean") for law in laws)


def _variances(book: Book) -> tuple[Element, list[Element]]:
    """Exactly: that of S, and those of the three approximations."""
    (m, rate, y), true = _pooled(book), _moments(book.law)[1]
    claim_mean, claim_variance = _moments(y)
    return true, [rate * claim_variance + rate * (1 + sign * rate / m) * claim_mean**2 for sign in (0, -1, 1)]


@SECTION.states(
    "section 1.2, the variances",
    "all three approximations have variances that are larger than var(S)",
    small_books,
    note="The compound binomial is exact where all policies are alike. Nothing in the paper depends on it.",
)
def larger_variances(book: Book) -> Relations:
    true, others = _variances(book)
    return (below(true, other, f"var(S) against that of (1.{i})") for i, other in enumerate(others, 1))


@larger_variances.corrected(Cause.MATHEMATICS, "their variances are at least var(S)")
def _(book: Book) -> Relations:
    true, others = _variances(book)
    yield from (at_most(true, other) for other in others)
    yield from termwise_equal(others, map(_variance, _collective(book)), "approximation")


@SECTION.states("(1.4)", "E(S) = sum q mu, var(S) = sum (q sigma^2 + q (1 - q) mu^2)", small_books)
def moments(book: Book) -> Relations:
    variance = book.total(lambda row: row.q * _moments(row.g)[1] + row.q * (1 - row.q) * mean(row.g) ** 2)
    yield from termwise_equal(_moments(book.law), (book.mean, variance), "moment")
    yield equal(_variance(normal(book.portfolio)), variance, "the normal approximation's variance")


@SECTION.states("(3.4)", "Poisson: (m - lambda) a^(m-1) + lambda y * a^(m-1) - (m - 1) a^m", small_books, proof=["3.4"])
def poisson_correction(book: Book) -> Relations:
    m, rate, y = _pooled(book)
    fewer, every = (exponential(as_severity(rate * k / m * (y - 1))).pmf for k in (m - 1, m))
    for s, value in enumerate(Law(poisson(book.portfolio, 1)).pmf):
        with_claim = sum(y[x] * fewer[s - x] for x in range(s + 1))
        yield equal(value, (m - rate) * fewer[s] + rate * with_claim - (m - 1) * every[s], f"s = {s}")


@SECTION.states(
    "(3.5), (3.6)",
    "Hipp's next order is exp(sum ((q + q^2) y - q^2 y^*2 / 2 - (q + q^2 / 2)))",
    small_books,
    note="Her first order of Hipp is his k = 2.",
    proof=["hipp1986: lambda and R"],
)
def hipp_correction(book: Book) -> Relations:
    h = book.total(lambda row: (row.q + row.q**2) * row.g - (row.q * row.g) ** 2 / 2 - (row.q + row.q**2 / 2))
    return recursion(Law(hipp(book.portfolio, 2)).pmf, at_points(h))


@SECTION.states("section 3.2", "the binomial's first correction is 0", small_books, proof=["section 3.2"])
def binomial_correction(book: Book) -> Relations:
    m, rate, y = _pooled(book)
    a = 1 + rate / m * (y - 1)
    yield equal(norm(correction([a] * m, [policy.law - a for policy in book.policies], 1)), 0)


@SECTION.states(
    "section 3.3", "the negative binomial's is ((m - lambda) delta_0 + lambda y) * a^(m-1) - m a^m", small_books
)
def negative_binomial_correction(book: Book) -> Relations:
    m, rate, y = _pooled(book)
    fewer, every = (_negative_binomial(k, rate / m, y) for k in (m - 1, m))
    expected = every + (m - rate + rate * y) * fewer - m * every
    return termwise_equal(Law(negative_binomial(book.portfolio, 1)).pmf, at_points(expected))


@SECTION.states(
    "(3.7), (3.8)",
    "normal: sum x_i * f(mean and variance of the other factors) - (m - 1) f(mu_S, sigma_S^2)",
    lambda: [book for book in small_books() if len(book.policies) > 1],
)
def normal_correction(book: Book) -> Relations:
    m, (total_mean, total_variance) = len(book.policies), _moments(book.law)

    def cdf(s: int, left_out: Sequence[Element] = (0, 0)) -> Element:
        return ((total_mean - left_out[0] - s) / arb(2 * (total_variance - left_out[1])).sqrt()).erfc() / 2

    def first_order_cdf(s: int, factors: str) -> Element:
        def term(row: Row) -> Element:
            own = _moments(row.law) if factors == "individual" else (total_mean / m, total_variance / m)
            return sum(mass * cdf(s - x, own) for x, mass in enumerate(terms(row.law)))

        return book.total(term) - (m - 1) * cdf(s)

    for factors in ("individual", "common"):
        library = Law(normal(book.portfolio, 1, factors=factors)).cdf
        yield from (equal(library[s], first_order_cdf(s, factors), f"{factors} factors, s = {s}") for s in (0, 1, 3, 8))
