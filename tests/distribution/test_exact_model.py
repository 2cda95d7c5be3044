"""The exact distribution against plain enumeration."""

import math
from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.distribution.engines.selector import ENGINE_NAMES
from tests import oracle, strategies

QUANTITIES = ("pmf", "cdf", "sf", "stop_loss")
any_rows = strategies.rows(least_amount=0)
amounts = st.lists(st.fractions(-2, 40, max_denominator=2), min_size=1, max_size=6)
digit_counts = st.one_of(st.integers(1, 4), st.integers(1, 60))


@pytest.mark.parametrize("engine", ENGINE_NAMES)
@given(rows=any_rows, points=amounts, digits=digit_counts)
def test_values_are_correctly_rounded(engine, rows, points, digits):
    total, pmf = rx.exact(strategies.portfolio(rows), engine=engine), oracle.exact_pmf(rows)
    for name in QUANTITIES:
        for s, value in zip(points, getattr(total, name)(points, digits), strict=True):
            expected = Fraction(oracle.quantities(pmf, s)[name])
            assert value.as_decimal() == oracle.rounded(expected, digits)
            assert value.lower <= expected <= value.upper


@given(rows=any_rows, points=amounts, unit=st.sampled_from([Fraction(1), Fraction(2500), Fraction(1, 20)]))
def test_exact_values_in_money(rows, points, unit):
    book = strategies.portfolio((q, {x * unit: p for x, p in g.items()}, n) for q, g, n in rows)
    total, pmf = rx.exact(book).symbolic, oracle.exact_pmf(rows)
    for name in QUANTITIES:
        scale = unit if name == "stop_loss" else 1
        expected = [oracle.quantities(pmf, s)[name] * scale for s in points]
        assert getattr(total, name)([s * unit for s in points]) == expected
    layer = sum(min(max(x - points[0], 0), 3) * mass for x, mass in enumerate(pmf))
    assert total.layer(points[0] * unit, 3 * unit) == layer * unit
    assert total.omega1(points[0] * unit) == total.omega2(points[0] * unit)


@given(rows=any_rows, data=st.data())
def test_quantiles_also_at_a_tie(rows, data):
    total, pmf = rx.exact(strategies.portfolio(rows)), oracle.exact_pmf(rows)
    cdf = list(accumulate(pmf))
    tie = data.draw(st.sampled_from(cdf))
    hair = Fraction(1, 10**80)
    for level in (tie, tie - hair, tie + hair, data.draw(st.fractions(0, 1))):
        if not 0 <= level <= 1:
            continue
        var = next(s for s, mass in enumerate(pmf) if mass and cdf[s] >= level)
        assert total.ppf(level) == total.isf(1 - level) == var
        if 0 < level < 1:
            above = oracle.quantities(pmf, var)
            assert total.tvar(level).as_decimal() == oracle.rounded(var + above["stop_loss"] / (1 - level), 20)
            if above["sf"]:
                assert total.symbolic.cte(level) == var + above["stop_loss"] / above["sf"]


@given(rows=any_rows)
def test_moments(rows):
    total, pmf = rx.exact(strategies.portfolio(rows)), oracle.exact_pmf(rows)
    mean = sum(s * mass for s, mass in enumerate(pmf))
    m2, m3, m4 = (sum((s - mean) ** k * mass for s, mass in enumerate(pmf)) for k in (2, 3, 4))
    assert total.symbolic.cumulant([1, 2, 3, 4]) == [mean, m2, m3, m4 - 3 * m2**2]
    assert (total.mass(), total.variance(30).as_decimal()) == (1, oracle.rounded(m2, 30))
    if m2:
        assert float(total.skewness()) == pytest.approx(float(m3) / float(m2) ** 1.5)
    else:
        with pytest.raises(rx.InputError, match="no skewness"):
            total.skewness()


COUNTING_LAWS = {
    "poisson 7/2": lambda n: mpmath.exp(-3.5) * mpmath.mpf(3.5) ** n / mpmath.factorial(n),
    "nbinom 5/2 3/4": lambda n: mpmath.binomial(n + 1.5, n) * mpmath.mpf(0.75) ** 2.5 / 4**n,
    "binomial 6 7/8": lambda n: mpmath.mpf(math.comb(6, n) * 7**n) / 8**6,
    "0:1/4 2:1/4 5:1/2": lambda n: mpmath.mpf({0: 1, 2: 1, 5: 2}.get(n, 0)) / 4,
}


@pytest.mark.parametrize("engine", ["auto", "series"])
@pytest.mark.parametrize("frequency", COUNTING_LAWS)
def test_counting_laws(frequency, engine):
    severity = {0: Fraction(1, 7), 1: Fraction(2, 7), 3: Fraction(4, 7)}
    total = rx.exact([rx.Compound(frequency, severity, count=2), rx.Policy("1/3", 2)], engine=engine)
    with mpmath.workdps(60):
        row, power = [0] * 16, [mpmath.mpf(1)]
        for n in range(120):
            for s, mass in enumerate(power):
                row[s] += COUNTING_LAWS[frequency](n) * mass
            power = oracle.convolve(power, list(map(oracle.mpf, oracle.dense(severity))), 16)
        pmf = oracle.convolve(oracle.convolve(row, row), [mpmath.mpf(2) / 3, 0, mpmath.mpf(1) / 3], 16)
        assert [x.as_decimal() for x in total.pmf(range(16), 30)] == [oracle.rounded(x, 30) for x in pmf]
        assert total.sf(15, 30).as_decimal() == oracle.rounded(1 - sum(pmf), 30)


def test_symbols_in_q_and_in_the_severity():
    q, a, u = sympy.symbols("q a u")
    total = rx.exact([rx.Policy(q, {1: a, 2: 1 - a}, count=2), rx.Policy("1/2", 1)])
    pgf = sympy.expand((1 - q + q * (a * u + (1 - a) * u**2)) ** 2 * (1 + u) / 2)
    assert total.symbolic.pmf(range(7)) == [pgf.coeff(u, s) for s in range(7)]
    assert total.symbolic.mean() == pgf.diff(u).subs(u, 1).expand()
    with pytest.raises(rx.InputError, match="symbolic"):
        total.pmf(1)


def test_an_empty_book_pays_nothing():
    total = rx.exact(rx.Portfolio([]))
    assert (total.pmf(0), total.sf(0), total.ppf("0.99"), total.support()) == (1, 0, 0, (0, 0))


def test_an_exact_result_too_big_for_memory_is_refused():
    with pytest.raises(rx.LimitError, match="digits"):
        rx.exact(rx.example("kornya") * 20_000).symbolic.pmf(10**7)
