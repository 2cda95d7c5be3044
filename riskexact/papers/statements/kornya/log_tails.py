"""Section 5: the lemmas behind Theorems 1.5 and 1.6. D is the tail of (1.20) over k > K, and z = q/p."""

from dataclasses import dataclass
from functools import cached_property, partial
from random import Random

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril import key_values
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, Book, row, small_books
from riskexact.papers.statements.kornya.series import LENGTH, partial_sum, products, width
from riskexact.papers.statements.kornya.theorems import class_shares
from riskexact.papers.statements.laws import infinite_sum
from riskexact.papers.statements.polynomials import Case, Function, spelled
from riskexact.papers.statements.relation import Relations, at_most, termwise_equal
from riskexact.papers.statements.statement import Section
from riskexact.series.series import Series

SECTION = Section()
_DIGITS = 70


def _balls(values: list[Element]) -> Series:
    return Series(values, LENGTH, ring="ball", digits=_DIGITS)


@dataclass
class _Tail:
    book: Book
    order: int
    a: Function
    n: int

    @cached_property
    def d(self) -> Series:
        """Eq. 5.12: the log of P, less its terms up to K."""
        orders = range(1, self.order + 1)
        kept = self.book.total(lambda each: sum((-each.odds) ** k * (1 - each.g**k) / k for k in orders))
        return _balls(self.book.truth.log) - _balls(kept.coeffs())

    def applied(self, factor: Series) -> Series:
        return factor * _balls(self.a.coeffs())

    @cached_property
    def gammas(self) -> dict[int, Element]:
        return class_shares(self.book, partial(key_values.de_pril_epsilon, r=self.order))

    def __str__(self) -> str:
        return f"{self.book}, K = {self.order}, A = {spelled(self.a)}, n = {self.n}"


def _tails() -> list[_Tail]:
    random, some = Random(5), small_books()
    return [_Tail(book, random.randint(1, 3), case.A, case.n) for case, book in zip(products(), some * 6, strict=False)]


def _single_tails() -> list[_Tail]:
    """Of one policy."""
    simplest = _Tail(Book(row("0.1")), 1, Function([1]), 0)
    return [simplest, *(_Tail(Book(case.book.policies[-1]), case.order, case.a, case.n) for case in _tails())]


@SECTION.states(
    "(5.2)-(5.5), Lemma 5.1",
    "for D = (1 - B^k) A: |d_n^S| <= k w_d(B)^inf(a_n) and w_l^m(d_n) <= 2 w_l^(m+k d(B))(a_n)",
    products,
)
def lemma_1(case: Case) -> Relations:
    a, n, degree, d = case.A, case.n, case.B.degree(), (1 - case.B**case.k) * case.A
    yield at_most(abs(partial_sum(d, n)), case.k * width(a, degree, n), "(5.2)")
    for m in (0, 2):
        yield at_most(width(d, case.l, n, m), 2 * width(a, case.l, n, m + case.k * degree), f"(5.3), m = {m}")


@SECTION.states(
    "(5.7), (5.8), (5.10), Lemma 5.2",
    "for one policy, the partial sums of D A <= (K + 1) gamma w_d(B)^inf(a_n), and its widths <= 2 gamma w_l^inf(a_n)",
    _single_tails,
)
def lemma_2(case: _Tail) -> Relations:
    ((degree, gamma),), product = case.gammas.items(), case.applied(case.d)
    yield at_most(abs(partial_sum(product, case.n)), (case.order + 1) * gamma * width(case.a, degree, case.n), "(5.7)")
    for span in (1, 4):
        yield at_most(width(product, span, case.n), 2 * gamma * width(case.a, span, case.n), f"(5.8), l = {span}")


def _middle_sum(case: _Tail, power_of_k: int) -> Relations:
    """With l = 1 and m infinite, where every width in the sum is the same."""
    z, (gamma,), size = case.book.rows[0].odds, case.gammas.values(), width(case.a, 1, case.n)
    middle = infinite_sum(lambda k: arb(z) ** k / k**power_of_k, z, case.order + 1) * 2 * size
    yield at_most(width(case.applied(case.d), 1, case.n), middle)
    yield at_most(middle, 2 * gamma * size, "second inequality")


@SECTION.states(
    "(5.11)",
    "w_l^m(d_n) <= sum_{k>K} 2 z^k w_l^(m+k d(B))(a_n) <= 2 gamma w_l^inf(a_n)",
    _single_tails,
    note="In the text we have, the middle sum lacks the 1/k of (5.6). Lemma 5.2 is not affected.",
)
def middle_sum(case: _Tail) -> Relations:
    return _middle_sum(case, 0)


@middle_sum.corrected(Cause.SLIP, "the same with 2 z^k / k")
def _(case: _Tail) -> Relations:
    return _middle_sum(case, 1)


@SECTION.states(
    "(5.14)-(5.17), Lemma 5.3",
    "the partial sums of D A <= (K + 1) sum gamma_l w_l; its width <= 2 gamma w_L; "
    "those of D^m A <= (K + 1) (2 gamma)^m w_L / 2",
    _tails,
)
def lemma_3(case: _Tail) -> Relations:
    n, largest, gamma, first = case.n, max(case.gammas), sum(case.gammas.values()), case.applied(case.d)
    by_class = sum(share * width(case.a, span, n) for span, share in case.gammas.items())
    widest = width(case.a, largest, n)
    yield at_most(abs(partial_sum(first, n)), (case.order + 1) * by_class, "(5.14)")
    yield at_most(width(first, largest, n), 2 * gamma * widest, "(5.15)")
    for m in (1, 2, 3):
        bound = (case.order + 1) * (2 * gamma) ** m * widest / 2
        yield at_most(abs(partial_sum(case.applied(case.d**m), n)), bound, f"(5.16), m = {m}")


@SECTION.states(
    "(5.19), (5.22), Lemma 5.4",
    "for E = exp(D) A: |e_n^S - a_n^S| <= (K + 1) (sum 2 gamma_l w_l + (e^(2 gamma) - 2 gamma - 1) w_L) / 2",
    _tails,
)
def lemma_4(case: _Tail) -> Relations:
    widths = [width(case.a, span, case.n) for span in case.gammas]
    bound = kornya_formulas.kornya_width_by_class(list(case.gammas.values()), widths, 0, case.order)
    yield at_most(abs(partial_sum(case.applied(case.d.exp() - 1), case.n)), bound)


@SECTION.states("(5.23)", "P = exp(D) P*_K", _tails)
def factorisation(case: _Tail) -> Relations:
    product = case.d.exp() * _balls(Approximated(case.book, "kornya", case.order).law.pmf)
    return termwise_equal(product, case.book.truth.pmf[:LENGTH], "n")
