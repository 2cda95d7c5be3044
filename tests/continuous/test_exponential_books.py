"""Totals of exponential claims, against closed forms and Laplace inversion in mpmath."""

import mpmath
import pytest
import sympy
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.continuous.phases import Phases
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.quantity import Quantity

mp = mpmath.MPContext()
mp.dps = 50
SMALL = rx.Portfolio([rx.Policy("0.3", "exponential 2", 3), rx.Policy("0.4", "exponential 5", 2)])
ROWS = [(mp.mpf(3) / 10, 2, 3), (mp.mpf(4) / 10, 5, 2)]


def close(value, expected):
    return abs(mp.mpf(str(value)) - expected) <= abs(expected) * 1e-19


def less_one(mean, s):
    return 1 / (1 + mean * s) - 1


def small_transform(s):
    return mp.fprod((1 + q * less_one(mean, s)) ** n for q, mean, n in ROWS)


def hipp_transform(s):
    return mp.exp(mp.fsum(n * (q * less_one(b, s) - (q * less_one(b, s)) ** 2 / 2) for q, b, n in ROWS))


def poisson_correction(s):
    """Pitts's eq. 3.3."""
    a = mp.exp(mp.fsum(n * q * less_one(b, s) for q, b, n in ROWS) / 5)
    return mp.fsum(n * (1 + q * less_one(b, s)) for q, b, n in ROWS) * a**4 - 4 * a**5


def negative_binomial_transform(s):
    return (1 - mp.fsum(n * q * less_one(b, s) for q, b, n in ROWS) / 5) ** -5


def compound_transform(s):
    return mp.exp(2 * less_one(3, s)) * (1 - less_one(1, s)) ** -mp.mpf("1.5")


COMPOUND = [rx.Compound("poisson 2", "exponential 3"), rx.Compound("nbinom 1.5 0.5", "exponential 1")]


@pytest.mark.parametrize(
    ("build", "transform"),
    [
        (lambda: rx.exact(SMALL), small_transform),
        (lambda: rx.hipp(SMALL, 2), hipp_transform),
        (lambda: rx.poisson(SMALL, 1), poisson_correction),
        (lambda: rx.negative_binomial(SMALL), negative_binomial_transform),
        (lambda: rx.exact(COMPOUND), compound_transform),
    ],
)
def test_values_agree_with_laplace_inversion(build, transform):
    total = build()
    atom, mean = transform(mp.mpf(10) ** 60), -mp.diff(transform, 0)
    inverses = {
        total.pdf: lambda s: transform(s) - atom,
        total.cdf: lambda s: transform(s) / s,
        total.sf: lambda s: (1 - transform(s)) / s,
        total.stop_loss: lambda s: mean / s - (1 - transform(s)) / s**2,
    }
    for question, image in inverses.items():
        for x in ("0.5", "40"):
            assert close(question(x), mp.invertlaplace(image, mp.mpf(x), method="talbot"))
    assert close(total.pmf(0), atom)
    assert close(total.mean(), mean)
    assert total.pmf(1) == total.cdf(-1) == total.pdf(-1) == 0
    assert close(total.stop_loss(-2), mean + 2)


def test_far_tails_keep_their_digits():
    erlang = rx.exact([rx.Policy(1, "exponential 2", 4000)])
    assert close(erlang.cdf(10), mp.gammainc(4000, 0, 5, regularized=True))
    assert close(erlang.sf(10**6), mp.gammainc(4000, 500_000, mp.inf, regularized=True))
    pair = rx.exact([rx.Policy(1, "exponential 1"), rx.Policy(1, "exponential 10000")])
    for x in (1, 10**9):
        assert close(pair.sf(x), (10000 * mp.exp(-mp.mpf(x) / 10000) - mp.exp(-x)) / 9999)


@settings(max_examples=12)
@given(
    st.lists(st.tuples(st.integers(1, 10), st.integers(1, 6), st.integers(1, 4)), min_size=1, max_size=3),
    st.integers(1, 300),
    st.sampled_from([None, Quantity.CDF, Quantity.SF, Quantity.STOP_LOSS]),
)
def test_coarse_balls_hold_the_closed_form(rows, x, quantity):
    """At 12 bits the remainders are large, so a bound that is too small would show."""
    measure = measure_of(rx.exact([rx.Policy(f"{q}/10", f"exponential {b}", n) for q, b, n in rows]))
    with (fine := Balls(600)).active():
        expected = measure._closed_form(fine, quantity, fine(x))
        assert measure._by_phases(Balls(12), quantity, fine(x)).overlaps(expected)


@pytest.mark.parametrize("tilt", ["-1", "0", "1/8"])
def test_window_bounds_what_it_changes(tilt):
    phases = Phases(measure_of(rx.exact([rx.Policy(1, "exponential 1", 30), rx.Policy(1, "exponential 4")])).function)
    with (ring := Balls(200)).active():
        window = phases.window(Balls(8), ring(fmpq(tilt)))
        weights = window.weights + [0] * 600
        true = [ring(fmpq(1, 4) * fmpq(3, 4) ** (n - 31) if n > 30 else 0) for n in range(len(weights))]
        gaps = [abs(a - b) * (window.tilt * n).exp() for n, (a, b) in enumerate(zip(weights, true, strict=True))]
        assert 0 < sum(gaps) < window.error
        assert sum(n * gap for n, gap in enumerate(gaps)) < window.moment_error


