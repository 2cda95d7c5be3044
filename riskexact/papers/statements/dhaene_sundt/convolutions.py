"""Sections 2 to 4: the distances, and convolutions. e0 and e1 are the paper's epsilon_0 and epsilon_1."""

from random import Random

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.finding import Cause
from riskexact.papers.statements.polynomials import (
    Case,
    Function,
    absolute,
    convolution,
    function,
    largest_premium,
    mass,
    mean,
    norm,
    premiums,
    random_law,
    random_signed,
)
from riskexact.papers.statements.relation import Relations, ascending, at_most, below, equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def e0(f: Function, g: Function) -> Element:
    return norm(f - g)


def e1(f: Function, g: Function) -> Element:
    return mean(absolute(f - g))


def eta(f: Function, g: Function) -> Element:
    return largest_premium(f - g)


def _functions() -> list[Case]:
    random = Random(2)
    drawn = (Case(f=random_signed(random), g=random_signed(random), h=2 * random_signed(random)) for _ in range(150))
    return [Case(f=function(3), g=function(2), h=function(1)), *drawn]


def _laws() -> list[Case]:
    random = Random(3)
    return [
        Case(f=[random_law(random) for _ in range(m)], g=[random_law(random) for _ in range(m)]) for m in [1, 2, 3] * 50
    ]


@SECTION.states(
    "section 2",
    "e0(f, g), e1(f, g) and eta(f, g) are zero if and only if f = g",
    _functions,
    note="Neither e1 nor eta sees the value at 0. Nothing in the paper depends on it.",
)
def definite(case: Case) -> Relations:
    return (below(0, d(case.f, case.g), d.__name__) for d in (e0, e1, eta) if case.f != case.g)


@definite.corrected(Cause.MATHEMATICS, "this holds for e0, and for e1 and eta if f and g have the same mass")
def _(case: Case) -> Relations:
    same_mass = case.g + mass(case.f - case.g)
    if case.f != case.g:
        yield below(0, e0(case.f, case.g))
    yield from (below(0, d(case.f, same_mass)) for d in (e1, eta) if case.f != same_mass)


@SECTION.states(
    "(3.1)-(3.3), Lemma 3.1", "e0, e1 and eta obey the triangle inequality; |mu_1(f) - mu_1(g)| <= e1", _functions
)
def triangle(case: Case) -> Relations:
    f, g, h = case.f, case.g, case.h
    yield from (at_most(d(f, g), d(f, h) + d(h, g), d.__name__) for d in (e0, e1, eta))
    yield at_most(abs(mean(f) - mean(g)), e1(f, g), "(3.3)")


@SECTION.states("(3.4), Lemma 3.1", "|f(0) - g(0)| <= e0 / 2 <= e1, for probability laws", _laws)
def at_zero(case: Case) -> Relations:
    f, g = case.f[0], case.g[0]
    return ascending(abs(f[0] - g[0]), e0(f, g) / 2, e1(f, g))


@SECTION.states("Lemma 4.1", "mu_0(f * g) = mu_0(f) mu_0(g)", _functions)
def lemma_1(case: Case) -> Relations:
    yield equal(mass(case.f * case.g), mass(case.f) * mass(case.g))


@SECTION.states("Lemma 4.2", "e0(f * h, g * h) <= mu_0(|h|) e0(f, g)", _functions)
def lemma_2(case: Case) -> Relations:
    yield at_most(e0(case.f * case.h, case.g * case.h), norm(case.h) * e0(case.f, case.g))


@SECTION.states(
    "(4.1), Theorem 4.1",
    "e0 of two convolutions <= sum e0(f_i, g_i) prod_{j<i} mu_0(|f_j|) prod_{j>i} mu_0(|g_j|)",
    _functions,
    note="The text we have prints the convolutions on the left as products.",
)
def theorem_1(case: Case) -> Relations:
    for f, g in (([case.f, case.h], [case.g, 2 * case.h]), ([case.f, case.g, case.h], [case.f, case.h, -case.g])):
        bound = library.convolution_l1(list(map(e0, f, g)), list(map(norm, f)), list(map(norm, g)))
        yield at_most(e0(convolution(f), convolution(g)), bound, f"m = {len(f)}")


@SECTION.states(
    "(4.2), (4.3), Theorem 4.2",
    "the stop-loss gap of two convolutions of laws <= the sum of the factors' largest gaps, signed or as eta",
    _laws,
    note="The text we have prints the convolutions in (4.3) as sums.",
)
def theorem_2(case: Case) -> Relations:
    gap, gaps = convolution(case.f) - convolution(case.g), [f - g for f, g in zip(case.f, case.g, strict=True)]
    yield at_most(max(premiums(gap)), sum(max(premiums(each)) for each in gaps), "(4.2)")
    yield at_most(largest_premium(gap), sum(map(largest_premium, gaps)), "(4.3)")
