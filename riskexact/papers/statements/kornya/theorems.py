"""Theorems 1.1 to 1.6. W_l is the supremum of |F(i) - F(i - l)| for the approximation F, and L the largest l."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril import key_values
from riskexact.bounds.kornya import family
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.papers.statements.books import Approximated, Book, Row, by_hipp, by_kornya, small_books
from riskexact.papers.statements.dhaene_depril.recursions import recursion
from riskexact.papers.statements.laws import infinite_sum
from riskexact.papers.statements.polynomials import at_points
from riskexact.papers.statements.relation import Relations, at_most, equal
from riskexact.papers.statements.statement import Section
from riskexact.series import norms

SECTION = Section()
_EPSILON = "The proof needs the negative mass of f*_K, while (1.9) defines that of f_K. "

Bound = Callable[[Sequence[Element], Sequence[Element], Element], Element]
"""From each class's share, each class's width, and epsilon."""


def class_shares(book: Book, share: Callable[[Element], Element]) -> dict[int, Element]:
    """The sum of share(q) over each class of policies with the same largest amount, ascending. Eq. 1.10."""
    largest = sorted({row.g.degree() for row in book.rows})
    return {top: sum(row.count * share(arb(row.q)) for row in book.rows if row.g.degree() == top) for top in largest}


def at_each_point(
    case: Approximated, shares: dict[int, Element], bound: Bound, negative: Sequence[Element] | None = None
) -> Relations:
    pmf = case.law.pmf
    for n in (0, 1, 2, 3, 5, 8, 13, 19):
        widths = [norms.concentration(pmf[: n + 1], span) for span in shares]
        limit = bound(list(shares.values()), widths, norms.negative_mass((negative or pmf)[: n + 1]))
        yield at_most(abs(case.book.truth.cdf[n] - case.law.cdf[n]), limit, f"n = {n}")


def _deltas(case: Approximated) -> dict[int, Element]:
    return class_shares(case.book, partial(key_values.hipp_epsilon, r=case.order))


def _one_width(deltas: Sequence[Element], widths: Sequence[Element], epsilon: Element) -> Element:
    return kornya_formulas.hipp_width(sum(deltas), widths[-1], epsilon)


def _for_kornya(case: Approximated, bound: Bound) -> Relations:
    gammas = class_shares(case.book, partial(key_values.de_pril_epsilon, r=case.order))
    yield from at_each_point(case, gammas, bound)
    yield from at_each_point(case, gammas, bound, Approximated(case.book, "hipp", case.order).law.pmf)


def _obeys(case: Approximated, equation: str) -> Relations:
    return case.obeys(family.statements, f"kornya2007-{equation}")


SECTION.leaves_out(
    "(1.1), (1.5), (1.8)-(1.10), (1.13), (1.23), (1.26), (2.1), (2.2), (3.1)-(3.4), (4.8), (4.10), (4.11), (4.16), "
    "(4.17), (5.1), (5.6), (5.12), (5.13), (5.18), (5.20)",
    "the model, the norms, delta, gamma, epsilon, and the series of sections 4 and 5",
    "They are definitions, and assert nothing.",
)


@SECTION.states("(1.2), (1.3)", "ln P = -sum_j sum_k q^k (1 - g)^k / k", small_books, proof=["dhaene-depril1994: 10"])
def log_series(book: Book) -> Relations:
    def series(row: Row, z: fmpq) -> Element:
        return infinite_sum(lambda k: -(arb(row.q * (1 - row.g(z))) ** k) / k, row.q)

    for z in (fmpq(0), fmpq(1, 3), fmpq(9, 10)):
        yield equal(book.total(partial(series, z=z)), arb(book.law(z)).log(), f"z = {z}")


@SECTION.states(
    "(1.4), (1.27)",
    "f_K(0) = e^b_0 and n f_K(n) = sum i b_i f_K(n-i), where the b_n come from (1.3) with k <= K",
    by_hipp,
    proof=["dhaene-depril1994: 12"],
)
def newton_girard(case: Approximated) -> Relations:
    b = case.book.total(lambda row: -sum((row.q * (1 - row.g)) ** k / k for k in range(1, case.order + 1)))
    return recursion(case.law.pmf, at_points(b))


@SECTION.states("(1.6), (1.7), Theorem 1.1", "the cdf error of F_K <= (e^delta - 1) (W_L + 2 eps) / 4", by_hipp)
def theorem_1(case: Approximated) -> Relations:
    yield from at_each_point(case, _deltas(case), _one_width)
    yield from _obeys(case, "1.7")


@SECTION.states(
    "(1.11), (1.12), Theorem 1.2",
    "the cdf error of F_K <= (sum delta_l W_l + (e^delta - delta - 1) W_L + 2 (e^delta - 1) eps) / 4",
    by_hipp,
)
def theorem_2(case: Approximated) -> Relations:
    yield from at_each_point(case, _deltas(case), kornya_formulas.hipp_width_by_class)
    yield from _obeys(case, "1.12")


def _first_order(case: Approximated, bound: Bound, equation: str) -> Relations:
    if case.order == 1:
        deltas = class_shares(case.book, lambda q: 2 * q**2 / (1 - 2 * q))
        yield from at_each_point(case, deltas, lambda shares, widths, _: bound(shares, widths, 0))
        yield from _obeys(case, equation)


@SECTION.states("(1.14)-(1.16), Theorem 1.3", "Theorem 1.1 for K = 1: eps = 0, delta = 2 sum q^2 / (p - q)", by_hipp)
def theorem_3(case: Approximated) -> Relations:
    return _first_order(case, _one_width, "1.15")


@SECTION.states("(1.17)-(1.19), Theorem 1.4", "Theorem 1.2 for K = 1, likewise", by_hipp)
def theorem_4(case: Approximated) -> Relations:
    return _first_order(case, kornya_formulas.hipp_width_by_class, "1.18")


@SECTION.states("(1.20)", "ln P*_K = sum_j sum_{k<=K} (-q/p)^k (1 - g^k) / k", by_kornya)
def kornya_form(case: Approximated) -> Relations:
    b = case.book.total(lambda row: sum((-row.odds) ** k * (1 - row.g**k) / k for k in range(1, case.order + 1)))
    return recursion(case.law.pmf, at_points(b))


@SECTION.states(
    "(1.21), (1.22), Theorem 1.5",
    "the cdf error of F*_K <= (K + 1) (e^(2 gamma) - 1) (W_L + 2 eps) / 2",
    by_kornya,
    note=f"{_EPSILON}(1.21) is tried with both, and (1.22) with the first.",
)
def theorem_5(case: Approximated) -> Relations:
    def bound(gammas: Sequence[Element], widths: Sequence[Element], epsilon: Element) -> Element:
        return kornya_formulas.kornya_width(sum(gammas), widths[-1], epsilon, case.order)

    yield from _for_kornya(case, bound)
    yield from _obeys(case, "1.22")


@SECTION.states(
    "(1.24), (1.25), Theorem 1.6",
    "the cdf error of F*_K <= "
    "(K + 1) (sum 2 gamma_l W_l + (e^(2 gamma) - 2 gamma - 1) W_L + 2 (e^(2 gamma) - 1) eps) / 2",
    by_kornya,
    note=f"{_EPSILON}(1.24) is tried with both, and (1.25) with the first. In the text we have (1.25) has eps_n, "
    "with no n to refer to; it is read as eps.",
)
def theorem_6(case: Approximated) -> Relations:
    yield from _for_kornya(case, partial(kornya_formulas.kornya_width_by_class, order=case.order))
    yield from _obeys(case, "1.25")
