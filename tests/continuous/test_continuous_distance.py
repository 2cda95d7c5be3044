"""True errors off the lattice, against quadrature and closed forms; and the bounds against them."""

from itertools import pairwise

import mpmath
import pytest
from flint import arb, arb_poly, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact import normal
from riskexact.arithmetic.precision import certify
from riskexact.arithmetic.rings import Balls
from riskexact.bounds.continuous import pitts
from riskexact.bounds.continuous.distance import continuous_error, gap_between
from riskexact.bounds.continuous.factor_norms import norms, with_normal_factors
from riskexact.bounds.statement import ErrorMeasure, Omitted
from riskexact.bounds.subject import Subject
from riskexact.distribution.continuous.roots import sign_cuts
from riskexact.distribution.distribution import measure_of
from riskexact.model.grouping import group_rows

mp = mpmath.MPContext()
mp.dps = 24
INF = mp.inf


def zeros(f, low, high, steps=200):
    grid = mp.linspace(low, high, steps)
    return [mp.findroot(f, pair, solver="anderson") for pair in pairwise(grid) if f(pair[0]) * f(pair[1]) < 0]


def assert_errors(found, **expected):
    for name, value in expected.items():
        assert abs(mp.mpf(str(getattr(found, name))) - value) < 1e-18, name


def normal_premium(t, mean, sigma):
    z = (t - mean) / sigma
    return sigma * (mp.npdf(z) - z * mp.ncdf(-z))


def test_exponential_against_normal():
    """Two policies with q = 1/2: the atom is 1/4, the density (2 + x) e^-x / 4, the mean 1, the variance 3/2."""
    book, sigma = [rx.Policy("0.5", "exponential 1", 2)], mp.sqrt(1.5)

    def density(x):
        return (2 + x) * mp.exp(-x) / 4 * (x > 0) - mp.npdf(x, 1, sigma)

    def sf(x):
        return (3 + x) * mp.exp(-x) / 4 - mp.ncdf(-x, -1, sigma)

    cuts = zeros(density, 1e-9, 15)
    edges = [-INF, 0, *cuts, INF]
    l1 = 0.25 + mp.quad(lambda x: abs(density(x)), edges)
    assert_errors(
        rx.distance(rx.exact(book), normal(book)),
        l1=l1,
        set=l1 / 2,
        weighted_l1=mp.quad(lambda x: abs(x * density(x)), edges),
        kolmogorov=max(mp.ncdf(0, 1, sigma), *(abs(sf(x)) for x in [0, *cuts])),
        stop_loss=max(abs((4 + t) * mp.exp(-t) / 4 - normal_premium(t, 1, sigma)) for t in [0, *zeros(sf, 0, 15)]),
    )


def test_lattice_against_a_signed_normal():
    """Eq. 3.8 for three policies with q = 1/4 and amount 2."""
    book, masses = [rx.Policy("0.25", 2, 3)], {0: 27 / 64, 2: 27 / 64, 4: 9 / 64, 6: 1 / 64}
    terms = [(2.25, 1, mp.sqrt(1.5)), (0.75, 3, mp.sqrt(1.5)), (-2, 1.5, 1.5)]

    def density(x):
        return mp.fsum(w * mp.npdf(x, m, s) for w, m, s in terms)

    def sf(x, level):
        return level - mp.fsum(w * mp.ncdf(-x, -m, s) for w, m, s in terms)

    def above(x):
        return sum(mass for s, mass in masses.items() if s > x)

    def premium(t):
        true = mp.fsum(mass * max(s - t, 0) for s, mass in masses.items())
        return true - mp.fsum(w * normal_premium(t, m, s) for w, m, s in terms)

    cuts = zeros(density, -12, 14)
    edges = sorted([-INF, 0, *cuts, INF])
    turns = [t for low in (0, 2, 4, 6) for t in zeros(lambda x, low=low: sf(x, above(low)), low, low + 2, 20)]
    assert_errors(
        rx.distance(rx.exact(book), normal(book, 1)),
        l1=1 + mp.quad(lambda x: abs(density(x)), edges),
        weighted_l1=1.5 + mp.quad(lambda x: abs(x * density(x)), edges),
        kolmogorov=max(abs(sf(x, above(x - shift))) for x in [*masses, *cuts] for shift in (0, 1e-9)),
        stop_loss=max(abs(premium(t)) for t in [*masses, *turns]),
    )


def test_two_exponentials_to_forty_digits():
    """The densities of means 1 and 2 meet at log 4."""
    found = rx.distance(*(rx.exact([rx.Policy(1, f"exponential {b}")]) for b in (1, 2)), digits=40)
    assert (found.l1, found.kolmogorov, found.stop_loss) == (0.5, 0.25, 1)
    with mp.workdps(50):
        assert abs(mp.mpf(str(found.weighted_l1)) - (0.5 + mp.log(2))) < 1e-39


def test_means_that_are_far_apart():
    """Adding a policy to a claim of mean b changes the density by (e^-x/b / b - e^-x) / (2 (b - 1))."""
    large, b = rx.Policy(1, "exponential 1000000"), mp.mpf(10) ** 6
    meeting = b * mp.log(b) / (b - 1)
    half = (mp.exp(-meeting / b) - mp.exp(-meeting)) / (2 * (b - 1))
    found = rx.distance(rx.exact([large, rx.Policy("0.5", "exponential 1")]), rx.exact([large]))
    assert_errors(found, l1=2 * half, kolmogorov=half, stop_loss=0.5)


