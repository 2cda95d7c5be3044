"""The remarks of section 1, which quote other authors' bounds, and the rescaling of Example 1."""

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import rational
from riskexact.bounds.hipp import formulas as hipp_formulas
from riskexact.bounds.kornya import family
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, Book, books, by_de_pril, by_hipp, by_kornya, row
from riskexact.papers.statements.laws import POINTS
from riskexact.papers.statements.polynomials import Case, grid
from riskexact.papers.statements.relation import Relations, ascending, at_most, below, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()

SECTION.leaves_out(
    "remark on signed measures",
    "the expansion of L(S_n) converges in the Kolmogorov norm, for claims of any law",
    "It is about convergence for general measures, which no finite computation shows. (1.3) is its lattice case.",
)


def _claim_counts() -> list[Approximated]:
    sizes = [(q, count) for count in (1, 3, 25, 400) for q in ("0.1", "0.003", "0.03", "0.3", "0.49")]
    some = [*(Book(row(q, 1, count)) for q, count in sizes), Book(row("0.01", 1, 300), row("0.2", 1, 9))]
    return [Approximated(book, "hipp", 1) for book in some]


@SECTION.states(
    "(1.28)",
    "||F - P_lambda|| <= (pi^2 / 8) sum (q^2 / p) times the Poisson(L) probability at ceil(L), L = sum p q / 2",
    _claim_counts,
    note="The text we have prints the brackets of a ceiling, but calls them the greatest integer function.",
)
def claim_count(case: Approximated) -> Relations:
    rate = case.book.total(lambda each: hipp_formulas.auxiliary_rate(each.q))
    point, total = int(rate.ceil()), case.book.over_q(kornya_formulas.claim_count_share)
    peak = arb(-rate).exp() * rate**point / arb(point + 1).gamma()
    yield at_most(case.gap.kolmogorov, kornya_formulas.claim_count(arb.pi(), total, peak))


@claim_count.corrected(Cause.TRANSCRIPTION, "the same at floor(L)")
def _(case: Approximated) -> Relations:
    return case.obeys(family.statements, "kornya2007-1.28")


@SECTION.states("(1.29)", "De Pril's approximation is P*_K times F(0) / F*_K(0)", by_kornya, proof=["1.29"])
def rescaling(case: Approximated) -> Relations:
    scaled = [value * case.book.truth.pmf[0] / case.law.pmf[0] for value in case.law.pmf]
    return termwise_equal(scaled, Approximated(case.book, "de-pril", case.order).law.pmf, "n")


@SECTION.states("(1.30)", "sum |f(n) - f**_K(n)| <= e^gamma - 1", by_de_pril)
def de_pril(case: Approximated) -> Relations:
    return case.obeys(family.statements, "kornya2007-1.30")


@SECTION.states(
    "(1.31)",
    "the bound (1.22) = (e^gamma - 1) (e^gamma + 1) (K + 1) (W + 2 eps) / 2",
    lambda: grid(gamma=map(rational, ["0.001", "0.5", "3"]), K=[1, 2, 5], W=[fmpq(1, 9), 1], eps=[0, fmpq(1, 50)]),
    note="The last line of (1.31) is only an approximation, from below.",
    proof=["1.31"],
)
def factored(case: Case) -> Relations:
    gamma = arb(case.gamma)
    product = gamma.expm1() * (gamma.exp() + 1) / 2 * (case.K + 1) * (case.W + 2 * case.eps)
    yield equal(kornya_formulas.kornya_width(gamma, case.W, case.eps, case.K), product)


@SECTION.states("(1.32)", "sum (p - e^-q) <= F(n) - F_1(n) <= sum (1 - e^-q - q e^-q)", books)
def band(book: Book) -> Relations:
    low, high = book.over_q(kornya_formulas.poisson_excess_share), book.over_q(kornya_formulas.poisson_shortfall_share)
    approximate = Approximated(book, "hipp", 1).law.cdf
    for n in POINTS:
        yield from ascending(-low, book.truth.cdf[n] - approximate[n], high, where=f"n = {n}")


@SECTION.states(
    "the inequality after (1.32)",
    "0 < 1 - e^-q - q e^-q < e^-q - p",
    lambda: grid(q=map(rational, ["1e-9", "0.001", "0.1", "0.3", "0.499"])),
    note="The proof needs (1.32) only for (1.33).",
    proof=["1.33"],
)
def calculus(case: Case) -> Relations:
    shortfall = kornya_formulas.poisson_shortfall_share(arb(case.q))
    yield from (below(0, shortfall), below(shortfall, kornya_formulas.poisson_excess_share(arb(case.q))))


@SECTION.states(
    "(1.33)",
    "||F - F_1|| <= sum (e^-q - p)",
    by_hipp,
    note="In the text we have, the next sentence has i - 1 for i - l.",
    reduction=["1.33"],
)
def kolmogorov_band(case: Approximated) -> Relations:
    return case.obeys(family.statements, "kornya2007-1.33")


def _first_example() -> list[Book]:
    return [Book(row("0.003", 1, size)) for size in range(10_000, 100_000, 20_000)]


def _scalar(book: Book) -> Element:
    return Approximated(book, "de-pril", 1).law.mass


@SECTION.states(
    "Example 1, the scalar",
    "F**_K = (p e^-q)^N F*_K",
    _first_example,
    note="The F**_K of Table 1 come from the corrected scalar.",
)
def scalar(book: Book) -> Relations:
    yield equal(book.over_q(lambda q: (1 - q).log() - q).exp(), _scalar(book), "printed against true scalar")


@scalar.corrected(Cause.SLIP, "F**_K = (p e^(q/p))^N F*_K")
def _(book: Book) -> Relations:
    yield equal(book.over_q(lambda q: (1 - q).log() + q / (1 - q)).exp(), _scalar(book))
