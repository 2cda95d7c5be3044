"""The bounds of Pitts and of Dhaene and Sundt hold against the true errors."""

import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact.bounds.dhaene_sundt import formulas as dhaene_sundt_formulas
from riskexact.bounds.pitts import formulas as pitts_formulas
from tests import oracle, strategies
from tests.methods import collective_oracle as reference

DIGITS = 6
PITTS, SUNDT = "pitts2004-", "dhaene-sundt1997-"
means = st.sampled_from([Fraction(1, 10), Fraction(49, 100), Fraction(1, 2), Fraction(9, 10)])
LAWS = {
    "bernoulli": lambda mean: ("binomial", 1, mean),
    "binomial": lambda mean: ("binomial", 2, mean / 2),
    "longer binomial": lambda mean: ("binomial", 4, mean / 4),
    "poisson": lambda mean: ("poisson", mean),
    "nbinom": lambda mean: ("nbinom", "5/2", 5 / (5 + 2 * mean)),
    "table": lambda mean: {0: 1 - mean / 2, 1: mean / 4, 3: mean / 4},
}


def is_ours(bound):
    return bound.name.startswith((PITTS, SUNDT))


def held(approximation):
    """Checks every bound of the two papers, and gives their equations."""
    truth = rx.exact(approximation.portfolio)
    errors, bounds = rx.distance(truth, approximation, DIGITS), rx.bounds(approximation, DIGITS)
    checked = list(filter(is_ours, bounds))
    for bound in checked:
        assert getattr(errors, bound.measure) <= bound.value, bound
    for retention in -1, 0, Fraction(3, 2), 4, 11:
        premium = truth.stop_loss(retention, DIGITS)
        for interval in filter(is_ours, bounds.stop_loss(retention)):
            assert interval.lower <= premium <= interval.upper, (interval, retention)
            checked.append(interval)
    return {bound.name.removeprefix(PITTS).removeprefix(SUNDT) for bound in checked}


@pytest.mark.parametrize("factors", ["common", "individual"])
@pytest.mark.parametrize("order", [0, 1, 2])
@settings(max_examples=8)
@given(st.sampled_from(["q", "odds", "log", "binomial", "nbinom"]), strategies.rows(strategies.below_one, 0, 3, 3))
def test_collective_approximations(order, factors, kind, rows):
    book = strategies.portfolio(rows)
    if method := {"binomial": rx.binomial, "nbinom": rx.negative_binomial}.get(kind):
        approximation = method(book, order, factors=factors)
    else:
        approximation = rx.poisson(book, order, rates=kind, factors=factors)
    assert held(approximation) >= {("6.1", "6.2", "second-order")[order], "stop-loss"}


@settings(max_examples=8)
@given(strategies.rows(most_rows=2), st.sampled_from(["q", "odds"]))
def test_poisson_among_other_rows(rows, rates):
    policies = [rx.Policy(min(q, Fraction(3, 4)), g, count) for q, g, count in [*rows, (Fraction(1, 2), 2, 1)]]
    expected = {"6.31", "6.32", "6.33"} if rates == "q" else {"5.1", "5.2", "5.3", "5.5"}
    assert held(rx.poisson([*policies, rx.Compound("poisson 0.5", 3)], rates=rates)) >= expected


@settings(max_examples=12)
@given(strategies.rows(most_rows=2), st.sampled_from(list(LAWS)), means, strategies.severities(), st.integers(0, 2))
def test_own_factors(rows, law, mean, severity, order):
    book = [*strategies.portfolio(rows), rx.Compound("poisson 0.3", 2)]
    found = held(rx.pitts(book, rx.Compound(LAWS[law](mean), severity), order))
    assert found >= ({"6.1", "4.1", "4.3"} if order == 0 else {"stop-loss"})


