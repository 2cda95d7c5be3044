from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.scalars import plain_text, rational, scalar, to_fraction

SPELLINGS = [
    *("0.03", " .03 ", "3/100", "3%", "30‰", "3e-2", "+0.3/10"),
    *(0.03, Fraction(3, 100), Decimal("0.030"), mpmath.mpf("0.03")),
    *(sympy.Rational(3, 100), sympy.Float("0.03"), np.float64(0.03), np.float32(0.03)),
]


@pytest.mark.parametrize("value", SPELLINGS, ids=repr)
def test_every_spelling_is_exact(value):
    assert rational(value) == fmpq(3, 100)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_is_its_shortest_decimal(x):
    assert to_fraction(rational(x)) == Fraction(repr(x))


@given(st.fractions())
def test_plain_text_reads_back(x):
    assert to_fraction(rational(plain_text(rational(x)))) == x


def test_a_long_mpf_keeps_its_digits():
    text = "0." + "123456789" * 5
    with mpmath.workdps(60):
        assert rational(mpmath.mpf(text)) == rational(text)


def test_more_digits_than_python_parses():
    assert rational("1" + "0" * 5000) == fmpq(10) ** 5000


@pytest.mark.parametrize(
    "value", ["", "abc", "1/0", "1,5", "0x10", "1e", True, None, 1j, [1], float("nan"), float("inf"), mpmath.inf]
)
def test_what_is_no_number_is_named(value):
    with pytest.raises(rx.InputError, match="the rate"):
        rational(value, "the rate")


@pytest.mark.parametrize("value", ["1e999999999", "1e-999999999", Decimal("1e999999"), mpmath.mpf(2) ** 10**12])
def test_extreme_exponents_are_refused(value):
    with pytest.raises(rx.LimitError, match="exponent"):
        rational(value)


def test_expressions_stay_and_lose_their_floats():
    q = sympy.Symbol("q")
    assert scalar(0.1 * q) == q / 10
    with pytest.raises(rx.InputError):
        scalar(sympy.I)
