"""Sections 2 and 3: partial sums and widths. The paper allows complex coefficients; only real ones are tried."""

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import rational
from riskexact.papers.finding import Cause
from riskexact.papers.statements.kornya.series import (
    LENGTH,
    negative_mass,
    pairs,
    partial_sum,
    series,
    simple_width,
    width,
)
from riskexact.papers.statements.polynomials import Case, Function, U, absolute, function, grid, norm
from riskexact.papers.statements.relation import Relations, ascending, at_most, below, equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _parts(a: Function) -> tuple[Function, Function]:
    """T and U of Lemma 3.4."""
    return (absolute(a) + a) / 2, (absolute(a) - a) / 2


@SECTION.states("(2.3), (2.4)", "A / (1 - z) has the partial sums of A, and (AB)^S = A^S B = A B^S", pairs)
def summation(case: Case) -> Relations:
    a, b, n = series(case.A), series(case.B), case.n
    yield equal(rational((a / series(1 - U))[n]), partial_sum(case.A, n), "(2.3)")
    for product in (a.partial_sums() * b, a * b.partial_sums()):
        yield equal(rational(product[n]), partial_sum(case.A * case.B, n), "(2.4)")


@SECTION.states(
    "(3.5)-(3.8)", "w_k^l(a_n) = sup |a_{n-j}^S - a_{n-j-i}^S| over i <= k, j <= l; w_k(A) does not depend on l", pairs
)
def definition(case: Case) -> Relations:
    a, k = case.A, case.k
    sums = {n: partial_sum(a, n) for n in range(-LENGTH, LENGTH)}

    def by_definition(n: int) -> Element:
        return max(abs(sums[n - j] - sums[n - j - i]) for i in range(k + 1) for j in range(case.l + 1))

    yield equal(width(a, k, case.n, case.l), by_definition(case.n), "(3.6)")
    yield equal(width(a, k), max(map(by_definition, range(LENGTH))), "(3.7)")
    yield equal(width(a, None), max(sums.values()) - min(sums.values()), "(3.8)")


def _indices() -> list[Case]:
    small = range(3)
    return grid(
        A=[function(1), function(2, -1, -2, 1), function(1, 1, 1, 0)], n=[0, 3], i=small, j=small, k=small, l=small
    )


@SECTION.states(
    "(3.9)",
    "i <= j and k <= l imply w_i^j(a_n) <= w_k^l(a_n)",
    _indices,
    note="Two letters are exchanged. The paper uses the corrected form.",
)
def monotone(case: Case) -> Relations:
    if case.i <= case.j and case.k <= case.l:
        yield at_most(width(case.A, case.i, case.n, case.j), width(case.A, case.k, case.n, case.l))


@monotone.corrected(Cause.SLIP, "i <= k and j <= l imply w_i^j(a_n) <= w_k^l(a_n)")
def _(case: Case) -> Relations:
    if case.i <= case.k and case.j <= case.l:
        yield at_most(width(case.A, case.i, case.n, case.j), width(case.A, case.k, case.n, case.l))


@SECTION.states("(3.10)", "w_1(A) <= w_2(A) <= ... <= w(A)", pairs)
def chain(case: Case) -> Relations:
    return ascending(width(case.A, case.k), width(case.A, case.k + 1), width(case.A, None))


@SECTION.states("(3.11)-(3.14), Lemma 3.1", "each width of alpha A + beta B <= |alpha| w(A) + |beta| w(B)", pairs)
def triangle(case: Case) -> Relations:
    for where, indices in (("(3.11)", (case.k, case.n, case.l)), ("(3.12)", (case.k,)), ("(3.13)", (None,))):
        of_a, of_b, of_sum = (width(f, *indices) for f in (case.A, case.B, case.alpha * case.A + case.beta * case.B))
        yield at_most(of_sum, abs(case.alpha) * of_a + abs(case.beta) * of_b, where)


@SECTION.states("(3.15), Theorem 3.2", "w and each w_k with k > 0 are norms", pairs)
def is_norm(case: Case) -> Relations:
    for k in (case.k + 1, None) if case.A else ():
        yield below(0, size := width(case.A, k))
        yield equal(width(case.alpha * case.A, k), abs(case.alpha) * size)


@SECTION.states(
    "(3.16)-(3.20), Theorem 3.3",
    "w_k^l(a_n) <= |a_n|^S; |a_n^S| <= w_{n+1}^l(a_n) <= |a_n|^S; ||A|| <= w(A) <= |A|_1",
    pairs,
)
def between_norms(case: Case) -> Relations:
    a, n, size = case.A, case.n, partial_sum(absolute(case.A), case.n)
    yield at_most(width(a, case.k, n, case.l), size, "(3.16)")
    yield from ascending(abs(partial_sum(a, n)), width(a, n + 1, n, case.l), size, where="(3.17)")
    yield from ascending(rational(series(a).kolmogorov_norm()), width(a, None), norm(a), where="(3.18)")


@SECTION.states(
    "(3.21)-(3.24), Lemma 3.4",
    "w_k^inf(a_n) <= w_k^inf(t_n) + w_k^inf(u_n) <= sup_{i<=n} |a_i^S - a_{i-k}^S| + 2 eps_n",
    pairs,
)
def negative_terms(case: Case) -> Relations:
    a, k, n = case.A, case.k, case.n
    positive, negative = (width(part, k, n) for part in _parts(a))
    yield from ascending(width(a, k, n), positive + negative, simple_width(a, k, n), where="(3.21)")
    yield at_most(negative, negative_mass(a, n), "(3.23)")
    yield equal(positive, simple_width(_parts(a)[0], k, n), "(3.24)")


def _windows() -> list[Case]:
    return [Case(A=function("-0.3"), k=1, i=1), *(Case(A=case.A, k=case.k, i=case.n) for case in pairs())]


def _window(case: Case, first: int) -> Relations:
    a, (t, u), i, k = case.A, _parts(case.A), case.i, case.k
    negative_terms = partial_sum(u, first - 1) - partial_sum(u, i)
    yield equal(partial_sum(a, i) - partial_sum(a, i - k), partial_sum(t, i) - partial_sum(t, i - k) + negative_terms)


@SECTION.states(
    "(3.25), (3.26)",
    "a_i^S - a_{i-k}^S = t_i^S - t_{i-k}^S + the negative a_j with i - k <= j <= i",
    _windows,
    note="Lemma 3.4 is not affected.",
)
def window(case: Case) -> Relations:
    return _window(case, case.i - case.k)


@window.corrected(Cause.SLIP, "the same with i - k < j <= i")
def _(case: Case) -> Relations:
    return _window(case, case.i - case.k + 1)
