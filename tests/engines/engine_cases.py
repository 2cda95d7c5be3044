"""Models for the engines' tests, and the check that they all share."""

from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.distribution import measure_of
from tests import strategies

FINE = Balls(600)

APPROXIMATIONS = [
    *(partial(method, order=order) for method in (rx.de_pril, rx.kornya, rx.hipp) for order in (1, 2, 3, 5)),
    *(partial(method, order=order) for method in (rx.poisson, rx.binomial, rx.negative_binomial) for order in (0, 1)),
]
_COUNTING_LAWS = ["poisson 0.3", "poisson 30", "nbinom 2.5 0.4", "nbinom 40 0.9", {0: "1/2", 2: "1/3", 3: "1/6"}]


def scaled_books(q):
    """With counts large enough for nodes to be skipped."""
    return st.builds(lambda rows, n: strategies.portfolio(rows) * n, strategies.rows(q, 0, 3), st.sampled_from([1, 9]))


compound_books = st.lists(
    st.builds(rx.Compound, st.sampled_from(_COUNTING_LAWS), strategies.severities(0, 4), st.integers(1, 3)),
    min_size=1,
    max_size=2,
).map(rx.Portfolio)


def many_chances(least, most, amount=1, lives=60):
    """Each life has its own q, from `least` to `most` thousandths."""
    qs = (
        Fraction(least * (lives - 1) + (most - least) * (i * i // (lives - 1)), 1000 * (lives - 1))
        for i in range(lives)
    )
    return rx.Portfolio(rx.Policy(q, amount) for q in qs)


def misses(method, book, engine, bits, quantity, points):
    """The points at which the engine's ball does not hold the exact engine's value."""
    with (ring := Balls(bits)).active():
        balls = measure_of(method(book, engine=engine)).at_points(ring, quantity, points)
    with FINE.active():
        truths = measure_of(method(book, engine="exact")).at_points(FINE, quantity, points)
        assert all(ball.is_finite() for ball in balls)
        return [s for s, ball, truth in zip(points, balls, truths, strict=True) if not ball.overlaps(truth)]
