"""The norms of a series against their definitions in Kornya (2007), taken literally."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact.series import norms

coefficients = st.lists(st.fractions(-3, 3, max_denominator=7), min_size=1, max_size=14)
small = st.integers(0, 16)


def partial_sum(a, n):
    return sum(a[: max(0, n + 1)])


def width_at(a, k, n):
    """Eq. 3.5."""
    return max(abs(partial_sum(a, n) - partial_sum(a, n - i)) for i in range(k + 1))


def definitions(a, k, at, lookback):
    """Pairs of a question to a series and its answer."""
    ends = range(len(a))
    return [
        (lambda s: s.l1_norm(), sum(map(abs, a))),
        (lambda s: s.kolmogorov_norm(), max(abs(partial_sum(a, n)) for n in ends)),
        (lambda s: s.negative_mass(), -sum(c for c in a if c < 0)),
        (lambda s: s.width(k, at=at), width_at(a, k, at)),
        (lambda s: s.width(k, at=at, lookback=lookback), max(width_at(a, k, at - i) for i in range(lookback + 1))),
        (lambda s: s.width(k), max(width_at(a, k, n) for n in ends)),
        (lambda s: s.width(), max(width_at(a, len(a), n) for n in ends)),
        (lambda s: s.concentration(k + 1), max(abs(partial_sum(a, n) - partial_sum(a, n - k - 1)) for n in ends)),
    ]


@given(coefficients, small, small, small)
@settings(max_examples=100)
def test_norms_of_rational_series_are_exact(a, k, at, lookback):
    for question, answer in definitions(a, k, at % len(a), lookback):
        assert question(rx.Series(a)) == answer


@given(coefficients, small, small, small)
@settings(max_examples=20)
def test_the_other_rings_agree(a, k, at, lookback):
    for question, answer in definitions(a, k, at % len(a), lookback):
        ball = question(rx.Series(a, ring="ball", digits=30))
        middle, radius = (Fraction(int(x.p), int(x.q)) for x in (ball.mid().fmpq(), ball.rad().fmpq()))
        assert abs(middle - answer) <= radius < 1e-25
        assert mpmath.almosteq(question(rx.Series(a, ring="mpmath", digits=30)), float(answer), abs_eps=1e-14)
        assert question(rx.Series(a, ring="sympy")) == sympy.Rational(answer)


def test_overlapping_balls_give_a_width_that_holds_every_possibility():
    widest = rx.Series([arb(1, 0.5), arb(-1.25, 0.5), arb(0, 0.5)]).width(1)
    assert widest.contains(arb(0.75))
    assert widest.contains(arb(1.75))


@given(coefficients)
def test_theorem_3_3_and_lemma_3_4(a):
    series = rx.Series(a)
    assert series.kolmogorov_norm() <= series.width() <= series.l1_norm()
    assert series.width(3) <= series.concentration(3) + 2 * series.negative_mass()


def test_concentration_is_over_half_open_intervals():
    series = rx.Series(["1/8", "1/2", "1/4", "1/8"])
    assert [series.concentration(r) for r in ("1/2", 1, "3/2", 2)] == [0.5, 0.5, 0.75, 0.75]
    with pytest.raises(rx.InputError, match="positive"):
        series.concentration(0)


def test_an_irrational_factor_is_kept_exact():
    assert rx.Series([1, -2, 0]).exp().width(2) == 2 * sympy.E


@pytest.mark.parametrize("k", [1, 30, 10**9])
def test_widths_take_a_linear_number_of_maxima(monkeypatch, k):
    compared = []
    monkeypatch.setattr(norms, "maximum", lambda values: compared.extend(values) or max(values))
    norms.widths([fmpq((-1) ** n * n, 7) for n in range(300)], k)
    assert 300 <= len(compared) <= 15 * 300
