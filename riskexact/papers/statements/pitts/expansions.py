"""The expansion of a convolution product about any factors a_i. h_i = x_i - a_i."""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from random import Random

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.methods.pitts import pitts
from riskexact.papers.statements.books import as_severity, small_books
from riskexact.papers.statements.laws import Law
from riskexact.papers.statements.polynomials import (
    Case,
    Function,
    U,
    absolute,
    at_points,
    convolution,
    largest_premium,
    mean,
    norm,
    random_law,
    random_signed,
)
from riskexact.papers.statements.relation import Relations, at_most, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def correction(a: Sequence[Function], h: Sequence[Function], order: int) -> Function:
    """The sum, over all sets of `order` indices, of the product with h_i at those and a_i elsewhere."""
    indices = range(len(a))
    chosen = combinations(indices, order)
    return sum((convolution(h[i] if i in some else a[i] for i in indices) for some in chosen), Function())


def weighted_norm(f: Function) -> Element:
    """The integral of (1 + t) |f|(dt). Section 5."""
    return norm(f) + mean(absolute(f))


SECTION.leaves_out("(2.1)", "the Frechet derivative", "It is a definition, and asserts nothing.")


def signed_factors() -> list[Case]:
    random = Random(2)

    def drawn(m: int, size: fmpq) -> list[Function]:
        return [size * random_signed(random) for _ in range(m)]

    return [Case(a=drawn(m, fmpq(1)), h=drawn(m, fmpq(1, scale))) for m in (2, 3, 4, 5) for scale in (1, 3, 50) * 4]


@SECTION.states(
    "(2.2), Proposition 2",
    "the derivative of a_1 * ... * a_m is sum h_i * prod_{j!=i} a_j",
    signed_factors,
    proof=["2.2"],
)
def derivative(case: Case) -> Relations:
    step = fmpq(1, 10**6)
    moved = convolution(a + step * h for a, h in zip(case.a, case.h, strict=True))
    remainder = moved - convolution(case.a) - step * correction(case.a, case.h, 1)
    size_a, size_h = sum(map(norm, case.a)), step * sum(map(norm, case.h))
    yield at_most(norm(remainder), size_h**2 * (1 + size_a) ** len(case.a))


@SECTION.states(
    "(2.3)", "the remainder <= sum_{k>=2} C(m,k) ||h||^k ||a||^(m-k), where ||h|| = sum ||h_i||", signed_factors
)
def remainder(case: Case) -> Relations:
    m, size_a, size_h = len(case.a), sum(map(norm, case.a)), sum(map(norm, case.h))
    left = convolution(a + h for a, h in zip(case.a, case.h, strict=True)) - convolution(case.a)
    bound = sum(comb(m, k) * size_h**k * size_a ** (m - k) for k in range(2, m + 1))
    yield at_most(norm(left - correction(case.a, case.h, 1)), bound)


def _with_factors() -> list[Case]:
    random = Random(31)
    return [Case(book=book, a=[random_law(random) for _ in book.rows]) for book in small_books()[:14]]


def _expansion(case: Case, order: int) -> Relations:
    a = [factor for row, factor in zip(case.book.rows, case.a, strict=True) for _ in range(row.count)]
    h = [policy.law - factor for policy, factor in zip(case.book.policies, a, strict=True)]
    library = Law(pitts(case.book.portfolio, [as_severity(factor) for factor in case.a], order))
    return termwise_equal(library.pmf, at_points(sum((correction(a, h, k) for k in range(order + 1)), Function())))


@SECTION.states(
    "(3.1)", "the first order is prod a_i + sum (x_i - a_i) * prod_{j!=i} a_j", _with_factors, proof=["3.1"]
)
def first_order(case: Case) -> Relations:
    return _expansion(case, 1)


@SECTION.states(
    "(3.2), (3.3), Remark 1",
    "with a common factor a, such as delta_1, the first order is (sum x_i) * a^(m-1) - (m - 1) a^m",
    _with_factors,
    proof=["3.2", "3.3"],
)
def common_factor(case: Case) -> Relations:
    m, total = len(case.book.policies), case.book.total(lambda row: row.law)
    for a in (case.a[0], U):
        library = Law(pitts(case.book.portfolio, as_severity(a), 1))
        yield from termwise_equal(library.pmf, at_points(total * a ** (m - 1) - (m - 1) * a**m))


@SECTION.states(
    "section 5",
    "||a * b||_1 <= ||a||_1 ||b||_1 and |T_y(a)| <= ||a||_1, for the norm with weight 1 + t",
    signed_factors,
)
def weighted_norms(case: Case) -> Relations:
    a, b = case.a[:2]
    yield at_most(weighted_norm(a * b), weighted_norm(a) * weighted_norm(b))
    yield at_most(largest_premium(a), weighted_norm(a))


@SECTION.states(
    "Remark 3, the second derivative",
    "it is the sum over i != j of h_i * h_j * prod_{k!=i,j} a_k",
    _with_factors,
    proof=["second derivative"],
)
def second_order(case: Case) -> Relations:
    return _expansion(case, 2)
