"""Section 1: the form of the approximations. And Lemma 3.1."""

from random import Random

from flint import arb, fmpq

from riskexact.papers.statements.books import Approximated, Book, as_severity, by_hipp, by_kornya, small_books
from riskexact.papers.statements.dhaene_depril.recursions import recursion
from riskexact.papers.statements.laws import POINTS, Gap, exponential, unit_mass
from riskexact.papers.statements.polynomials import Case, Function, absolute, at_points, norm, random_signed
from riskexact.papers.statements.relation import Relations, at_most, below, equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


@SECTION.states(
    "section 1, H_k",
    "H_k is the signed compound Poisson law of the c_ij, has mass 1, and obeys Panjer's recursion",
    by_kornya,
)
def kornya_form(case: Approximated) -> Relations:
    orders = range(1, case.order + 1)
    h = case.book.total(lambda row: sum((-row.odds) ** j * (1 - row.g**j) / j for j in orders))
    yield from recursion(case.law.pmf, at_points(h))
    yield equal(case.law.mass, 1, "mass")


@SECTION.states("section 1, H_k*", "H_k* is exp(U_k), and obeys Panjer's recursion", by_hipp)
def hipp_form(case: Approximated) -> Relations:
    orders = range(1, case.order + 1)
    h = case.book.total(lambda row: -sum((row.q * (1 - row.g)) ** j / j for j in orders))
    return recursion(case.law.pmf, at_points(h))


@SECTION.states(
    "section 1, lambda* and R*",
    "lambda_2* = sum (q + q^2/2), lambda_2* R_2* = sum ((q + q^2) P - q^2 P^*2 / 2), and the like for k = 3",
    small_books,
    proof=["lambda and R"],
)
def low_orders(book: Book) -> Relations:
    def second(q: fmpq, g: Function) -> Function:
        return (q + q**2) * g - q**2 / 2 * g**2 - (q + q**2 / 2)

    def third(q: fmpq, g: Function) -> Function:
        return (q + q**2 + q**3) * g - (q**2 / 2 + q**3) * g**2 + q**3 / 3 * g**3 - (q + q**2 / 2 + q**3 / 3)

    yield from recursion(Approximated(book, "hipp", 2).law.pmf, at_points(book.total(lambda row: second(*row[:2]))))
    yield from recursion(Approximated(book, "hipp", 3).law.pmf, at_points(book.total(lambda row: third(*row[:2]))))


@SECTION.states(
    "section 1, the mean of H_k*", "H_k* has the mean of G", by_hipp, proof=["dhaene-depril1994: section 4.2"]
)
def same_mean(case: Approximated) -> Relations:
    yield equal(case.law.mean, case.book.mean)


@SECTION.states("section 1, the mean of H_k", "H_k does not have the mean of G", by_kornya)
def other_mean(case: Approximated) -> Relations:
    yield below(0, abs(case.law.mean - case.book.mean))


def _signed_measures() -> list[Case]:
    random = Random(31)
    return [Case(M=random_signed(random) * fmpq(n, 8)) for n in range(1, 25)]


@SECTION.states(
    "Lemma 3.1",
    "|exp(M) - delta_0| <= exp(|M|) - delta_0, and ||exp(M) - delta_0|| <= e^||M|| - 1",
    _signed_measures,
)
def lemma(case: Case) -> Relations:
    signed, majorant = exponential(as_severity(case.M)), exponential(as_severity(absolute(case.M)))
    for x in POINTS:
        yield at_most(abs(signed.pmf[x] - int(x == 0)), majorant.pmf[x] - int(x == 0), f"x = {x}")
    yield at_most(Gap(signed, unit_mass()).l1, arb(norm(case.M)).expm1())
