"""Sections 5E and 5F: f^(r) is a law without its mass above r, and f~(r) has that mass at r."""

from collections.abc import Callable
from random import Random

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.methods.cutting import capped, truncated
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import as_severity
from riskexact.papers.statements.dhaene_sundt.compounds import RETENTIONS
from riskexact.papers.statements.dhaene_sundt.convolutions import e0, e1, eta
from riskexact.papers.statements.laws import Law
from riskexact.papers.statements.polynomials import (
    Case,
    Function,
    U,
    at_points,
    convolution,
    function,
    mass,
    mean,
    premium,
    random_law,
)
from riskexact.papers.statements.relation import Relations, ascending, at_most, equal, termwise_equal
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _cut(f: Function, r: int) -> Function:
    return f.truncate(r + 1)


def _tail(f: Function, r: int) -> Element:
    return mass(f.right_shift(r + 1))


def _cap(f: Function, r: int) -> Function:
    return _cut(f, r) + fmpq(_tail(f, r)) * U**r


def _laws() -> list[Case]:
    random = Random(54)
    return [Case(f=U, r=1), *(Case(f=random_law(random, 0, 6), r=random.randint(1, 5)) for _ in range(100))]


def _compounds(least_amount: int = 1) -> list[Case]:
    random = Random(55)
    return [Case(p=random_law(random), h=random_law(random, least_amount), r=random.randint(1, 3)) for _ in range(60)]


@SECTION.states(
    "(5.12), (5.13)",
    "e_j(f, f^(r)) + mu_j(f^(r)) = mu_j(f); mu_0(f^(r)) = Gamma_f(r); e1(f, f^(r)) = Pi_f(r) + r (1 - Gamma_f(r))",
    _laws,
)
def truncation(case: Case) -> Relations:
    f, r, cut = case.f, case.r, _cut(case.f, case.r)
    yield from (equal(e0(f, cut) + mass(cut), 1), equal(e1(f, cut) + mean(cut), mean(f)))
    yield from (equal(mass(cut), 1 - _tail(f, r)), equal(e1(f, cut), premium(f, r) + r * _tail(f, r)))


def _chain(case: Case, retention: int) -> Relations:
    f, cut = case.f, _cut(case.f, case.r)
    for value in (premium(f, retention) - premium(cut, 0), mean(f) - mean(cut), e1(f, cut)):
        yield equal(eta(f, cut), value)


@SECTION.states(
    "the display after (5.13)",
    "eta(f, f^(r)) = Pi_f(r) - Pi_{f^(r)}(0) = mu_1(f) - mu_1(f^(r)) = e1(f, f^(r))",
    _laws,
    note="The text we have prints r for 0. The rest of the line is right.",
)
def truncation_eta(case: Case) -> Relations:
    return _chain(case, case.r)


@truncation_eta.corrected(Cause.SLIP, "the same with Pi_f(0) for Pi_f(r)")
def _(case: Case) -> Relations:
    return _chain(case, 0)


@SECTION.states(
    "(5.14)",
    "eta(f, f~(r)) = Pi_f(r) <= eta(f, f^(r)); f~(r) adds r^j (1 - Gamma_f(r)) to mu_j and to e_j",
    _laws,
)
def capping(case: Case) -> Relations:
    f, r, cut, cap = case.f, case.r, _cut(case.f, case.r), _cap(case.f, case.r)
    yield from (equal(premium(f - cap, x), premium(f, max(x, r)), f"x = {x}") for x in RETENTIONS)
    yield from (equal(eta(f, cap), premium(f, r)), at_most(eta(f, cap), eta(f, cut)))
    for j, (moment, distance) in enumerate([(mass, e0), (mean, e1)]):
        yield equal(moment(cap), moment(cut) + r**j * _tail(f, r), f"mu_{j}")
        yield equal(distance(f, cap), distance(f, cut) + r**j * _tail(f, r), f"e{j}")


def _theorem(case: Case, compound_premium: Callable[[Function, Function, int], Element]) -> Relations:
    p, h, r = case.p, case.h, case.r
    for x in RETENTIONS[1:]:
        true = compound_premium(p, h, x)
        most = library.capped_count_eta(mean(h), premium(p, r))
        yield from ascending(0, true - compound_premium(_cap(p, r), h, x), most, where=f"(5.15), x = {x}")
        most = library.severity_error(mean(p), premium(h, r))
        yield from ascending(0, true - compound_premium(p, _cap(h, r), x), most, where=f"(5.16), x = {x}")


def _over_every_count(p: Function, h: Function, x: int) -> Element:
    return premium(p(h), x)


@SECTION.states(
    "(5.15), (5.16), Theorem 5.5",
    "capping the count at r lowers a stop-loss premium by 0 to mu_1(h) Pi_p(r), and capping the claims by 0 to "
    "Pi_h(r) mu_1(p); h(0) = 0",
    _compounds,
    note="The text we have prints a hat for the tilde in (5.15), and (i) for (r) in (5.16).",
)
def theorem(case: Case) -> Relations:
    p, h, r = case.p, case.h, case.r
    yield from _theorem(case, _over_every_count)
    book = Portfolio([Compound(as_severity(p), as_severity(h))])
    yield from termwise_equal(Law(capped(book, claims=r, amount=r)).pmf, at_points(_cap(p, r)(_cap(h, r))))


def _with_zero_claims() -> list[Case]:
    return [Case(p=U**3, h=function("0.9", 0, "0.1"), r=1), *_compounds(least_amount=0)]


@SECTION.states(
    "Theorem 5.5 with h(0) > 0",
    "the same for any law h, where (p v h)(x) = sum_{n<=x} p(n) h^n*(x) as in section 5A",
    _with_zero_claims,
    note="The theorem allows claims of 0, for which the sum of section 5A is not the compound law.",
)
def zero_claims(case: Case) -> Relations:
    def up_to_x(p: Function, h: Function, x: int) -> Element:
        terms = (p[n] * (h**n).right_shift(n).left_shift(n) for n in range(p.length()))
        return premium(sum(terms, Function()), x)

    return _theorem(case, up_to_x)


@zero_claims.corrected(Cause.SLIP, "the same with the sum over every n")
def _(case: Case) -> Relations:
    return _theorem(case, _over_every_count)


@SECTION.states("section 5F", "truncating each count p_i at r has an e0 error <= sum (1 - Gamma_{p_i}(r))", _compounds)
def convolution_of_truncations(case: Case) -> Relations:
    rows, r = [((1 + case.p) / 2, case.h), ((1 + 9 * case.h) / 10, U**2)], case.r
    book = Portfolio(Compound(as_severity(p), as_severity(h)) for p, h in rows)
    true, cut = convolution(p(h) for p, h in rows), convolution(_cut(p, r)(h) for p, h in rows)
    yield at_most(e0(true, cut), sum(_tail(p, r) for p, _ in rows))
    yield from termwise_equal(Law(truncated(book, claims=r)).pmf, at_points(cut))
