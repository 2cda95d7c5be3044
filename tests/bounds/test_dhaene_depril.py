from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle, strategies

METHODS = {"de-pril": rx.de_pril, "kornya": rx.kornya, "hipp": rx.hipp}
models = strategies.rows(strategies.below_half, 0, 3, 3)
orders = st.integers(1, 4)


def ours(items):
    return [item for item in items if item.name.startswith("dhaene-depril1994")]


@pytest.mark.parametrize("method", METHODS)
@given(rows=models, order=orders)
def test_uniform_bounds_hold(method, rows, order):
    book = strategies.portfolio(rows)
    approximation = METHODS[method](book, order)
    error, bounds = rx.distance(rx.exact(book), approximation, 6), ours(rx.bounds(approximation, 6))
    assert len(bounds) >= 4
    for bound in bounds:
        assert getattr(error, bound.measure) <= bound.value, bound


@pytest.mark.parametrize("method", METHODS)
@given(rows=models, order=orders, t=st.fractions(-1, 15, max_denominator=2), width=st.integers(0, 5))
def test_intervals_hold_the_true_value(method, rows, order, t, width):
    bounds, pmf = rx.bounds(METHODS[method](strategies.portfolio(rows), order), 8), oracle.exact_pmf(rows)
    at, beyond = oracle.quantities(pmf, t), oracle.quantities(pmf, t + width)
    for intervals, true in [
        (bounds.cdf(t), at["cdf"]),
        (bounds.stop_loss(t), at["stop_loss"]),
        (bounds.layer(t, width), at["stop_loss"] - beyond["stop_loss"]),
    ]:
        assert ours(intervals)
        for interval in ours(intervals):
            assert interval.lower <= true <= interval.upper, interval


@pytest.mark.parametrize("method", METHODS)
def test_sharp_values_are_the_sums_over_t_and_h(method):
    rows = [(Fraction(1, 10), {1: Fraction(1, 2), 2: Fraction(1, 2)}, 2), (Fraction(1, 20), {3: Fraction(1)}, 1)]
    (t, start), (h, factor) = oracle.log_coefficients(rows, "de-pril", 30), oracle.log_coefficients(rows, method, 2)
    gaps = [abs(a - b) for a, b in zip(t, h + [0] * len(t), strict=False)]
    bounds = rx.bounds(METHODS[method](strategies.portfolio(rows), 2), 15)
    with mpmath.workdps(40):
        epsilon = abs(mpmath.log(oracle.mpf(start / factor)) - oracle.mpf(h[0])) + oracle.mpf(sum(gaps[1:]))
    assert bounds.epsilon(sharp=True).as_decimal() == oracle.rounded(epsilon, 15)
    assert bounds.delta(sharp=True).as_decimal() == oracle.rounded(sum(x * gap for x, gap in enumerate(gaps)), 15)
    assert bounds.epsilon(sharp=True) <= bounds.epsilon()


def test_the_crossover_is_where_the_two_stop_loss_theorems_agree():
    book = rx.example("gerber")
    bounds = rx.bounds(rx.de_pril(book, 2))
    c, mean = mpmath.expm1(mpmath.mpf(bounds.epsilon())), float(rx.exact(book).mean())
    assert c * (float(bounds.crossover()) - mean) == pytest.approx(float(bounds.delta()) * (1 + c))


def test_a_bound_in_exact_form_with_a_symbol():
    q = sympy.Symbol("q", positive=True)
    bound = rx.bounds(rx.hipp(rx.Policy(q, 1, count=5), 1))["dhaene-depril1994-17"]
    assert sympy.simplify(bound.symbolic - (sympy.exp(10 * q**2 / (1 - 2 * q)) - 1)) == 0


def test_no_bound_from_one_half_up():
    bounds = rx.bounds(rx.kornya(rx.Policy("1/2", 1), 2))
    assert ours(bounds) == []
    with pytest.raises(rx.InputError, match="below 1/2"):
        bounds["dhaene-depril1994-17"]