@pytest.mark.parametrize(
    ("true", "other", "equations"),
    [
        ("bernoulli", "table", "6.5 6.6 6.7 6.10"),
        ("bernoulli", "poisson", "6.31 6.32 6.33 6.13 6.25"),
        ("binomial", "table", "6.10"),
        ("binomial", "longer binomial", "6.13 6.14 6.15"),
        ("binomial", "poisson", "6.13 6.14 6.15 6.25 6.26 6.27"),
        ("binomial", "nbinom", "6.13 6.14 6.15 6.22 6.23 6.24"),
        ("poisson", "nbinom", "6.16 6.18 6.19 6.20 6.28 6.29 6.30"),
        ("nbinom", "binomial", "6.10 6.22 6.23 6.24"),
    ],
)
@settings(max_examples=3)
@given(st.lists(st.tuples(means, strategies.severities(0, 4), st.integers(1, 2)), min_size=1, max_size=2))
def test_another_counting_law_with_the_same_mean(true, other, equations, rows):
    rows = [(mean, {x + (max(g) == 0): mass for x, mass in g.items()}, count) for mean, g, count in rows]
    book = [rx.Compound(LAWS[true](mean), g, count) for mean, g, count in rows]
    found = held(rx.substitute(book, frequency=[LAWS[other](mean) for mean, _, _ in rows]))
    assert found >= {*equations.split(), "4.1", "4.3", "5.1", "5.2", "5.3", "5.5", "5.6", "5.7", "5.8", "5.9"}


risks = st.lists(
    st.builds(
        lambda law, mean, g, count: rx.Compound(LAWS[law](mean), g, count),
        st.sampled_from(list(LAWS)),
        means,
        strategies.severities(),
        st.integers(1, 2),
    ),
    min_size=1,
    max_size=2,
)


@pytest.mark.parametrize(
    ("changes", "equations"),
    [("frequency", "5.1 5.2 5.3 5.5"), ("amount", "5.10 5.11"), ("frequency amount", "3.1 3.2")],
)
@settings(max_examples=7)
@given(risks, st.sampled_from(list(LAWS)), st.sampled_from([Fraction(1, 7), Fraction(4, 7)]))
def test_any_substitution(changes, equations, book, law, mean):
    options = {"frequency": LAWS[law](mean), "amount": {0: "1/11", 2: "7/11", 5: "3/11"}}
    assert held(rx.substitute(book, **{key: options[key] for key in changes.split()})) >= set(equations.split())


@pytest.mark.parametrize(
    ("method", "claims", "amount", "equations"),
    [
        (rx.truncated, 1, None, "5.12 5.13 5E 5F"),
        (rx.truncated, None, 3, "5.10"),
        (rx.truncated, 2, 4, "3.1"),
        (rx.capped, 1, None, "5.1 5.15"),
        (rx.capped, None, 3, "5.10 5.16"),
        (rx.capped, 2, "7/2", "3.1 3.2"),
    ],
)
@settings(max_examples=5)
@given(risks)
def test_cut_laws(method, claims, amount, equations, book):
    assert held(method(book, claims=claims, amount=amount)) >= set(equations.split())


@pytest.mark.parametrize("factors", ["common", "individual"])
def test_pitts_norms_against_direct_sums(factors):
    rows = [(Fraction(2, 5), {1: Fraction(1, 2), 2: Fraction(1, 2)}, 2), (Fraction(1, 10), {3: Fraction(1)}, 1)]
    xs, a = reference.laws_and_factors(rows, "poisson", factors, 40)
    gaps = [[u - v for u, v in zip(x, y, strict=True)] for x, y in zip(xs, a, strict=True)]
    norms = [sum(map(abs, h)) for h in gaps]
    areas = [sum(abs(sum(h[: s + 1])) for s in range(40)) for h in gaps]
    bounds = rx.bounds(rx.poisson(strategies.portfolio(rows), 1, factors=factors))
    assert float(bounds["pitts2004-6.2"]) == pytest.approx(float(sum(norms) ** 2 / 2))
    pairs = sum(areas[i] * norms[j] for i in range(3) for j in range(3) if i != j)
    assert float(bounds["pitts2004-stop-loss"]) == pytest.approx(float(pairs / 4))
    assert float(bounds["pitts2004-stop-loss"].symbolic) == pytest.approx(float(pairs / 4))


def test_counting_distances_against_direct_sums():
    gaps = [abs(mpmath.exp(-3) * 3**n / mpmath.factorial(n) - (n + 1) * 0.16 * 0.6**n) for n in range(120)]
    bounds = rx.bounds(rx.substitute([rx.Compound("poisson 3", 2)], frequency="nbinom 2"))
    assert float(bounds[SUNDT + "5.1"]) == pytest.approx(float(sum(gaps)))
    assert float(bounds[SUNDT + "5.8"]) == pytest.approx(float(sum(n * gap for n, gap in enumerate(gaps))))


def test_a_certain_claim():
    assert "6.13" in held(rx.substitute([rx.Policy(1, 2)], frequency={1: 1}))


