"""The shortcuts around the engines: far tails, remainders, ties, risks taken out, and the search of a signed cdf."""

import itertools
import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.distribution import support
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.engines import series
from riskexact.distribution.engines.exact import ExactEngine
from riskexact.distribution.engines.fourier.plan import make_plan
from riskexact.distribution.generating import Sum
from riskexact.distribution.quantity import Quantity
from tests import oracle, strategies
from tests.engines.engine_cases import misses

HALF = Fraction(1, 2)


def test_near_its_pole_a_negative_binomial_law_has_few_live_nodes():
    function = measure_of(rx.negative_binomial(rx.example("gerber"))).function
    plan = make_plan(function, 1, [10**5], 144)
    assert len(plan.nodes.live) < plan.size / 25


@pytest.mark.parametrize(("engine", "size", "s"), [("fourier", 31, 30_000), ("series", 2, 5000)])
def test_the_far_tail_of_a_negative_binomial_law_needs_no_extra_precision(engine, size, s):
    """More than s failures come before the last success if s + size trials have too few successes."""
    S = rx.exact([rx.Compound(f"nbinom {size} 0.5", 1)], engine=engine)
    with (ring := Balls(128)).active():
        [tail] = measure_of(S).at_points(ring, Quantity.SF, [s])
        assert tail.rel_accuracy_bits() > 64
    with mpmath.workdps(50):
        expected = sum(mpmath.binomial(s + size, k) for k in range(size)) / mpmath.mpf(2) ** (s + size)
        assert S.sf(s) == oracle.rounded(expected, 20)


@pytest.mark.parametrize("quantity", [Quantity.SF, Quantity.STOP_LOSS])
def test_a_tail_summed_by_the_series_engine_needs_the_bound_on_its_rest(quantity, monkeypatch):
    monkeypatch.setattr(series, "_SHORT_SERIES", 0)
    monkeypatch.setattr(series, "faded_by", lambda function, point, bits: point + 3)
    request = rx.exact, rx.Portfolio([rx.Compound("nbinom 2 0.5", 1)]), "series", 40, quantity, [100, 120]
    assert misses(*request) == []
    monkeypatch.setattr(series, "tail_bound", lambda *arguments: Balls(40)(0))
    assert misses(*request) != []


_sparse_rows = st.lists(
    st.builds(
        rx.Policy,
        st.sampled_from([HALF, 1]),
        st.sampled_from([1, 6, 7, 12, 18, {0: HALF, 12: HALF}, {5: HALF, 17: HALF}]),
        st.integers(1, 6),
    ),
    min_size=1,
    max_size=4,
)


@given(_sparse_rows, st.sampled_from([0, 10, 1000]))
def test_no_point_of_the_support_is_ruled_out(rows, longest):
    S = rx.exact(rows, engine="exact")
    measure = measure_of(S)
    points = list(range(measure.span.first, measure.span.last + 1))
    truth = [mass != 0 for mass in S.pmf([s * S.step for s in points])]
    found = support.possible(measure.function, points, longest)
    assert found == truth if longest == 1000 else all(a >= b for a, b in zip(found, truth, strict=True))


def test_a_sum_of_policies_is_not_taken_for_their_product():
    coins = measure_of(rx.exact([rx.Policy(HALF, 3), rx.Policy(HALF, 4)])).function
    assert support.possible(Sum(coins.parts), [1, 3, 4]) == [False, True, True]
    assert not support.is_symmetric(Sum(coins.parts))


def test_a_remainder_rules_out_a_point_in_a_support_too_long_to_list():
    assert rx.exact([rx.Policy("0.01", 10, 10**11), rx.Policy(HALF, 1)]).pmf(10**10 + 5) == 0


def test_the_median_of_a_large_symmetric_book():
    assert rx.exact([rx.Policy(1, 3, 10**9), rx.Policy(HALF, 2, 10**9 + 1)]).ppf(HALF) == 4 * 10**9
    mirrored = [rx.Policy("0.3", 1, 10**6), rx.Policy("0.7", 1, 10**6), rx.Policy(HALF, 1)]
    assert rx.exact(mirrored).ppf(HALF) == 10**6


@given(_sparse_rows, strategies.any_q, st.integers(0, 2), st.integers(0, 2))
def test_only_a_true_half_is_taken_for_one(rows, q, ones, others):
    S = rx.exact([*rows, rx.Policy(q, 6, ones), rx.Policy(1 - q, 6, others)])
    points = range(0, S.support()[1] + 1, S.step)
    assert S.symbolic.cdf(points) == list(itertools.accumulate(S.symbolic.pmf(points)))


