"""Section 4: the lemmas behind Theorems 1.1 to 1.4. C_i = 1 - B_i, and d(B) is the degree of B."""

from collections.abc import Iterable, Sequence
from functools import partial
from math import prod
from random import Random

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril import key_values
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, by_hipp
from riskexact.papers.statements.kornya.series import partial_sum, products, simple_width, width
from riskexact.papers.statements.kornya.theorems import at_each_point, class_shares
from riskexact.papers.statements.laws import POINTS
from riskexact.papers.statements.polynomials import Case, Function, U, absolute, convolution, random_law
from riskexact.papers.statements.relation import RING, Relations, at_most, termwise_equal
from riskexact.papers.statements.statement import Section
from riskexact.series.power_series import PowerSeries

SECTION = Section()


@SECTION.states(
    "(4.1)-(4.3), Lemma 4.1",
    "for D = (1 - B) A and E = B A: |d_n^S| <= w_d(B)(a_n), w_k^l(e_n) <= w_k^(l+d(B))(a_n), and twice that for d_n",
    products,
)
def lemma_1(case: Case) -> Relations:
    a, b, k, n = case.A, case.B, case.k, case.n
    wider = width(a, k, n, case.l + b.degree())
    yield at_most(abs(partial_sum((1 - b) * a, n)), width(a, b.degree(), n, 0), "(4.1)")
    yield at_most(width(b * a, k, n, case.l), wider, "(4.2)")
    yield at_most(width((1 - b) * a, k, n, case.l), 2 * wider, "(4.3)")


def _second_difference(a: Function, b: Function, n: int) -> Relations:
    yield at_most(abs(partial_sum((1 - b) ** 2 * a, n)), width(a, b.degree(), n, b.degree()))


@SECTION.states("(4.4), (4.5), Lemma 4.2", "for A >= 0 and C = (1 - B)^2 A: |c_n^S| <= w_d(B)^d(B)(a_n)", products)
def lemma_2(case: Case) -> Relations:
    return _second_difference(absolute(case.A), case.B, case.n)


def _polynomials() -> list[Case]:
    """phi is a list of monomials, each its coefficient and then its powers of the lambda_i C_i."""
    random = Random(46)

    def drawn(base: Case) -> Case:
        laws = [base.B, random_law(random, 1, 3)]
        lambdas = [fmpq(random.choice([-2, 1, 1, 3]), 2) for _ in laws]
        powers = [(2, 0), (2, 0), (0, 2), (1, 1), (3, 0), (2, 1), (2, 2), (1, 0)]
        phi = [(random.choice([1, -1, 2]), *random.choice(powers)) for _ in range(random.choice([1, 1, 2, 3]))]
        return Case(A=base.A, B=laws, lambdas=lambdas, phi=phi, n=base.n)

    linear = Case(A=Function([1]), B=[U], lambdas=[1], phi=[(1, 1)], n=0)
    return [linear, *map(drawn, products())]


def _applied(case: Case, phi: Iterable[Sequence[int]], a: Function) -> tuple[Element, Element]:
    """|d_n^S| for D = phi(lambda C) A, and |phi|(2 lambda) / 4."""
    factors = [scale * (1 - b) for scale, b in zip(case.lambdas, case.B, strict=True)]
    total, size = Function(), fmpq(0)
    for alpha, *powers in phi:
        total += alpha * convolution(map(pow, factors, powers))
        size += abs(alpha) * prod(abs(2 * scale) ** j for scale, j in zip(case.lambdas, powers, strict=True))
    return abs(partial_sum(total * a, case.n)), size / 4


def _span(case: Case) -> int:
    return max(int(b.degree()) for b in case.B)


@SECTION.states(
    "(4.6), (4.7), (4.9), Lemma 4.3",
    "for a monomial M with a square in it and D = M(lambda C) A: |d_n^S| <= |M(2 lambda)| w / 4, "
    "where w is w_l^inf(a_n) if A >= 0, and otherwise the right side of (3.21)",
    _polynomials,
)
def lemma_3(case: Case) -> Relations:
    for monomial in (each for each in case.phi if max(each[1:]) >= 2):
        left, size = _applied(case, [monomial], absolute(case.A))
        yield at_most(left, size * width(absolute(case.A), _span(case), case.n), "(4.6)")
        left, size = _applied(case, [monomial], case.A)
        yield at_most(left, size * simple_width(case.A, _span(case), case.n), "(4.7)")


def _cubes() -> list[Case]:
    return [Case(A=absolute(case.A), B=case.B, n=case.n) for case in products()]


