"""Laws on a lattice, against mpmath's own survival functions, quadrature and sums."""

import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq, fmpq_poly
from mpmath import mpf

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.model.laws import named_law
from riskexact.model.rounded_moments import _Series
from riskexact.model.rounding_rule import Rule

RULES = ["down", "up", "nearest", "split"]
SF = {
    "exponential 5": lambda x: mpmath.exp(-x / 5),
    "gamma 2.5 3": lambda x: mpmath.gammainc(2.5, x / 3, regularized=True),
    "gamma 0.25 8": lambda x: mpmath.gammainc(0.25, x / 8, regularized=True),
    "lognormal 1.5 0.75": lambda x: mpmath.ncdf((1.5 - mpmath.log(x)) / 0.75),
    "pareto 3.5 10": lambda x: (10 / (x + 10)) ** mpf(3.5),
    "pareto 1 10": lambda x: 10 / (x + 10),
}


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(40):
        yield


def one_claim(law, unit, rule, limit=None):
    return rx.exact(rx.discretize(rx.Policy(1, law), unit, rule, limit))


def at_least(law, j, unit, rule, limit=mpmath.inf):
    """P(the rounded claim >= j units), from the definition of each rule."""
    if j <= 0:
        return mpf(1)
    if rule == "split":
        low, high = (j - 1) * unit, min(j * unit, limit)
        return mpmath.quad(SF[law], [low, high], method="gauss-legendre" if low else "tanh-sinh") / unit * (low < high)
    edge = (j - {"down": 0, "up": 1, "nearest": mpf(0.5)}[rule]) * mpf(unit)
    if edge > limit or (edge == limit and rule == "up"):
        return mpf(0)
    return SF[law](edge) if edge else mpf(1)


def close(found, expected, digits=24):
    return abs(mpf(found) - expected) <= abs(expected) * mpf(10) ** -digits


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("law", SF)
def test_probabilities(law, rule):
    points = [0, 1, 2, 30] if rule != "split" or "gamma" not in law else [2]
    for j, mass in zip(points, one_claim(law, 2, rule).pmf([2 * j for j in points], 25), strict=True):
        assert close(mass, at_least(law, j, 2, rule) - at_least(law, j + 1, 2, rule))


@pytest.mark.parametrize("limit", [0.5, 1, 4, 5, 5.5])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("law", ["exponential 5", "pareto 1 10"])
def test_a_limit_on_between_and_below_the_points(law, rule, limit):
    claim = one_claim(law, 2, rule, limit)
    tails = [at_least(law, j, 2, rule, limit) for j in range(6)]
    for j in range(5):
        assert close(claim.pmf(2 * j, 25), tails[j] - tails[j + 1])
    assert close(claim.mean(25), 2 * sum(tails[1:]))


@pytest.mark.parametrize("rule", ["down", "up", "nearest"])
@pytest.mark.parametrize("law", ["exponential 5", "gamma 2.5 3"])
def test_moments_of_light_tails(law, rule):
    tails = [at_least(law, j, 7, rule) for j in range(1, 70)]
    m1, m2, m3 = (7**k * mpmath.fsum((j**k - (j - 1) ** k) * t for j, t in enumerate(tails, 1)) for k in (1, 2, 3))
    found = one_claim(law, 7, rule).cumulant([1, 2, 3], 25)
    assert all(map(close, found, [m1, m2 - m1**2, m3 - 3 * m1 * m2 + 2 * m1**3]))


@pytest.mark.parametrize(("rule", "offset"), [("down", 0), ("up", 1), ("nearest", 0.5)])
@pytest.mark.parametrize("unit", ["1/1024", "2", "1000"])
def test_moments_of_a_pareto_law_are_hurwitz_zeta_values(unit, rule, offset):
    with mpmath.workdps(130):
        h, shape = mpf(Fraction(unit).numerator) / Fraction(unit).denominator, mpf(2.125)
        first, factor = 10 / h + 1 - offset, (10 / h) ** shape
        mean = h * factor * mpmath.zeta(shape, first)
        second = h**2 * factor * (2 * mpmath.zeta(shape - 1, first) + (1 - 2 * first) * mpmath.zeta(shape, first))
        claim = one_claim("pareto 2.125 10", unit, rule)
        assert close(claim.mean(100), mean, 99)
        assert close(claim.variance(100), second - mean**2, 99)