def test_unequal_masses():
    book = [rx.Policy("0.2", "exponential 1", 3)]
    found = rx.distance(rx.exact(book), rx.de_pril(book, 1), digits=12)
    # De Pril's first order has the larger density everywhere, so the distances are the excess in mass.
    assert float(found.l1) == float(found.set) == pytest.approx(0.8**3 * float(mp.exp(0.75)) - 1, rel=1e-11)


def test_the_figures_of_pitts(cli):
    status, out, _ = cli(
        "compare", "klugman", "--method", "normal", "--order", "0..1", "--digits", 3, "--format", "csv"
    )
    assert status == 0
    for row in ("0,l1,true,0.0879", "1,l1,true,0.0221", "0,kolmogorov,true,0.0230", "1,kolmogorov,true,0.00389"):
        assert f"normal,{row}" in out


books = st.lists(
    st.tuples(st.sampled_from(["0.05", "0.49", "0.9"]), st.integers(1, 4), st.integers(2, 4)), min_size=2, max_size=2
)
METHODS = [
    ("", normal),
    ("", lambda book, order: normal(book, order, factors="individual")),
    ("exponential ", normal),
    ("exponential ", lambda book, order: normal(book, order, factors="individual")),
    ("exponential ", rx.poisson),
    ("exponential ", rx.negative_binomial),
]


@pytest.mark.parametrize(("kind", "method"), METHODS)
@settings(max_examples=3)
@given(rows=books, order=st.integers(0, 2))
def test_coarse_balls_and_bounds_hold_the_true_error(kind, method, rows, order):
    """At 48 bits the remainders are large, so a bound on one that is too small would show."""
    book = rx.Portfolio(rx.Policy(q, f"{kind}{amount}", count) for q, amount, count in rows)
    approximation = method(book, order)
    a, b = measure_of(rx.exact(book)), measure_of(approximation)
    true = {}
    for which in ErrorMeasure:
        with (fine := Balls(96)).active():
            true[which] = continuous_error(a, b, which)(fine)
        with (coarse := Balls(48)).active():
            assert continuous_error(a, b, which)(coarse).contains(true[which])
    statements = list(pitts.statements(Subject(approximation)))
    assert len(statements) == 2
    for statement in statements:
        assert float(certify(statement.formula, 6)) > float(true[statement.measure])


@pytest.mark.parametrize("q", ["0.1", "1"])
def test_the_two_ways_to_an_area_agree(q):
    (pair,) = with_normal_factors(group_rows([rx.Policy(q, {1: "0.5", 2: "0.25", 7: "0.25"})]), is_common=False)
    with (ring := Balls(96)).active():
        assert abs(gap_between(pair.x, pair.a, ring).area - norms([pair])[0][2]) < 1e-15


def test_bounds_that_do_not_apply_say_why():
    for book in ([rx.Compound("poisson 2", 1)], [rx.Policy("0.1", "lognormal 0 1", 5)]):
        assert [type(statement) for statement in pitts.statements(Subject(normal(book)))] == [Omitted] * 2
    spread = rx.poisson([rx.Policy("0.1", f"exponential {b}", 5) for b in (1, 250)], 1)
    assert [type(statement) for statement in pitts.statements(Subject(spread))] == [Omitted] * 2


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=7))
def test_cuts_leave_one_sign_even_at_multiple_zeros(roots):
    with Balls(128).active():
        p = arb_poly.from_roots([arb(fmpq(root, 10)) for root in roots])
        cuts, slack = sign_cuts(p, arb(2) ** -60)
        for low, high in pairwise([fmpq(-1), *cuts, fmpq(1)]):
            values = [p(arb(low + (high - low) * k / 64)) for k in range(65)]
            assert all(v > -slack for v in values) or all(v < slack for v in values)


def test_a_tie_is_given_up():
    pair = [rx.exact([rx.Policy(1, f"exponential {b}")]) for b in (1, 2)]
    with pytest.raises(rx.PrecisionError, match="one more digit"):
        _ = rx.distance(*pair, digits=1).kolmogorov
    assert rx.distance(*pair, digits=2).kolmogorov == 0.25
    with pytest.raises(rx.PrecisionError, match="one more digit"):
        normal([rx.Policy("0.5", 1, 5)], 1).ppf("0.5", digits=1)


def test_a_huge_mass_is_sketched_on_its_own_scale():
    book = [rx.Policy("0.3", "exponential 1", 3000)]
    mass = (mp.exp(mp.mpf(3) / 7) * 7 / 10) ** 3000
    assert float(rx.distance(rx.exact(book), rx.de_pril(book, 1), digits=6).l1) == pytest.approx(float(mass), rel=1e-5)


def test_a_slow_sketch_is_foreseen():
    book = [rx.Policy("0.8", "exponential 1000", 3), rx.Policy("0.9", "exponential 2500", 4)]
    totals = (rx.exact(book), normal(book), rx.kornya(book, 3))
    assert [measure_of(total).is_slow_to_sketch for total in totals] == [False, False, True]
