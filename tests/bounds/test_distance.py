from fractions import Fraction
from functools import partial
from itertools import accumulate, zip_longest

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle, strategies

METHODS = {"de-pril": rx.de_pril, "kornya": rx.kornya, "hipp": rx.hipp}


def distances(f, g):
    d = [a - b for a, b in zip_longest(f, g, fillvalue=0)]
    return {
        "l1": sum(map(abs, d)),
        "kolmogorov": max(map(abs, accumulate(d))),
        "set": max(sum(x for x in d if x > 0), -sum(x for x in d if x < 0)),
        "stop_loss": max(map(abs, accumulate(accumulate(reversed(d[1:]), initial=0 * d[0])))),
        "weighted_l1": sum(s * abs(x) for s, x in enumerate(d)),
    }


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=12)
@given(
    rows=strategies.rows(st.integers(1, 30).map(lambda n: Fraction(n, 100)), 1, 2, 3),
    order=st.integers(1, 3),
    digits=st.integers(3, 20),
)
def test_distance_to_an_approximation(method, rows, order, digits):
    book = strategies.portfolio(rows)
    error = rx.distance(rx.exact(book), METHODS[method](book, order), digits)
    with mpmath.workdps(60):
        truth = list(map(oracle.mpf, oracle.exact_pmf(rows)))
        for name, expected in distances(truth, oracle.approximate_pmf(rows, method, order, 500)).items():
            assert getattr(error, name).as_decimal() == oracle.rounded(expected, digits), name


@given(first=strategies.rows(), second=strategies.rows(), digits=st.integers(1, 30))
def test_distance_between_two_books(first, second, digits):
    error = rx.distance(*(rx.exact(strategies.portfolio(rows)) for rows in (first, second)), digits)
    for name, expected in distances(oracle.exact_pmf(first), oracle.exact_pmf(second)).items():
        assert getattr(error, name).as_decimal() == oracle.rounded(Fraction(expected), digits), name


def test_an_approximation_is_at_no_distance_from_itself():
    book = rx.example("gerber")
    assert rx.distance(rx.hipp(book, 2), rx.hipp(book, 2)).l1 == 0


def test_a_stop_loss_gap_that_is_a_rounding_tie():
    book = rx.Policy("0.2", 5)
    assert str(rx.distance(rx.exact(book), rx.kornya(book, 1), 1).stop_loss) == "0.2"


@pytest.mark.parametrize(
    ("book", "method", "measure", "digits", "tie"),
    [
        # 1 / (2 - u) against a certain claim: the masses are 1/2, 1/4, 1/8, ...
        (rx.Policy(1, 3), rx.negative_binomial, "l1", 1, Fraction(3, 2)),
        (rx.Policy(1, 3), rx.negative_binomial, "set", 1, Fraction(3, 4)),
        (rx.Policy(1, 3), rx.negative_binomial, "weighted_l1", 1, Fraction(9, 2)),
        (rx.Policy(1, 3), rx.negative_binomial, "stop_loss", 1, Fraction(3, 2)),
        (rx.Compound("nbinom 1 0.5", 1), partial(rx.truncated, claims=1), "l1", 1, Fraction(1, 4)),
        (rx.Compound("nbinom 1 0.5", 1), partial(rx.truncated, claims=1), "kolmogorov", 1, Fraction(1, 4)),
        (rx.Compound("nbinom 1 0.5", 1), partial(rx.truncated, claims=1), "stop_loss", 1, Fraction(3, 4)),
    ],
)
def test_a_tie_over_an_infinite_support(book, method, measure, digits, tie):
    error = rx.distance(rx.exact(book), method(book), digits)
    assert getattr(error, measure).as_decimal() == oracle.rounded(tie, digits)


def test_a_tie_with_no_closed_form_is_refused():
    first, second = (rx.exact(rx.Compound(f"nbinom 1 {p}", 1)) for p in ("0.875", "0.75"))
    assert str(rx.distance(first, second, 2).l1) == "0.25"
    assert str(rx.distance(first, second, 2).kolmogorov) == "0.12"
    with pytest.raises(rx.PrecisionError, match="one more digit"):
        _ = rx.distance(first, second, 1).l1
