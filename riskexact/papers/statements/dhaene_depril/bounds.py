"""Sections 2 and 3: the theorems on any approximation of the form (12). c = e^eps - 1."""

from collections.abc import Iterator

from flint import arb

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import RATIONALS
from riskexact.arithmetic.scalars import rational
from riskexact.bounds.dhaene_depril import family as library
from riskexact.model.examples import example
from riskexact.model.policy import Policy
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, Book, Row, as_severity
from riskexact.papers.statements.dhaene_depril.recursions import recursion
from riskexact.papers.statements.dhaene_depril.schemes import Scheme, perturbations, schemes, true_law, with_table_2
from riskexact.papers.statements.laws import POINTS, Gap, exponential, unit_mass
from riskexact.papers.statements.polynomials import Case, U, absolute, at_points, mean, norm
from riskexact.papers.statements.relation import Relations, ascending, at_most, equal, shown
from riskexact.papers.statements.statement import Section

SECTION = Section()


def _pairs(true: list[Element], approximate: list[Element], letter: str) -> Iterator[tuple[Element, Element, str]]:
    return ((true[s], approximate[s], f"{letter} = {s}") for s in POINTS)


def _shortfalls(case: Scheme) -> Iterator[tuple[Element, Element, str]]:
    """Pi(t) + t - E(S), and the same of Omega1."""
    return ((case.p.premium[t] + t - case.p.mean, case.omega1[t] + t - case.p.mean, f"t = {t}") for t in POINTS[1:])


def _layers(case: Scheme) -> Iterator[tuple[Element, Element, str]]:
    p, f = case.p.premium, case.f.premium
    return ((p[t] - p[t + m], f[t] - f[t + m], f"t = {t}, m = {m}") for t in POINTS[:12] for m in (1, 7))


@SECTION.states("(17), Theorem 1", "sum |p(s) - f(s)| <= e^eps - 1", schemes)
def theorem_1(case: Scheme) -> Relations:
    yield at_most(case.gap.l1, library.l1_bound(case.epsilon))


@SECTION.states("(18)-(25), (41)", "F = A P with A = exp(sum (h - t) u^x), and the bounds on a(x)", perturbations)
def quotient(case: Case) -> Relations:
    p, f = true_law(case), exponential(as_severity(case.rate * (case.g - 1) + case.d))
    size, growth, first = absolute(case.d), arb(norm(case.d)).exp(), arb(abs(case.d[0])).exp()
    a, b = exponential(as_severity(case.d)), exponential(as_severity(size - norm(size)))
    from_unit, at_zero = Gap(a, unit_mass()), abs(1 - a.pmf[0])
    for s in POINTS:
        yield equal(f.pmf[s], sum(a.pmf[x] * p.pmf[s - x] for x in range(s + 1)), f"(20), s = {s}")
        yield at_most(abs(a.pmf[s]), b.pmf[s] * growth, f"(23), x = {s}")
    yield at_most(Gap(p, f).l1, from_unit.l1, "(21)")
    yield from recursion(a.pmf, at_points(case.d))
    yield from ascending(from_unit.l1 - at_zero, (1 - b.pmf[0]) * growth, growth - first, where="(24)")
    yield at_most(at_zero, first - 1, "(25)")
    yield from ascending(from_unit.weighted_l1, growth * b.mean, growth * mean(size), where="(41)")


@SECTION.states("(26), Corollary 1", "|Pr[S <= s] - sum_{x<=s} f(x)| <= (e^eps - 1) Pr[S <= s]", schemes)
def corollary_1(case: Scheme) -> Relations:
    for true, value, where in _pairs(case.p.cdf, case.f.cdf, "s"):
        yield at_most(abs(true - value), library.theorem_bound(case.epsilon, 0, true), where)


@SECTION.states(
    "(27), Corollary 2", "the same error <= |sum_{x<=s} f(x)| (e^eps - 1) / (2 - e^eps)", schemes, reduction=["27"]
)
def corollary_2(case: Scheme) -> Relations:
    for true, value, where in _pairs(case.p.cdf, case.f.cdf, "s") if case.is_close else ():
        yield at_most(abs(true - value), library.corollary_bound(case.epsilon, 0, abs(value)), where)


