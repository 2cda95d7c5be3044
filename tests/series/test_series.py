import pickle
from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle

RINGS = ["rational", "ball", "mpmath", "sympy"]
small = st.fractions(-2, 2, max_denominator=6)
tails = st.lists(small, min_size=1, max_size=14)
digit_counts = st.integers(15, 60)


def series(coefficients, ring, digits):
    return rx.Series(coefficients, ring=ring, digits=digits if ring in ("ball", "mpmath") else None)


def as_fraction(x):
    mantissa, exponent = x.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def assert_holds(result, expected, digits):
    assert len(result) == len(expected)
    tolerance = Fraction(10) ** (8 - digits) * max(1, *map(abs, expected))
    for got, wanted in zip(result, expected, strict=True):
        if result.ring == "ball":
            assert abs(as_fraction(got.mid()) - wanted) <= as_fraction(got.rad()) <= tolerance
        elif result.ring == "mpmath":
            assert abs(Fraction(oracle.rounded(got, 100)) - wanted) <= tolerance
        else:
            assert Fraction(str(got)) == wanted


def quotient(a, b):
    c = []
    for n in range(min(len(a), len(b))):
        c.append((a[n] - sum(c[k] * b[n - k] for k in range(n))) / b[0])
    return c


def logarithm(a):
    slope = quotient([k * c for k, c in enumerate(a)][1:], a)
    return [Fraction(0), *(c / k for k, c in enumerate(slope, 1))]


@pytest.mark.parametrize("ring", RINGS)
@given(a=tails, b=tails, digits=digit_counts)
def test_arithmetic(ring, a, b, digits):
    b = [Fraction(3, 2), *b]
    x, y, n = series(a, ring, digits), series(b, ring, digits), min(len(a), len(b))
    assert_holds(x + y, [p + q for p, q in zip(a, b, strict=False)], digits)
    assert_holds(x - y, [p - q for p, q in zip(a, b, strict=False)], digits)
    assert_holds(x * y, oracle.convolve(a, b, n), digits)
    assert_holds(x / y, quotient(a, b), digits)
    assert_holds(y**3, oracle.convolve(oracle.convolve(b, b), b, len(b)), digits)
    assert_holds(1 - 2 * x, [(k == 0) - 2 * c for k, c in enumerate(a)], digits)


@pytest.mark.parametrize("ring", RINGS)
@given(tail=tails, exponent=small, digits=digit_counts)
def test_log_exp_and_rational_powers(ring, tail, exponent, digits):
    unit, n = [Fraction(1), *tail], len(tail) + 1
    assert_holds(series(unit, ring, digits).log(), logarithm(unit), digits)
    assert_holds(series([0, *tail], ring, digits).exp(), oracle.exp_without_constant(unit, n), digits)
    expected = oracle.exp_without_constant([exponent * c for c in logarithm(unit)], n)
    assert_holds(series(unit, ring, digits) ** exponent, expected, digits)


@pytest.mark.parametrize("ring", RINGS)
@given(pairs=st.lists(st.tuples(small, small), min_size=2, max_size=12), digits=digit_counts)
def test_calculus_and_composition(ring, pairs, digits):
    a, inner = [x for x, _ in pairs], [Fraction(0), Fraction(1, 2), *(y for _, y in pairs[2:])]
    x = series(a, ring, digits)
    assert_holds(x.derivative(), [k * c for k, c in enumerate(a)][1:], digits)
    assert_holds(x.integral(), [0, *(c / k for k, c in enumerate(a, 1))], digits)
    assert_holds(x.partial_sums(), list(accumulate(a)), digits)
    assert_holds(x.truncate(2), a[:2], digits)
    composed = [0]
    for c in reversed(a):
        composed = oracle.convolve(composed, inner, len(a))
        composed[0] += c
    assert_holds(x.compose(series(inner, ring, digits)), composed, digits)


def test_log_and_exp_stay_exact_for_any_constant_term():
    x = rx.Series(["9/10", "1/10"], length=4)
    assert list(x.log()) == [sympy.log(sympy.Rational(9, 10)), Fraction(1, 9), Fraction(-1, 162), Fraction(1, 2187)]
    assert x.log().exp() == x
    assert x.exp()[2] == sympy.exp(sympy.Rational(9, 10)) / 200
    assert x.exp().log() == x
    assert (rx.Series([2, 1], length=3) ** "1/2")[1] == sympy.sqrt(2) / 4


def test_symbols():
    q, u = sympy.symbols("q u", positive=True)
    expected = sympy.series(sympy.log(1 - q + q * u), u, 0, 5).removeO()
    result = rx.Series([1 - q, q], length=5).log()
    assert [sympy.simplify(c - expected.coeff(u, k)) for k, c in enumerate(result)] == [0] * 5


@pytest.mark.parametrize("ring", RINGS)
def test_a_coefficient_beyond_the_length_is_an_error(ring):
    x = series([1, 2, 0], ring, 20) * series([1, 1, 1, 1], ring, 20)
    for ask in (lambda: x[3], lambda: x[-1], lambda: x[:4], lambda: x.truncate(4)):
        with pytest.raises(rx.InputError):
            ask()


@pytest.mark.parametrize("ring", RINGS)
def test_what_is_no_power_series_is_refused(ring):
    u = series([0, 1, 0], ring, 20)
    for ask in (u.log, (u - 1).log, lambda: 1 / u, lambda: u ** "1/2", lambda: u.compose(u + 1), lambda: u / 0):
        with pytest.raises(rx.InputError):
            ask()


@pytest.mark.parametrize("length", [0, -1, "1.5", 10**30])
def test_a_bad_length_never_reaches_flint(length):
    with pytest.raises(rx.RiskExactError):
        rx.Series([1, 1], length=length)


def test_a_huge_power_never_reaches_flint():
    with pytest.raises(rx.LimitError):
        rx.Series([3, 1], length=3) ** 10**15


@pytest.mark.parametrize("ring", RINGS)
def test_pickle(ring):
    x = series([2, "1/3", 5], ring, 30).exp()
    assert pickle.loads(pickle.dumps(x)) == x


def test_printing():
    x = rx.Series([1, -1, 0, "1/2"])
    assert repr(x) == "1 - u + 1/2*u^3 + O(u^4)"
    assert x._repr_latex_() == r"$1 - u + \frac{1}{2} u^{3} + O(u^{4})$"


def test_the_ring_follows_from_the_coefficients():
    assert [rx.Series([c]).ring for c in (0.5, mpmath.mpf(1), sympy.pi)] == ["rational", "mpmath", "sympy"]
    assert (rx.Series([1, 1]) + rx.Series([1, 1], digits=30)).ring == "ball"
    with pytest.raises(rx.InputError, match="cannot mix"):
        rx.Series([sympy.pi]) + rx.Series([1], digits=30)
