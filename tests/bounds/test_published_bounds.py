"""The bounds of Hipp (1986) and Kornya (2007), and `fourier`, against true errors that the oracle sums."""

from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle, strategies

METHODS = {"hipp": rx.hipp, "kornya": rx.kornya, "de-pril": rx.de_pril}
FAMILIES = ("hipp1986", "kornya2007", "fourier")
NAMES = {
    ("hipp", 1): "hipp1986: 2 4 6 9; kornya2007: 1.6 1.7 1.11 1.12 1.14 1.15 1.17 1.18 1.28 1.32 1.33",
    ("hipp", 2): "hipp1986: 6 9; kornya2007: 1.6 1.7 1.11 1.12",
    ("hipp", 3): "hipp1986: 6 9; kornya2007: 1.6 1.7 1.11 1.12",
    ("kornya", 1): "hipp1986: 1 3 5 7 8 10; kornya2007: 1.21 1.22 1.24 1.25",
    ("kornya", 2): "hipp1986: 5 8 10; kornya2007: 1.21 1.22 1.24 1.25",
    ("kornya", 3): "hipp1986: 5 8 10; kornya2007: 1.21 1.22 1.24 1.25",
    ("de-pril", 1): "kornya2007: 1.30",
    ("de-pril", 2): "kornya2007: 1.30",
}
LENGTH = 160
# The oracle's own rounding, at 40 digits.
NOISE = Fraction(1, 10**30)
HALVES = {1: Fraction(1, 2), 3: Fraction(1, 2)}


def poisson_pmf(rate, amount):
    return [mpmath.exp(-rate) * c for c in oracle.exp_without_constant([mpmath.mpf(0)] * amount + [rate], 90)]


OTHER_ROWS = {
    None: ([], lambda: [1]),
    "poisson": ([rx.Compound("poisson 1.5", 2)], lambda: poisson_pmf(mpmath.mpf(3) / 2, 2)),
    "table": ([rx.Compound({1: "1/4", 2: "3/4"}, 3)], lambda: [0, 0, 0, 0.25, 0, 0, 0.75]),
}


def fraction(x):
    return Fraction(*map(int, mpmath.libmp.to_rational(mpmath.mpf(x)._mpf_)))


def true_errors(rows, method, order, other):
    """The true cdf, and each measure of the error."""
    with mpmath.workdps(40):
        kept = OTHER_ROWS[other][1]()
        true = [*map(oracle.mpf, oracle.exact_pmf(rows)), *[0] * LENGTH]
        approximate = oracle.approximate_pmf(rows, method, order, LENGTH)
        true, approximate = (oracle.convolve(kept, pmf, LENGTH) for pmf in (true, approximate))
        gaps = [a - b for a, b in zip(true, approximate, strict=True)]
        errors = {
            "l1": sum(map(abs, gaps)),
            "kolmogorov": max(map(abs, accumulate(gaps))),
            "set": max(sum(d for d in gaps if d > 0), -sum(d for d in gaps if d < 0)),
            "stop_loss": max(map(abs, accumulate(accumulate(reversed(gaps[1:]))))),
        }
        return [fraction(x) for x in accumulate(true)], {name: fraction(x) for name, x in errors.items()}


def checked_names(rows, method, order, other=None, points=(0, 2, 7)):
    """Holds every bound that applies against the truth, and gives their names."""
    book = strategies.portfolio(rows) + rx.Portfolio(OTHER_ROWS[other][0])
    bounds = rx.bounds(METHODS[method](book, order), 12)
    cdf, errors = true_errors(rows, method, order, other)
    names = set()
    for bound in bounds:
        if bound.name.startswith(FAMILIES):
            assert bound.value >= errors[bound.measure] - NOISE, bound
            names.add(bound.name)
    for point in points:
        for interval in bounds.cdf(point):
            if interval.name.startswith(FAMILIES):
                assert interval.lower <= cdf[point] + NOISE, interval
                assert interval.upper >= cdf[point] - NOISE, interval
                names.add(interval.name)
    return names


@pytest.mark.parametrize(("method", "order"), NAMES)
def test_every_bound_of_a_method_is_offered_and_holds(method, order):
    papers = (part.split(": ") for part in NAMES[method, order].split("; "))
    expected = {f"{paper}-{equation}" for paper, equations in papers for equation in equations.split()}
    assert checked_names([(Fraction(1, 20), {2: Fraction(1)}, 9)], method, order) == {*expected, "fourier"}