def test_splitting_keeps_the_mean_and_adds_to_the_variance():
    """E[R^2] = h E[X] + 2 h sum_{j>=1} E(X - j h)+, and E(X - x)+ = 10^3.5 (x + 10)^-2.5 / 2.5."""
    claim = one_claim("pareto 3.5 10", 2, "split")
    assert claim.mean() == 4
    assert close(claim.variance(30), 8 + 4 * 10 ** mpf(3.5) / 2.5 * 2 ** mpf(-2.5) * mpmath.zeta(2.5, 6) - 16, 29)


def test_the_mean_of_a_lognormal_law_whose_tail_no_sum_could_reach():
    def sf(j):
        return mpmath.ncdf((1 - mpmath.log(j)) / 2)

    z = (mpmath.log(40) - 1) / 2
    integral = mpmath.exp(3) * mpmath.ncdf(2 - z) - 40 * mpmath.ncdf(-z)
    expected = mpmath.fsum(map(sf, range(1, 40))) + mpmath.sumem(sf, [40, mpmath.inf], integral=integral, tol=1e-28)
    assert close(one_claim("lognormal 1 2", 1, "down").mean(25), expected)


@pytest.mark.parametrize("radius", [1, 2, 4])
@pytest.mark.parametrize("depth", [0, 1])
@pytest.mark.parametrize("law", ["gamma 2.5 3", "gamma 30 0.5", "lognormal 1.5 0.25", "pareto 30 10"])
def test_the_remainder_covers_the_error_of_euler_maclaurin(law, depth, radius):
    """With so few terms the error is large enough to be seen."""
    series, start = _Series(named_law(law), fmpq(1), fmpq(1, 2), depth, fmpq_poly([1, -3, 3])), 2 * radius
    with (ring := Balls(256)).active():
        direct = ring.sum(series._term(ring, j) for j in range(start, 300))
        error = abs(direct - series._euler_maclaurin(ring, start, 3 * radius))
        assert arb(0) < error < series._remainder(ring, start, radius)


@pytest.mark.parametrize("amount", [100, 9000, 9990, 10100])
def test_a_gamma_law_of_large_shape(amount):
    expected = mpmath.gammainc(10000.5, 0, amount, regularized=True)
    assert close(one_claim("gamma 10000.5 1", amount, "down").pmf(0, 25), expected)


def test_a_far_tail_keeps_its_digits():
    expected = SF["lognormal 1.5 0.75"](mpf(10) ** 30)
    assert expected < mpf(10) ** -1700
    assert close(one_claim("lognormal 1.5 0.75", 10**30, "down").sf(0, 25), expected)


@pytest.mark.parametrize("rule", RULES)
def test_an_infinite_moment_is_named_and_a_limit_cures_it(rule):
    with pytest.raises(rx.RiskExactError, match=r"mean of 'pareto 1 10' is infinite"):
        one_claim("pareto 1 10", 2, rule).mean()
    with pytest.raises(rx.RiskExactError, match=r"variance of 'pareto 2 10' is infinite"):
        one_claim("pareto 2 10", 2, rule).variance()
    assert 8 < one_claim("pareto 2 10", 2, rule).mean() < 12
    assert one_claim("pareto 1 10", 2, rule, 100).variance() > 0


def test_a_compound_poisson_law_follows_panjers_recursion():
    law = "lognormal 1.5 0.75"
    g = [at_least(law, j, 2, "nearest") - at_least(law, j + 1, 2, "nearest") for j in range(120)]
    f = [mpmath.exp(20 * (g[0] - 1))]
    for s in range(1, 120):
        f.append(20 * mpmath.fsum(j * g[j] * f[s - j] for j in range(1, s + 1)) / s)
    total = rx.exact(rx.discretize(rx.Compound("poisson 20", law), 2, "nearest"))
    assert all(map(close, total.pmf(range(0, 240, 2), 25), f))
    assert close(total.sf(238, 25), 1 - mpmath.fsum(f))


def test_a_rounded_book_pickles():
    book = rx.discretize(rx.Policy("0.1", "gamma 2 3"), 1, Rule.SPLIT)
    mass = rx.exact(book).pmf(3)
    assert rx.exact(pickle.loads(pickle.dumps(book))).pmf(3) == mass


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ("weibull 1 2", "'gamma SHAPE SCALE'"),
        ("gamma 2", "write 'gamma SHAPE SCALE'"),
        ("pareto 0 1", "shape must be positive"),
        ("lognormal 100000 50000", "of the amount's logarithm"),
        ("gamma 1e30 1", "past the limit"),
        ("exponential 5 limit 0", "limit must be positive"),
    ],
)
def test_bad_laws(law, cause):
    with pytest.raises(rx.InputError, match=cause):
        rx.Policy("0.1", law)
