import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import flint
import mpmath
import pytest
from flint import fmpq
from hypothesis import example, given
from hypothesis import strategies as st

import riskexact as rx
from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.precision import certify, sign
from riskexact.arithmetic.rounding import Rounding
from riskexact.arithmetic.scalars import rational
from tests import oracle

MODES = {Rounding.NEAREST: ROUND_HALF_EVEN, Rounding.UP: ROUND_CEILING, Rounding.DOWN: ROUND_FLOOR}
short_decimals = st.builds(lambda m, e: m * Fraction(10) ** e, st.integers(-9999, 9999), st.integers(-400, 400))


def certified(value, digits=20, rounding=Rounding.NEAREST):
    return certify(lambda ring: ring(rational(value)), digits, rounding)


@pytest.mark.parametrize("rounding", MODES)
@given(x=st.one_of(st.fractions(), short_decimals), digits=st.one_of(st.integers(1, 4), st.integers(1, 80)))
@example(x=Fraction("0.15"), digits=1)
@example(x=Fraction("0.25"), digits=1)
@example(x=Fraction("9.995"), digits=3)
def test_rounding_agrees_with_decimal(rounding, x, digits):
    value = certified(x, digits, rounding)
    assert value.as_decimal() == Context(digits, MODES[rounding]).divide(Decimal(x.numerator), x.denominator)
    assert value.lower <= x <= value.upper


@given(x=st.fractions(-(10**4), 10**4, max_denominator=1000), digits=st.integers(1, 200))
def test_irrational_values_agree_with_mpmath(x, digits):
    value = certify(lambda ring: generic.exp(ring(rational(x))), digits)
    with mpmath.workdps(digits + 30):
        assert value.as_decimal() == oracle.rounded(mpmath.exp(oracle.mpf(x)), digits)


def test_cancellation_raises_the_precision():
    value = certify(lambda ring: generic.exp(ring(fmpq(1, 10**500))) - 1, 5)
    assert str(value) == "1.0000e-500"


def test_a_value_a_hair_off_a_tie():
    assert [str(certified(Fraction(1, 8) + Fraction(d, 10**300), 2)) for d in (-1, 0, 1)] == ["0.12", "0.12", "0.13"]


def test_a_zero_that_balls_cannot_see():
    assert sign(lambda ring: ring(fmpq(1, 3)) * 3 - 1) == 0
    assert str(certify(lambda ring: generic.exp(ring(1)) * generic.exp(ring(-1)) - 1)) == "0"


def test_no_guess_where_the_digits_cannot_be_certified(monkeypatch):
    def zero_with_no_exact_form(ring):
        if ring.is_exact:
            raise rx.NotExactError("none")
        return ring(fmpq(1, 3)) * 3 - 1

    monkeypatch.setattr(limits, "PRECISION_BITS", 4096)
    with pytest.raises(rx.PrecisionError):
        certify(zero_with_no_exact_form)


def test_format_rounds_the_true_value_and_not_the_printed_one():
    value = certified("0.1249999", 3)
    assert (str(value), f"{value:.2f}", f"{value:.1e}", f"{value:.1%}") == ("0.125", "0.12", "1.2e-1", "12.5%")
    assert f"{value:>8}" == "   0.125"
    assert f"{certified('1/3', 3):.60f}" == "0." + "3" * 60
    assert f"{certified('1234567.891'):,.2f}" == "1,234,567.89"


def test_conversions():
    tiny = certified("3e-5000", 5)
    assert (str(tiny), float(tiny), tiny._repr_latex_()) == ("3.0000e-5000", 0.0, r"$3.0000 \times 10^{-5000}$")
    assert mpmath.almosteq(mpmath.mpf(tiny) / mpmath.mpf("3e-5000"), 1)
    assert float(certified("1/3")) == 1 / 3
    assert 0 < tiny < certified("1/3") < 0.34


@pytest.mark.parametrize("value", ["0", "-1/3", "7e-9000"])
def test_pickle_and_copy(value):
    original = certified(value, 5000)
    for twin in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert (str(twin), twin.lower, twin.upper) == (str(original), original.lower, original.upper)
        assert hash(twin) == hash(original)


def answers(digits):
    book = rx.example("gerber")
    return str(rx.kornya(book, 2).sf(30, digits)), str(rx.Series([1, "1/3"], 15, digits=digits).log())


def test_global_precision_neither_matters_nor_changes():
    expected, saved = answers(40), (flint.ctx.prec, flint.ctx.cap)
    try:
        flint.ctx.prec, flint.ctx.cap = 10, 3
        with mpmath.workprec(10):
            assert answers(40) == expected
            assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == (10, 3, 10)
    finally:
        flint.ctx.prec, flint.ctx.cap = saved


def test_threads_do_not_upset_each_other():
    digits = [5, 300, 40, 1000] * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answers, digits)) == list(map(answers, digits))