@pytest.mark.parametrize(("method", "order"), NAMES)
@settings(max_examples=5)
@given(
    rows=strategies.rows(strategies.below_half, least_amount=0, most_rows=3),
    other=st.sampled_from([None, None, "poisson", "table"]),
    point=st.integers(0, 25),
)
@example(rows=[(Fraction(499, 1000), HALVES, 1)], other=None, point=1)
@example(rows=[(Fraction(1, 10**6), {1: Fraction(1)}, 1)], other=None, point=0)
@example(rows=[(Fraction(9, 10), {0: Fraction(3, 4), 2: Fraction(1, 4)}, 2)], other="table", point=6)
def test_bounds_hold_on_random_models(method, order, rows, other, point):
    assert "fourier" in checked_names(rows, method, order, other, [point])


@given(rows=strategies.rows(strategies.any_q, least_amount=0, most_rows=2), point=st.integers(0, 12))
@settings(max_examples=6)
def test_compound_poisson_bounds_hold_for_any_q(rows, point):
    assert {"hipp1986-2", "kornya2007-1.32", "kornya2007-1.33"} <= checked_names(rows, "hipp", 1, points=[point])


@given(rows=strategies.rows(strategies.below_one, least_amount=0, most_rows=2), point=st.integers(0, 12))
@settings(max_examples=6)
def test_bounds_that_need_only_q_below_one(rows, point):
    assert "hipp1986-4" in checked_names(rows, "hipp", 1, points=[])
    assert {"hipp1986-1", "hipp1986-3"} <= checked_names(rows, "kornya", 1, points=[point])


@given(st.lists(st.tuples(strategies.below_one, st.integers(1, 12)), min_size=1, max_size=3))
@settings(max_examples=6)
def test_the_bound_for_claim_counts_holds(lives):
    rows = [(q, {2: Fraction(1)}, count) for q, count in lives]
    assert "kornya2007-1.28" in checked_names(rows, "hipp", 1, points=[])


@pytest.mark.parametrize(("method", "name"), [("kornya", "hipp1986-8"), ("hipp", "hipp1986-9")])
@given(rows=strategies.rows(st.integers(1, 20).map(lambda n: Fraction(n, 100)), 0, 2, 3), order=st.integers(1, 4))
@settings(max_examples=5)
def test_concentration_bounds_hold_where_their_sum_is_below_one(method, name, rows, order):
    assert name in checked_names(rows, method, order, points=[])


@pytest.mark.parametrize(
    ("approximation", "name", "reason"),
    [
        (rx.hipp(rx.Policy("1/2", 1), 2), "hipp1986-6", "below 1/2"),
        (rx.hipp(rx.Policy("1/2", 1), 2), "kornya2007-1.6", "below 1/2"),
        (rx.kornya(rx.Policy("1/2", 1), 2), "fourier", "below 1/2"),
        (rx.de_pril(rx.Policy("0.6", 1), 2), "kornya2007-1.30", "below 1/2"),
        (rx.hipp(rx.Policy(1, 1)), "hipp1986-4", "below 1"),
        (rx.hipp(rx.Policy(1, 1)), "kornya2007-1.28", "below 1"),
        (rx.hipp(rx.Policy("0.1", HALVES)), "kornya2007-1.28", "same amount"),
        (rx.hipp(rx.Policy("0.4", 1)), "hipp1986-9", "sum of e^sigma - 1"),
        (rx.kornya(rx.Policy("0.45", 1)), "hipp1986-8", "sum of e^tau - 1"),
        (rx.hipp(rx.Policy("0.01", {1: "1/2", 10**7: "1/2"})), "hipp1986-4", "coarser unit"),
        (rx.hipp(rx.Policy("0.01", 1, 10**12)), "kornya2007-1.12", "coarser unit"),
    ],
)
def test_a_bound_whose_condition_fails_is_left_out_with_the_reason(approximation, name, reason):
    bounds = rx.bounds(approximation, 3)
    assert name not in bounds
    assert reason in bounds.omitted[name]
    assert all(bound.value >= 0 for bound in bounds)
