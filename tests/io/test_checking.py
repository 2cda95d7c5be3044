import io
import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import openpyxl
import pandas
import polars
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx


def binomial(n, q):
    q = Fraction(q)
    return rx.Portfolio([rx.Policy(q, 1, n)]), [math.comb(n, k) * q**k * (1 - q) ** (n - k) for k in range(n + 1)]


def digits_of(value, truth, **options):
    return rx.check(rx.Policy(truth, 1), s=[1], pmf=[value], **options)["correct_digits"][0]


@pytest.mark.parametrize(
    ("value", "truth", "expected"),
    [
        ("0.1001000", "0.1", 3),
        ("0.1001001", "0.1", 2.9),
        ("0.12", "0.1249", 1.4),
        ("0.13", "0.1249", 1.3),
        ("0.13", "0.125", 1.3),
        ("0.2382", "0.238194", 4),
        ("1.0", "0.96", 1.3),
        ("1.0", "0.996", 2),
        ("33.33%", "1/3", 4),
        ("1/3", "1/3", 20),
        ("1/3", "0.3333", 3.9),
        ("1.00001e-400", "1e-400", 5),
        ("1e-4000000000", "0.5", 0),
        ("1e4000000000", "0.5", 0),
        (0.0, "1e-400", 0),
        ("-0.5", "0.5", 0),
        ("1e-300", "0", 0),
        *((cell, "0.5", 0) for cell in ("NA", "nan", "-Inf", "#NUM!", math.nan, math.inf, None, Decimal("NaN"))),
        pytest.param(Fraction(3**10000 + 1, 3**10001), "1/3", 20, id="long"),
        (Decimal("0.333"), "1/3", 3),
        (numpy.float32(1 / 3), "1/3", 7.6),
        (mpmath.mpf("0.3334"), "1/3", 3.6),
    ],
)
def test_correct_digits(value, truth, expected):
    assert digits_of(value, truth) == expected


@given(st.integers(10**5, 9 * 10**5), st.integers(11, 99), st.integers(3, 30), st.integers(0, 500))
def test_digits_are_minus_log10_of_the_relative_error(mantissa, size, place, exponent):
    value = f"{mantissa * (10**place + size) * 10**5}e-{exponent + place + 11}"
    expected = math.floor(10 * (place - math.log10(size))) / 10
    assert digits_of(value, f"{mantissa}e-{exponent + 6}") == expected


def test_dropped_zeros_do_not_fail_a_requirement():
    book, pmf = binomial(100, "1/2")
    assert rx.check(book, s=[0, 99, 100, 101], cdf=[float(pmf[0]), 1.0, 1, 1], require=15).passed
    assert rx.check(binomial(3, "1/2")[0], pmf=["0.125", "0.375", "0.375", "0.125", "0"], require=50).passed
    assert digits_of("1.0", "0.999999", require=10) == 5.9
    short = rx.check(rx.Policy("1/3", 1), pmf=["0.667", "0.333"], require=4)
    assert not short.passed
    assert "2 of them only because too few digits are given" in short.notes[-1]


def test_the_nearest_double_has_15_digits_however_short_it_prints():
    book, pmf = binomial(400, "3/11")
    doubles = [float(p) for p in pmf]
    assert min(len(Decimal(repr(x)).as_tuple().digits) for x in doubles) < 15
    rx.assert_digits(book, pmf=doubles, require=15)
    rx.assert_digits(book, pmf=[f"{x:.15g}" for x in doubles], require=14)


def test_both_tails_of_an_underflow():
    book, pmf = binomial(1200, "1/2")
    at = [*range(0, 100, 10), 600, *range(1110, 1220, 10)]
    values = [float(pmf[s]) if s <= 1200 else 0.0 for s in at]
    first = next(s for s, value in zip(at, values, strict=True) if s > 600 and value == 0)
    result = rx.check(book, s=at[::-1], pmf=values[::-1])
    assert result.tail_lost_from == {"pmf": first}
    assert f"left tail is lost up to s = {1200 - first}," in result.notes[1]
    assert "too small for a double" in result.notes[2]
    assert result.least_digits == 0
    assert sorted(result.worst(2)["s"]) == [1200 - first, first]
    assert not len(result.impossible)


def test_one_bad_value_is_no_lost_tail():
    book, pmf = binomial(6, "1/4")
    result = rx.check(book, pmf=[*pmf[:3], 0.5, *pmf[4:]])
    assert (result.tail_lost_from, result.worst(1)["s"]) == ({}, [3])


def test_impossible_values():
    values = {"pmf": [-1e-18, "NaN", 0.25, 1e-20], "cdf": [0.25, 0.2, 1.0000001, 1], "sf": [0.75, 0.8, 0, 0]}
    found = [(row["quantity"], row["s"], row["reason"]) for row in rx.check(binomial(2, "1/2")[0], **values).impossible]
    assert found == [
        ("pmf", 0, "negative"),
        ("pmf", 1, "not a finite number"),
        ("pmf", 3, "not 0 where the true value is exactly 0"),
        ("cdf", 1, "below the value before it"),
        ("cdf", 2, "above 1"),
        ("sf", 1, "above the value before it"),
    ]


