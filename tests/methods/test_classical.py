"""The approximations of De Pril, Kornya and Hipp against a plain recursion in mpmath."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle, strategies

METHODS = {"de-pril": rx.de_pril, "kornya": rx.kornya, "hipp": rx.hipp}
orders = st.integers(1, 4)


def agrees(value, expected):
    """Correctly rounded, give or take the oracle's own error, which decides at a tie or a zero."""
    return abs(mpmath.mpf(str(value)) - expected) <= abs(expected) * mpmath.mpf(10) ** (1 - value.digits) / 2 + 1e-120


@pytest.mark.parametrize("engine", ["auto", "series"])
@pytest.mark.parametrize("method", METHODS)
@given(
    rows=strategies.rows(strategies.below_one, 0, 3, 2), order=orders, s=st.integers(0, 25), digits=st.integers(1, 50)
)
def test_values(method, engine, rows, order, s, digits):
    approximation = METHODS[method](strategies.portfolio(rows), order, engine=engine)
    with mpmath.workdps(250):
        pmf = oracle.approximate_pmf(rows, method, order, s + 1)
        h, factor = oracle.log_coefficients(rows, method, order)
        mass = oracle.mpf(factor) * mpmath.exp(oracle.mpf(sum(h)))
        mean = mass * oracle.mpf(sum(x * c for x, c in enumerate(h)))
        below = sum((s - x) * f for x, f in enumerate(pmf))
        true_mean = oracle.mpf(sum(n * q * x * p for q, g, n in rows for x, p in g.items()))
        assert all(map(agrees, approximation.pmf(range(s + 1), digits), pmf))
        assert agrees(approximation.cdf(s, digits), sum(pmf))
        assert agrees(approximation.sf(s, digits), mass - sum(pmf))
        assert agrees(approximation.mass(digits), mass)
        assert agrees(approximation.mean(digits), mean)
        assert agrees(approximation.omega1(s, digits), below + true_mean - s)
        assert agrees(approximation.omega2(s, digits), below + mean - s * mass)


@pytest.mark.parametrize("method", METHODS)
@given(rows=strategies.rows(strategies.below_one, 0), order=orders)
def test_coefficients(method, rows, order):
    h, _ = oracle.log_coefficients(rows, method, order)
    approximation = METHODS[method](strategies.portfolio(rows), order)
    assert approximation.symbolic.h(range(1, len(h) + 1)) == [*h[1:], 0]
    t, _ = oracle.log_coefficients(rows, "de-pril", 6)
    assert approximation.symbolic.t(range(1, 7)) == [*t, *[0] * 6][1:7]


def test_gerbers_portfolio():
    book = rx.example("gerber")
    assert str(rx.exact(book).pmf(4, 6)) == "0.110709"
    assert [str(method(book, 2).cdf(5, 6)) for method in METHODS.values()] == ["0.660876", "0.661712", "0.660717"]


@given(rows=strategies.rows(strategies.below_one), order=orders)
def test_what_each_method_keeps(rows, order):
    book = strategies.portfolio(rows)
    truth, head, first = rx.exact(book).symbolic, range(order + 1), range(1, order + 1)
    assert rx.de_pril(book, order).symbolic.pmf(head) == truth.pmf(head)
    assert rx.hipp(book, order).symbolic.cumulant(first) == truth.cumulant(first)
    assert rx.kornya(book, order).symbolic.mass() == 1


def test_negative_values_are_shown_as_they_are():
    value = rx.hipp(rx.Policy("0.1", 1), 2).symbolic.pmf(3)
    a, b = sympy.Rational(11, 100), sympy.Rational(-1, 200)
    assert value == (a**3 / 6 + a * b) * sympy.exp(-a - b)
    assert str(rx.hipp(rx.Policy("0.1", 1), 2).pmf(3, 3)) == f"{float(value):.3g}"


def test_a_symbolic_q():
    q = sympy.Symbol("q", positive=True)
    assert sympy.simplify(rx.hipp(rx.Policy(q, 1)).symbolic.pmf(2) - q**2 / 2 * sympy.exp(-q)) == 0


def test_the_general_scheme():
    book = rx.example("gerber")
    hipp = rx.hipp(book, 2)
    same = rx.scheme(book, hipp.symbolic.h(range(11)))
    assert same.stop_loss([0, 7, 60], 40) == hipp.stop_loss([0, 7, 60], 40)
    head = rx.scheme(book, rx.exact(book).symbolic.t(range(8)))
    assert head.pmf(range(8), 40) == rx.exact(book).pmf(range(8), 40)
    assert rx.scheme(book, {0: -2, Fraction(1, 2): 2}).symbolic.pmf("1.5") == sympy.exp(-2) * 4 / 3


@pytest.mark.parametrize("method", [rx.de_pril, rx.kornya])
def test_a_certain_claim_has_no_odds(method):
    with pytest.raises(rx.InputError, match="q < 1"):
        method(rx.Policy(1, 1))


@pytest.mark.parametrize("order", [0, -1, 1.5, 10**9])
def test_bad_orders(order):
    with pytest.raises(rx.RiskExactError, match="order"):
        rx.hipp(rx.example("gerber"), order)