TAKEN_OUT = {
    "small or large": [rx.Policy("0.1", 1, 30), rx.Policy("0.2", {1: HALF, 1501: HALF}, 2)],
    "thinned": [rx.Compound("poisson 2", {0: "0.1", 1: "0.5", 3: "0.399", 1501: "0.001"})],
    "odd": [rx.Policy("0.01", 40, 1000), rx.Policy("0.3", 7, 2), rx.Policy(1, {1: HALF, 2: HALF})],
}


@pytest.mark.parametrize("kind", TAKEN_OUT)
def test_taking_risks_out_changes_no_digit(kind):
    split, whole = rx.exact(TAKEN_OUT[kind]), rx.exact(TAKEN_OUT[kind], engine="series")
    points = [0, 1, 5, 9, 401, 408, 1501, 1504, 1616]
    assert measure_of(split)._split(points) is not None
    for quantity in Quantity:
        assert getattr(split, quantity)(points, 30) == getattr(whole, quantity)(points, 30)
    assert split.ppf(["0.5", "0.9995"]) == whole.ppf(["0.5", "0.9995"])


def test_a_symbol_does_not_upset_the_choice_of_risks_to_take_out():
    q = sympy.Symbol("q")
    S = rx.exact([rx.Policy(q, 1), rx.Policy("0.1", 150), rx.Policy("0.1", 170)])
    assert S.symbolic.pmf(151) == 9 * q / 100
    assert rx.exact([rx.Policy(HALF, 1), rx.Compound(("poisson", q), 2)]).symbolic.pmf(1) == sympy.exp(-q) / 2


def test_a_claim_that_is_small_or_in_the_millions():
    S = rx.exact([rx.Policy("0.01", 1, 1000), rx.Policy("0.02", {1: HALF, 50_000_003: HALF})])
    assert S.ppf("0.995") == 50_000_003 + rx.exact([rx.Policy("0.01", 1, 1000)]).ppf(HALF)


def test_one_huge_policy_does_not_call_for_a_far_tail_that_is_out_of_reach():
    small = rx.Compound("nbinom 2 0.5", 1)
    S = rx.exact([small, rx.Policy("0.1", 10**9)])
    assert S.sf(5 * 10**8) == rx.exact([rx.Policy("0.1", 1)]).sf(0)
    assert S.ppf("0.96") == 10**9 + rx.exact([small]).ppf("0.6")


@pytest.mark.parametrize("method", [rx.hipp, rx.kornya])
def test_a_signed_quantile_is_the_first_crossing_even_beyond_a_gap(method):
    def book(amount):
        return [rx.Policy("0.2", 1, 20), rx.Policy("0.1", amount)]

    cdf = [Fraction(str(x)) for x in method(book(200), 2, engine="series").cdf(range(500))]
    for level in map(Fraction, ["0", "0.5", "0.9", "0.95", "0.9999"]):
        claims, rest = divmod(next(s for s, total in enumerate(cdf) if total >= level), 200)
        assert method(book(10**9), 2).ppf(level) == claims * 10**9 + rest


def test_the_level_0_of_a_large_signed_approximation():
    assert rx.hipp(rx.example("kornya") * 20_000, 2).ppf(0) == 0


def test_a_search_that_no_bound_could_end_is_refused():
    book = rx.discretize([rx.Policy("0.1", "exponential 5", 10)], 1, "up")
    with pytest.raises(rx.LimitError, match="lower level"):
        rx.de_pril(book, 2).ppf("0.9999")


def test_a_scan_that_would_take_hours_is_refused():
    with pytest.raises(rx.LimitError, match="scan of over"):
        rx.hipp([rx.Policy("0.1", 1, 10**18)], 2).ppf("0.96")


def test_an_amount_too_large_for_a_float():
    small = rx.Compound("poisson 2", 1)
    S = rx.exact([small, rx.Policy("0.1", 10**400)])
    assert S.ppf("0.96") == 10**400 + rx.exact([small]).ppf("0.6")
    assert float(S.pmf(10**400 + 1)) == pytest.approx(0.2 * math.exp(-2))


def test_bits_lost_by_a_signed_series_are_not_taken_for_a_tie(monkeypatch):
    book = [rx.Policy("0.2", 1, 40_000)]
    expected = rx.hipp(book, 2, engine="fourier").ppf("0.95")
    monkeypatch.setattr(ExactEngine, "values", lambda *_: pytest.fail("exact arithmetic takes half a minute here"))
    assert rx.hipp(book, 2, engine="series").ppf("0.95") == expected
