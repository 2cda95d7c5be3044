"""Section 6: the error bounds. x_i and a_i are probability laws, and ||.|| is the total variation norm."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from random import Random

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.pitts import formulas as pitts_formulas
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Book, row, small_books
from riskexact.papers.statements.pitts.expansions import correction, weighted_norm
from riskexact.papers.statements.polynomials import Function, largest_premium, norm, random_law, terms
from riskexact.papers.statements.relation import Relations, at_most, equal
from riskexact.papers.statements.statement import Section
from riskexact.series import norms

SECTION = Section()


@dataclass
class _Expansion:
    book: Book
    a: list[Function]
    factors: str

    @cached_property
    def h(self) -> list[Function]:
        return [policy.law - factor for policy, factor in zip(self.book.policies, self.a, strict=True)]

    @cached_property
    def errors(self) -> list[Function]:
        """Of the orders 0, 1 and 2."""
        return [self.book.law - total for total in accumulate(correction(self.a, self.h, k) for k in range(3))]

    @property
    def size(self) -> Element:
        """||x - a||."""
        return sum(map(norm, self.h))

    def __str__(self) -> str:
        return f"{self.book}, with {self.factors}"


def _binomial(book: Book) -> _Expansion:
    m = len(book.policies)
    return _Expansion(book, [book.total(lambda each: each.law) / m] * m, "the binomial's factors")


def _expansions() -> list[_Expansion]:
    random = Random(6)

    def moved(book: Book, share: fmpq) -> _Expansion:
        factors = [(1 - share) * policy.law + share * random_law(random) for policy in book.policies]
        return _Expansion(book, factors, f"a share {share} of each risk moved at random")

    large_amounts = [Book(row("0.1", 9), row("0.3", 9)), Book(row("0.1", 20), row("0.2", 20), row("0.4", 20))]
    some = large_amounts + small_books()
    return [*map(_binomial, some), *(moved(book, fmpq(1, n)) for book in some for n in (1, 10, 1000))]


@SECTION.states("(6.1)", "||Phi(x) - Phi(a)|| <= sum ||x_i - a_i||", _expansions)
def zeroth_order(case: _Expansion) -> Relations:
    yield at_most(norm(case.errors[0]), pitts_formulas.l1_bound(case.size, 0))


@SECTION.states(
    "Remark 3, the expansion",
    "Phi(x) = Phi(a) + Phi'(x - a) + Phi''(x - a, x - a) / 2",
    _expansions,
    note="The paper calls it an approximation, so only the sign = is at fault. It is exact for m <= 2.",
)
def second_order(case: _Expansion) -> Relations:
    yield equal(norm(case.errors[2]), 0, "the norm of the difference")


@second_order.corrected(Cause.SLIP, "the two sides differ by at most (sum ||x_i - a_i||)^3 / 6")
def _(case: _Expansion) -> Relations:
    yield at_most(norm(case.errors[2]), pitts_formulas.l1_bound(case.size, 2))


@SECTION.states("(6.2)", "the norm of the first order's error <= (sum ||x_i - a_i||)^2 / 2", _expansions)
def first_order(case: _Expansion) -> Relations:
    yield at_most(norm(case.errors[1]), pitts_formulas.l1_bound(case.size, 1))


@SECTION.states(
    "Remark 4, the stop-loss bound",
    "the first order's stop-loss error <= (sum ||x_i - a_i||)^2 / 2",
    _expansions,
    note="The error grows with the unit of money, and the bound does not. ||T_y|| <= 1 holds for the weighted norm "
    "of section 5, not for total variation.",
)
def stop_loss(case: _Expansion) -> Relations:
    yield at_most(largest_premium(case.errors[1]), pitts_formulas.printed_stop_loss_bound(case.size))


@stop_loss.corrected(
    Cause.MATHEMATICS,
    "the error <= sum_{i!=j} w_i ||x_j - a_j|| / 4, where w_i is the area between the cdfs of x_i and a_i",
)
def _(case: _Expansion) -> Relations:
    gaps = [(1, norm(h), norms.l1(list(accumulate(terms(h))))) for h in case.h]
    yield at_most(largest_premium(case.errors[1]), pitts_formulas.stop_loss_bound(gaps, 1))


@SECTION.states(
    "Remark 4, with the norm of section 5",
    "the first order's stop-loss error <= (sum ||x_i - a_i||_1)^2 / 2",
    _expansions,
    note="This is the other reading of the remark. The paper's argument does not prove it, as ||a_k||_1 > 1.",
)
def weighted_stop_loss(case: _Expansion) -> Relations:
    bound = pitts_formulas.weighted_stop_loss_bound(sum(map(weighted_norm, case.h)))
    yield at_most(largest_premium(case.errors[1]), bound)