@SECTION.states(
    "(28), Corollary 3", "error on any set <= (e^eps - 1 + |1 - F(1)|) / 2 <= e^eps - 1", schemes, reduction=["28"]
)
def corollary_3(case: Scheme) -> Relations:
    return ascending(case.gap.set, library.set_bound(case.epsilon, case.f.mass), library.l1_bound(case.epsilon))


@SECTION.states("(30), (31)", "Pi(t) = sum_{s<=t} (t - s) p(s) + E(S) - t, and Omega1 is the same with f", schemes)
def premiums_from_below(case: Scheme) -> Relations:
    for values, pmf in ((case.p.premium, case.p.pmf), (case.omega1, case.f.pmf)):
        for t in POINTS:
            yield equal(values[t], sum((t - s) * pmf[s] for s in range(t)) + case.p.mean - t, f"t = {t}")


@SECTION.states(
    "(32), (36)-(38)",
    "the recursions for Omega1 and Omega2, and Omega2(t) - Omega1(t) = F'(1) - E(S) + t (1 - F(1))",
    schemes,
    proof=["32", "36", "37", "38"],
)
def premium_recursions(case: Scheme) -> Relations:
    f, first, second = case.f, case.omega1, case.f.premium
    for t in POINTS[:-1]:
        yield equal(first[t + 1], first[t] + f.cdf[t] - 1, f"(32), t = {t}")
        yield equal(second[t], sum((t - s) * f.pmf[s] for s in range(t)) + f.mean - t * f.mass, f"(36), t = {t}")
        yield equal(second[t + 1], second[t] + f.cdf[t] - f.mass, f"(37), t = {t}")
        yield equal(second[t] - first[t], f.mean - case.p.mean + t * (1 - f.mass), f"(38), t = {t}")


@SECTION.states(
    "(33), Theorem 2",
    "|Pi(t) - Omega1(t)| <= (e^e - 1) (Pi(t) + t - E(S))",
    schemes,
    note="The text we have prints e for epsilon. The proof and Corollary 4 use epsilon.",
)
def theorem_2(case: Scheme) -> Relations:
    for true, value, where in _shortfalls(case):
        yield at_most(abs(true - value), library.theorem_bound(arb.const_e(), 0, true), where)


@theorem_2.corrected(Cause.TRANSCRIPTION, "|Pi(t) - Omega1(t)| <= (e^eps - 1) (Pi(t) + t - E(S))")
def _(case: Scheme) -> Relations:
    for true, value, where in _shortfalls(case):
        yield at_most(abs(true - value), library.theorem_bound(case.epsilon, 0, true), where)


@SECTION.states(
    "(34), Corollary 4",
    "|Pi(t) - Omega1(t)| <= (Omega1(t) + t - E(S)) (e^eps - 1) / (2 - e^eps)",
    schemes,
    reduction=["34"],
)
def corollary_4(case: Scheme) -> Relations:
    for true, value, where in _shortfalls(case) if case.is_close else ():
        yield at_most(abs(true - value), library.corollary_bound(case.epsilon, 0, value), where)


@SECTION.states("(40), Theorem 3", "|Pi(t) - Omega2(t)| <= (e^eps - 1) Pi(t) + delta e^eps", schemes)
def theorem_3(case: Scheme) -> Relations:
    for true, value, where in _pairs(case.p.premium, case.f.premium, "t"):
        yield at_most(abs(true - value), library.theorem_bound(case.epsilon, case.delta, true), where)


@SECTION.states(
    "(42), Corollary 5",
    "|Pi(t) - Omega2(t)| <= ((e^eps - 1) Omega2(t) + delta e^eps) / (2 - e^eps)",
    schemes,
    reduction=["42"],
)
def corollary_5(case: Scheme) -> Relations:
    for true, value, where in _pairs(case.p.premium, case.f.premium, "t") if case.is_close else ():
        yield at_most(abs(true - value), library.corollary_bound(case.epsilon, case.delta, value), where)


