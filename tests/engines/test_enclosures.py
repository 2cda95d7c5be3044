"""Each ball engine, forced and at a low precision, must enclose the exact engine's values."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.distribution.engines.fourier import plan
from riskexact.distribution.quantity import Quantity
from tests import strategies
from tests.engines.engine_cases import APPROXIMATIONS, compound_books, many_chances, misses, scaled_books

clustered_books = st.builds(
    many_chances, st.sampled_from([1, 300]), st.sampled_from([400, 999, 1000]), strategies.severities(0, 3), st.just(45)
)
MODELS = {
    "exact": st.tuples(st.just(rx.exact), scaled_books(strategies.any_q)),
    "clustered": st.tuples(st.just(rx.exact), clustered_books),
    "compound": st.tuples(st.just(rx.exact), compound_books),
    "signed": st.tuples(
        st.sampled_from(APPROXIMATIONS), scaled_books(strategies.below_half.filter(lambda q: q < 0.46))
    ),
}
# One remainder at a time is made far the largest, so that no other can hide a fault in it.
tolerances = st.builds(
    lambda coarse, which: plan.Tolerance(*(coarse if k == which else 50 for k in range(3))),
    st.integers(2, 12),
    st.integers(0, 2),
)
requests = st.tuples(
    st.integers(8, 70), st.sampled_from(Quantity), st.lists(st.integers(0, 60), min_size=1, max_size=6)
)


@pytest.mark.parametrize("engine", ["series", "fourier"])
@pytest.mark.parametrize("kind", MODELS)
@given(data=st.data(), request_=requests)
def test_balls_hold_the_exact_values(engine, kind, data, request_):
    method, book = data.draw(MODELS[kind])
    assert misses(method, book, engine, *request_) == []


@pytest.mark.parametrize("kind", MODELS)
@given(data=st.data(), tolerance=tolerances, request_=requests)
def test_fourier_balls_hold_the_exact_values_when_a_remainder_dominates(kind, data, tolerance, request_):
    method, book = data.draw(MODELS[kind])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "tolerance_for", lambda bits: tolerance)
        assert misses(method, book, "fourier", *request_) == []


@pytest.mark.parametrize("method", [rx.exact, APPROXIMATIONS[2], APPROXIMATIONS[9]])
def test_the_engines_print_the_same_digits_over_a_whole_support(method):
    fourier, series = (method(rx.example("gerber"), engine=engine) for engine in ("fourier", "series"))
    for quantity in Quantity:
        assert getattr(fourier, quantity)(range(-1, 99), 30) == getattr(series, quantity)(range(-1, 99), 30)
    levels = ["1e-9", "0.5", "0.995"]
    assert (fourier.ppf(levels), fourier.isf(levels[1:])) == (series.ppf(levels), series.isf(levels[1:]))