def test_a_signed_approximation_may_be_negative():
    approximation = rx.kornya(rx.Policy("0.4", 1), order=2)
    values = [float(value) for value in approximation.pmf(range(8))]
    result = rx.check(approximation, pmf=values, require=15)
    assert min(values) < 0
    assert result.passed
    assert not len(result.impossible)


def test_another_convention_is_recognised():
    book, pmf = binomial(8, "0.3")
    below = [float(sum(pmf[:s])) for s in range(9)]
    assert "may be P(S < s)" in " ".join(rx.check(book, cdf=below).notes)
    assert "may be" not in " ".join(rx.check(book, cdf=[*below[1:], 1.0]).notes)
    assert "no value has a correct digit" in " ".join(rx.check(book, pmf=[float(p / 2) for p in pmf]).notes)


def test_amounts_are_money_and_lose_float_noise():
    book, (_, pmf) = rx.Policy("0.3", "0.1", 8), binomial(8, "0.3")
    assert rx.check(book, pmf=iter(pmf), require=20).passed
    assert rx.check(book, s=numpy.arange(9) * 0.1, pmf=numpy.array(pmf, dtype=float), require=15).passed
    assert rx.check(
        book,
        s=["0.35"],
        pmf=[0],
        stop_loss=[sum(p * (Fraction(k, 10) - Fraction("0.35")) for k, p in enumerate(pmf) if k > 3)],
        require=20,
    ).passed


def test_values_come_in_any_table():
    book, pmf = binomial(4, "1/7")
    columns = {"k": range(5), "P(S = x)": [float(p) for p in pmf], "P(S >= x)": [9.0] * 5}
    sheet = openpyxl.Workbook()
    for row in [list(columns), *zip(*columns.values(), strict=True)]:
        sheet.active.append(row)
    sheet.save(saved := io.BytesIO())
    frame = pandas.DataFrame(columns)
    german = io.StringIO(frame.to_csv(sep=";", decimal=","))
    for source in (columns, frame.set_index("k"), polars.DataFrame(columns), german, io.BytesIO(saved.getvalue())):
        result = rx.check(book, source, require=15.1)
        assert (result.passed, result["quantity"]) == (True, ["pmf"] * 5)


def test_empty_cells_and_totals():
    text = "s,f(s),F(s)\n0,0.25,\n1,,0.75\n2,,\nTotal,1,\n"
    with pytest.warns(UserWarning, match="line [235]") as caught:
        result = rx.check(binomial(2, "1/2")[0], io.StringIO(text))
    assert len(caught) == 3
    assert list(zip(result["quantity"], result["given"], result["correct_digits"], strict=True)) == [
        ("pmf", "0.25", 2),
        ("cdf", "0.75", 2),
        ("pmf", "missing", 0),
        ("cdf", "missing", 0),
    ]


def test_assert_digits():
    book, pmf = binomial(4, "1/7")
    values = numpy.array(pmf, dtype=float)
    rx.assert_digits(book, pmf=values, require=15)
    values[3] *= 1 + 2e-9
    rx.assert_digits(rx.exact(book), pmf=values, require=8)
    with pytest.raises(AssertionError, match=r"(?s)1 of 5 values with fewer than 9 .*\n3 +pmf .* 8\.6"):
        rx.assert_digits(book, pmf=values, require=9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give either"),
        ({"pmf": []}, "no rows"),
        ({"s": [0]}, "no column for pmf or cdf"),
        ({"pmf": [1, 2], "cdf": [1]}, "differ in length"),
        ({"pmf": ["abc"]}, "pmf must be a number, not 'abc'"),
        ({"s": ["NaN"], "pmf": [1]}, "s must be a number"),
        ({"pmf": [1], "require": -1}, "require must be"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(rx.InputError, match=message):
        rx.check(rx.example("gerber"), **arguments)


def test_values_in_a_dict_are_keyed_by_s():
    result = rx.check(binomial(2, "1/2")[0], pmf={2: 0.25, 1: 0.5}, require=15)
    assert (result["s"], result.passed) == ([2, 1], True)


def test_a_cdf_that_prints_as_one_is_not_called_shifted():
    assert "off by one" not in " ".join(rx.check(rx.example("gerber"), s=[30, 40, 60], cdf=[1, 1, 1]).notes)


def test_one_digit_is_singular_and_infinity_is_latex():
    assert rx.check(rx.Policy("1/3", 1), pmf=["0.7"]).notes[0].endswith("with 1 correct digit.")
    assert rx.check(rx.Policy("1/3", 1), pmf=["∞"]).render("latex").isascii()