@SECTION.states(
    "proof of Lemma 4.3",
    "(4.4) applies to E = N(lambda C) A, here (1 - B) A with A >= 0",
    _cubes,
    note="(4.4) needs a series that is not negative, and E is signed. The lemma survives: expand N(C) into signed "
    "generating functions, and apply (4.4) to each.",
)
def signed_factor(case: Case) -> Relations:
    return _second_difference((1 - case.B) * case.A, case.B, case.n)


@signed_factor.corrected(Cause.MATHEMATICS, "(4.4) applies to A and to B A, and the two bounds add up")
def _(case: Case) -> Relations:
    a, b, d = case.A, case.B, case.B.degree()
    yield at_most(abs(partial_sum((1 - b) ** 3 * a, case.n)), width(a, d, case.n, d) + width(b * a, d, case.n, d))


SECTION.leaves_out(
    "Lemma 4.5, (4.13), (4.14), (5.9), (5.21)",
    "the series of sections 4 and 5 converge, and are analytic on |z| <= 1",
    "No finite computation shows that an infinite series is analytic.",
)


def _theorem(case: Case, phi: Sequence[Sequence[int]]) -> Relations:
    left, size = _applied(case, phi, case.A)
    yield at_most(left, size * simple_width(case.A, _span(case), case.n))


@SECTION.states(
    "(4.12), (4.15), Theorem 4.6",
    "for any sum phi of nonconstant monomials and D = phi(lambda C) A: "
    "|d_n^S| <= |phi|(2 lambda) (sup_{i<=n} |a_i^S - a_{i-l}^S| + 2 eps_n) / 4",
    _polynomials,
    note="A monomial of phi is shown as its coefficient and its powers. The paper uses only degrees from 2 up, so "
    "Theorems 1.1 to 1.4 are not affected.",
)
def theorem(case: Case) -> Relations:
    return _theorem(case, case.phi)


@theorem.corrected(Cause.MATHEMATICS, "the same where every monomial has degree 2 or more")
def _(case: Case) -> Relations:
    if phi := [monomial for monomial in case.phi if sum(monomial[1:]) >= 2]:
        yield from _theorem(case, phi)


@SECTION.states("(4.18)", "P - P_K = (sum U_phi_l + U_phi) P_K", by_hipp)
def remainder(case: Approximated) -> Relations:
    def ball_series(f: Function) -> PowerSeries:
        return PowerSeries.of(RING, map(arb, f.coeffs()), len(POINTS))

    tail = ball_series(Function())
    for row in case.book.rows:
        kept = sum(((row.q * (1 - row.g)) ** k / k for k in range(1, case.order + 1)), Function())
        tail += (ball_series(row.law).log() + ball_series(kept)) * row.count
    product = (tail.exp() - 1) * PowerSeries.of(RING, case.law.pmf, len(POINTS))
    gaps = (true - value for true, value in zip(case.book.truth.pmf, case.law.pmf, strict=True))
    return termwise_equal(gaps, product.body, "n")


def _majorants(case: Approximated) -> dict[int, Element]:
    """|phi_l| at 2q: the sum over k > K of (2q)^k / k."""
    orders = range(1, case.order + 1)
    return class_shares(case.book, lambda q: -(1 - 2 * q).log() - sum((2 * q) ** k / k for k in orders))


@SECTION.states(
    "(4.19)",
    "|F(n) - F_K(n)| <= (sum |phi_l| W_l + |phi| W_L + 2 eps_n) / 4",
    by_hipp,
    note="Theorem 4.6 gives 2 eps_n the factor sum |phi_l| + |phi|, which the text we have lacks. Both are tried.",
)
def before_majorants(case: Approximated) -> Relations:
    def bound(shares: Sequence[Element], widths: Sequence[Element], epsilon: Element, *, scaled: bool) -> Element:
        growth = sum(shares, arb(0)).expm1()
        first_order = sum(share * w for share, w in zip(shares, widths, strict=True))
        return (first_order + (growth - sum(shares)) * widths[-1] + 2 * epsilon * (growth if scaled else 1)) / 4

    for scaled in (False, True):
        yield from at_each_point(case, _majorants(case), partial(bound, scaled=scaled))


@SECTION.states(
    "(4.20), (4.21)", "|phi_l|(2q) <= delta_l and |phi|(2q) <= e^delta - delta - 1", by_hipp, proof=["4.20", "4.21"]
)
def majorants(case: Approximated) -> Relations:
    sizes, deltas = _majorants(case), class_shares(case.book, partial(key_values.hipp_epsilon, r=case.order))
    yield from (at_most(sizes[span], deltas[span], f"l = {span}") for span in sizes)
    size, delta = sum(sizes.values()), sum(deltas.values())
    yield at_most(arb(size).expm1() - size, arb(delta).expm1() - delta, "(4.21)")