@SECTION.states(
    "(43), Corollary 6", "sup |Pi(t) - Omega2(t)| <= (e^eps - 1) E(S) + delta e^eps", schemes, reduction=["43"]
)
def corollary_6(case: Scheme) -> Relations:
    yield at_most(case.gap.stop_loss, library.theorem_bound(case.epsilon, case.delta, case.p.mean))


@SECTION.states(
    "(44)", "the bound (33) is below (40) exactly for t < t* = E(S) + delta / (1 - e^-eps)", schemes, proof=["44"]
)
def crossover(case: Scheme) -> Relations:
    epsilon, delta, premium = case.epsilon, case.delta, case.p.premium[1]
    excess = library.crossover(epsilon, delta, case.p.mean) - case.p.mean
    yield equal(library.theorem_bound(epsilon, 0, premium + excess) / library.theorem_bound(epsilon, delta, premium), 1)


def _gerber() -> list[Scheme]:
    rows = [row for row in example("gerber") if isinstance(row, Policy)]
    book = Book(*(Row(rational(row.q), U ** int(row.severity.moment(RATIONALS, 1)), row.count) for row in rows))
    case = with_table_2(Approximated(book, "de-pril", 10))
    sizes = f"eps = {shown(case.epsilon)}, delta = {shown(case.delta)}, E(S) = {shown(book.mean)}"
    case.description = f"Gerber's portfolio, order 10 of de-pril, {sizes}"
    return [case]


@SECTION.states(
    "remark after (44)",
    "with small eps and delta, t* is approximately E(S)",
    _gerber,
    note="The remark is read as loosely as t* <= 2 E(S). For De Pril's method delta / eps is r + 1 times a "
    "weighted mean of the mean claims, and so grows as eps and delta shrink.",
)
def crossover_near_mean(case: Scheme) -> Relations:
    yield at_most(library.crossover(case.epsilon, case.delta, case.p.mean), 2 * case.p.mean, "t* against 2 E(S)")


@crossover_near_mean.corrected(Cause.MATHEMATICS, "delta / eps <= t* - E(S) <= delta / eps + delta", schemes)
def _(case: Scheme) -> Relations:
    excess, ratio = library.crossover(case.epsilon, case.delta, 0), case.delta / case.epsilon
    return ascending(ratio, excess, ratio + case.delta)


@SECTION.states(
    "(45), (46)",
    "sum_{s>t} min(s - t, m) f(s) = Omega2(t) - Omega2(t + m), and likewise for p and Pi",
    schemes,
    note="The sentence before (45) calls the limit m - t. In the formulas it is m.",
)
def layer(case: Scheme) -> Relations:
    for law in (case.p, case.f):
        for t, m in ((0, 1), (2, 3), (5, 9)):
            inside = sum((s - t) * law.pmf[s] for s in range(t, t + m + 1))
            total = inside + m * (law.mass - law.cdf[t + m])
            yield equal(total, law.premium[t] - law.premium[t + m], f"t = {t}, m = {m}")


@SECTION.states("(47), Theorem 4", "|Pi(t,m) - Omega(t,m)| <= (e^eps - 1) Pi(t,m) + delta e^eps", schemes)
def theorem_4(case: Scheme) -> Relations:
    for true, value, where in _layers(case):
        yield at_most(abs(true - value), library.theorem_bound(case.epsilon, case.delta, true), where)


@SECTION.states(
    "(48), Corollary 7",
    "|Pi(t,m) - Omega(t,m)| <= ((e^eps - 1) Omega(t,m) + delta e^eps) / (2 - e^eps)",
    schemes,
    reduction=["48"],
)
def corollary_7(case: Scheme) -> Relations:
    for true, value, where in _layers(case) if case.is_close else ():
        yield at_most(abs(true - value), library.corollary_bound(case.epsilon, case.delta, value), where)