def test_many_different_probabilities():
    total = rx.exact([rx.Policy(f"{k}/1000", "exponential 1") for k in range(1, 41)])
    counts = rx.exact([rx.Policy(f"{k}/1000", 1) for k in range(1, 41)]).pmf(range(41), digits=40)
    tails = (mp.mpf(str(counts[n])) * mp.gammainc(n, 3, mp.inf, regularized=True) for n in range(1, 41))
    assert close(total.sf(3), mp.fsum(tails))


def test_quantiles_of_one_policy():
    total = rx.exact([rx.Policy("0.25", "exponential 2")])
    assert total.ppf([0, "0.5", "0.75", 1]) == [0, 0, 0, float("inf")]
    assert close(total.ppf("0.9"), 2 * mp.log(2.5))
    assert close(total.isf("1e-200"), 2 * mp.log(mp.mpf(10) ** 200 / 4))
    assert close(total.tvar("0.9"), 2 * mp.log(2.5) + 2)
    assert (total.cte("0.5"), total.tvar("0.5"), total.pdf(0)) == (2, 1, 0.125)
    assert close(rx.exact([rx.Policy(1, "exponential 1")]).ppf("1e-30"), mp.mpf(10) ** -30)


def test_quantile_of_a_signed_approximation():
    found = rx.hipp(SMALL, 2).ppf("0.9", digits=25)
    assert close("0.9", mp.invertlaplace(lambda s: hipp_transform(s) / s, mp.mpf(str(found)), method="talbot"))
    with pytest.raises(rx.InputError, match="never reaches"):
        rx.de_pril(SMALL, 2).ppf("0.99")


def test_a_book_that_never_claims():
    assert rx.exact([rx.Compound("poisson 0", "exponential 2")]).ppf(["0.5", 1]) == [0, 0]


def test_closed_forms():
    q = sympy.Symbol("q")
    total = rx.exact([rx.Policy(q, "exponential 1", 2)])
    assert sympy.expand(total.symbolic.sf(2) - (2 * q * (1 - q) + 3 * q**2) * sympy.exp(-2)) == 0
    with pytest.raises(rx.NotExactError):
        rx.hipp(SMALL, 2).symbolic.sf(1)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda: rx.exact([rx.Policy("0.1", "lognormal 0 1")]), "lognormal 0 1.*--unit"),
        (lambda: rx.exact([*SMALL, rx.Policy("0.1", 3)]), "cannot be added to amounts on a lattice.*--unit"),
        (lambda: rx.exact(SMALL, engine="series"), "leave the engine out"),
        (lambda: rx.exact(rx.example("gerber")).pdf(1), "use pmf"),
    ],
)
def test_refusals_say_what_to_do(question, message):
    with pytest.raises(rx.InputError, match=message):
        question()


def test_a_request_that_is_too_far_out_is_refused():
    with pytest.raises(rx.LimitError, match="phases"):
        rx.exact(COMPOUND).sf(10**9)


def test_commands(cli):
    status, out, _ = cli("summary", "klugman", "--digits", 6, "--format", "csv")
    assert status == 0
    assert "mean,,163.000" in out
    status, out, _ = cli("table", "klugman", "--digits", 6, "--format", "csv")
    assert status == 0
    assert len(out.splitlines()) > 20


LIKELY = [rx.Policy("0.9", "exponential 1", 3), rx.Policy("0.8", "exponential 2", 3)]


def test_a_diverging_approximation_is_answered_or_refused():
    def kornya_transform(s):
        terms = ((ratio, 1 + less_one(mean, s)) for ratio, mean in ((9, 1), (4, 2)))
        return mp.exp(3 * mp.fsum(r * (g - 1) - r * r * (g * g - 1) / 2 for r, g in terms))

    assert close(rx.kornya(LIKELY, 2).sf(1), mp.invertlaplace(lambda s: (1 - kornya_transform(s)) / s, 1, degree=200))
    for question in (
        lambda: rx.kornya(LIKELY, 4).sf(1),
        lambda: rx.distance(rx.exact(LIKELY), rx.kornya(LIKELY, 3)).l1,
    ):
        with pytest.raises(rx.LimitError, match="diverges"):
            question()


def test_a_quantile_of_very_rare_claims():
    found = mp.mpf(str(rx.exact([rx.Policy("1e-300", f"exponential {b}") for b in (1, 3)]).isf("1e-301", digits=25)))
    assert close("0.1", mp.exp(-found) + mp.exp(-found / 3))


def test_a_remote_signed_quantile_is_refused():
    for question in (rx.normal(SMALL, 1).ppf, rx.poisson(rx.example("klugman"), 2).isf):
        with pytest.raises(rx.LimitError, match="too far in the tail"):
            question("1e-300")


def test_the_far_tail_of_a_signed_approximation():
    """Hipp's second order is exp(a + b u + c u^2) in the claims, and falls to 0 along the real axis."""
    with mp.workdps(200):
        q, x = mp.mpf(3) / 10, 1000
        a, b, c = -3 * (q + q * q / 2), 3 * (q + q * q), -3 * q * q / 2
        before, weight, chance, below, expected = 0, mp.exp(a), mp.exp(-x), 0, 0
        for n in range(1, 1000):
            before, weight = weight, (b * weight + 2 * c * before) / n
            below, chance = below + chance, chance * x / n
            expected += weight * below
    assert close(rx.hipp([rx.Policy("0.3", "exponential 1", 3)], 2).sf(x), expected)