def test_exact_forms():
    q = sympy.Symbol("q", positive=True)
    bounds = rx.bounds(rx.poisson([rx.Policy(q, 5, 3)]))
    assert sympy.expand(bounds[SUNDT + "6.31"].symbolic - 6 * q * (1 - sympy.exp(-q))) == 0
    assert sympy.expand(bounds[SUNDT + "6.32"].symbolic - 15 * (q + sympy.exp(-q) - 1)) == 0
    by_risk = rx.bounds(rx.negative_binomial([rx.Policy("0.1", 1), rx.Policy("0.2", 2)]))[SUNDT + "4.3"]
    assert float(by_risk.symbolic) == pytest.approx(float(by_risk))
    gerber_1984 = rx.bounds(rx.substitute([rx.Compound("poisson 3", 2)], frequency="nbinom 2"))[SUNDT + "6.28"]
    assert gerber_1984.symbolic == sympy.Rational(18, 5)


def test_printed_forms_fail():
    approximation = rx.pitts([rx.Policy("0.1", 9), rx.Policy("0.3", 9)], rx.Policy("0.2", 9))
    error = rx.distance(rx.exact(approximation.portfolio), approximation).stop_loss
    assert pitts_formulas.printed_stop_loss_bound(Fraction(2, 5)) < Fraction(9, 100) == error
    assert rx.bounds(approximation)["pitts2004-stop-loss"].symbolic == Fraction(9, 100)
    assert dhaene_sundt_formulas.printed_individual_eta(1, oracle.mpf(Fraction(1, 10))) < 0


@pytest.mark.parametrize(
    ("make", "name", "reason"),
    [
        (lambda: rx.substitute([rx.Policy("0.1", 1)], frequency="poisson 1"), SUNDT + "6.31", "equal means"),
        (lambda: rx.substitute([rx.Compound("poisson 1e6", 1)], frequency="nbinom 9"), SUNDT + "5.1", "means below"),
        (lambda: rx.binomial([rx.Policy("0.1", 1), rx.Policy("0.1", 10**9)]), PITTS + "6.1", "coarser unit"),
    ],
)
def test_a_bound_that_does_not_apply_is_left_out(make, name, reason):
    bounds = rx.bounds(make())
    assert name not in bounds
    assert reason in bounds.omitted[name]


@pytest.mark.parametrize(("true", "other", "side"), [("bernoulli", "poisson", 0), ("poisson", "bernoulli", 1)])
def test_one_sided_stop_loss_gaps(true, other, side):
    """The Poisson law has the larger premiums, and is furthest above at one claim."""
    approximation = rx.substitute([rx.Compound(LAWS[true](Fraction(1, 2)), 3)], frequency=LAWS[other](Fraction(1, 2)))
    (interval,) = (each for each in rx.bounds(approximation).stop_loss(3) if each.name == SUNDT + "4.2")
    ends, premium = [float(interval.lower), float(interval.upper)], float(approximation.stop_loss(3))
    assert abs(ends[side] - premium) == pytest.approx(3 * (math.exp(-0.5) - 0.5))
    assert ends[1 - side] == pytest.approx(premium)


def test_an_end_that_cancels_to_zero():
    book = [rx.Compound("poisson 0.1", {2: "1/4", 4: "1/2", 6: "1/4"})]
    intervals = rx.bounds(rx.substitute(book, frequency="binomial 1")).stop_loss(30)
    (interval,) = (each for each in intervals if each.name == SUNDT + "4.2")
    assert -Fraction(1, 10**300) < interval.lower <= 0


def test_a_symbol_outside_the_policies():
    rate = sympy.Symbol("rate", positive=True)
    bounds = rx.bounds(rx.hipp([rx.Policy("0.1", 2, 3), rx.Compound(("poisson", rate), 1)], 1))
    assert "numbers" in bounds.omitted["dhaene-depril1994-sharp"]
    assert "hipp1986-2" in repr(bounds)
    (interval,) = (each for each in bounds.stop_loss(0) if each.name == SUNDT + "6.33")
    assert interval.symbolic == (rate + sympy.Rational(3, 5),) * 2
    assert "rate + 3/5" in repr(interval)
    own_rate = rx.bounds(rx.poisson([rx.Policy("0.1", 2)], rates=[rate]))
    assert "numbers" in own_rate.omitted["dhaene-depril1994-sharp"]
