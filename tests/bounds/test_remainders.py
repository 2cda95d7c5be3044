"""What is left outside a window, or a truncated series, is within the bound that stands in for it."""

from fractions import Fraction
from itertools import accumulate, zip_longest

import mpmath
import pytest
from flint import arb
from hypothesis import example, given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.precision import certify
from riskexact.arithmetic.rings import Balls
from riskexact.bounds import lattice_distance, widths
from riskexact.bounds.dhaene_depril.sharp_key_values import SharpKeyValues
from riskexact.bounds.statement import ErrorMeasure
from riskexact.bounds.subject import Subject
from riskexact.bounds.window import window
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.tails import head_bound, tail_bound
from tests import oracle, strategies

METHODS = {"hipp": rx.hipp, "kornya": rx.kornya, "de-pril": rx.de_pril}
RING = Balls(128)
ONE = Fraction(1)
FAR_FROM_ZERO = [(Fraction(1, 5), {1: ONE / 2, 2: ONE / 2}, 150)]
ROWS = strategies.rows(strategies.below_half, most_rows=2).map(lambda rows: [(ONE / 10, {1: ONE}, 1), *rows])
approximations = given(rows=ROWS, method=st.sampled_from(list(METHODS)), order=st.integers(1, 3))


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(60):
        yield


def measure_and_pmf(rows, method, order):
    measure = measure_of(METHODS[method](strategies.portfolio(rows), order))
    return measure, oracle.approximate_pmf(rows, method, order, 400)


def holds(ball, value):
    """Up to the oracle's own truncation."""
    return ball.overlaps(arb(str(value)) + arb(0, 1e-25))


@pytest.fixture
def crude_windows(monkeypatch):
    """Windows so short that a remainder which is too small would show."""
    for module in (lattice_distance, widths):
        monkeypatch.setattr(module, "window_for", lambda measure, ring: window(measure, 5))


@approximations
@example(rows=FAR_FROM_ZERO, method="hipp", order=2)
@settings(max_examples=6)
def test_chernoff_bounds_and_windows_cover_the_true_remainder(rows, method, order):
    measure, pmf = measure_and_pmf(rows, method, order)
    for point, power in [(3, 0), (3, 1), (25, 0), (25, 1), (70, 0)]:
        terms = [abs(s - point) ** power * abs(mass) for s, mass in enumerate(pmf)]
        assert sum(terms[point + 1 :]) <= float(tail_bound(measure.function, point, power)) * (1 + 1e-15)
        assert sum(terms[:point]) <= float(head_bound(measure.function, point, power)) * (1 + 1e-15)
    stretch = window(measure, 10)
    outside = sum(max(stretch.first - s, s - stretch.last, 0) * abs(mass) for s, mass in enumerate(pmf))
    assert outside <= float(stretch.outside) <= 2**-9


@approximations
@example(rows=FAR_FROM_ZERO, method="de-pril", order=2)
@settings(max_examples=6)
def test_distances_are_enclosed_with_a_crude_window(crude_windows, rows, method, order):
    measure, pmf = measure_and_pmf(rows, method, order)
    gaps = [oracle.mpf(a) - b for a, b in zip_longest(oracle.exact_pmf(rows), pmf, fillvalue=Fraction(0))]
    expected = {
        "l1": sum(map(abs, gaps)),
        "kolmogorov": max(map(abs, accumulate(gaps))),
        "set": max(sum(d for d in gaps if d > 0), -sum(d for d in gaps if d < 0)),
        "stop_loss": max(map(abs, accumulate(accumulate(reversed(gaps[1:]))))),
        "weighted_l1": sum(s * abs(d) for s, d in enumerate(gaps)),
    }
    distance = lattice_distance.LatticeDistance(measure_of(rx.exact(strategies.portfolio(rows))), measure)
    with RING.active():
        for name, value in expected.items():
            assert holds(distance.error(RING, ErrorMeasure(name)), value), name


def test_a_distance_between_two_lattices_is_enclosed_with_a_crude_window(crude_windows):
    a, b = (measure_of(rx.exact(rx.Compound("poisson 9", amount))) for amount in (2, 3))
    with RING.active():
        distance = lattice_distance.LatticeDistance(a, b)
        assert distance.error(RING, ErrorMeasure.STOP_LOSS).contains(9)


@pytest.mark.parametrize("is_crude", [False, True])
@approximations
@example(rows=FAR_FROM_ZERO, method="kornya", order=2)
@example(rows=[(Fraction(49, 100), {1: ONE / 2, 6: ONE / 2}, 6)], method="kornya", order=2)
@settings(max_examples=5)
def test_widths_over_the_whole_support_are_enclosed(request, is_crude, rows, method, order):
    if is_crude:
        request.getfixturevalue("crude_windows")
    measure, pmf = measure_and_pmf(rows, method, order)
    cdf, found = list(accumulate(pmf + [0] * 500)), widths.Widths(measure)
    with RING.active():
        assert holds(found.negative_mass(RING), -sum(mass for mass in pmf if mass < 0))
        for span in (1, 2, 7, 500):
            expected = max(abs(total - (cdf[i - span] if i >= span else 0)) for i, total in enumerate(cdf))
            assert holds(found.concentration(RING, span), expected), span


@given(
    rows=strategies.rows(st.sampled_from([ONE / 100, ONE / 10, ONE / 5]), least_amount=0, most_rows=2),
    method=st.sampled_from(list(METHODS)),
    order=st.integers(1, 3),
)
@settings(max_examples=5)
def test_the_sharp_key_values_are_the_sums_of_their_definition(rows, method, order):
    rows = [(ONE / 10, {2: ONE}, 1), *rows]
    (t, start), (h, factor) = oracle.log_coefficients(rows, "de-pril", 24), oracle.log_coefficients(rows, method, order)
    gaps = [oracle.mpf(a - b) for a, b in zip_longest(t, h, fillvalue=0)]
    gaps[0] += mpmath.log(oracle.mpf(start / factor))
    sharp = SharpKeyValues(Subject(METHODS[method](strategies.portfolio(rows), order)), strict=True)
    assert float(certify(sharp.epsilon, 12)) == pytest.approx(float(sum(map(abs, gaps))), rel=1e-8)
    delta = sum(x * abs(gap) for x, gap in enumerate(gaps))
    assert float(certify(sharp.delta, 12)) == pytest.approx(float(delta), rel=1e-8)


def test_a_sharp_epsilon_out_of_reach_is_overestimated_for_bounds_and_refused_as_a_value():
    subject = Subject(rx.de_pril(rx.Policy("0.499", 1), 1))
    odds = mpmath.mpf(499) / 501
    epsilon = float(-mpmath.log(1 - odds) - odds)
    assert epsilon < float(certify(SharpKeyValues(subject).epsilon, 10)) < 1.01 * epsilon
    assert str(certify(SharpKeyValues(subject, strict=True).epsilon, 2)) == f"{epsilon:.2g}"
    with pytest.raises(rx.LimitError, match="fewer"):
        certify(SharpKeyValues(subject, strict=True).epsilon, 10)
