"""The normal approximations, against Pitts's expansion written out for characteristic functions."""

from itertools import combinations

import mpmath
import pytest
import sympy

import riskexact as rx
from riskexact import normal

mp = mpmath.MPContext()
mp.dps = 25
BOOK = rx.Portfolio(
    [
        rx.Policy("0.5", {1: "1/2", 3: "1/2"}, 2),
        rx.Policy("0.25", "exponential 2", 2),
        rx.Policy("0.5", "exponential 1"),
        rx.Policy("0.75", 2),
    ]
)
# For each policy: q, the claim's moment generating function, and its first two moments.
POLICIES = [
    *[(0.5, lambda t: (mp.exp(t) + mp.exp(3 * t)) / 2, 2, 5)] * 2,
    *[(0.25, lambda t: 1 / (1 - 2 * t), 2, 8)] * 2,
    (0.5, lambda t: 1 / (1 - t), 1, 2),
    (0.75, lambda t: mp.exp(2 * t), 2, 4),
]


def expansion(t, order, factors):
    logs = [q * mu * t + (q * second - (q * mu) ** 2) * t * t / 2 for q, _, mu, second in POLICIES]
    a = [mp.exp(mp.fsum(logs) / len(logs) if factors == "common" else log) for log in logs]
    ratios = [(1 - q + q * g(t)) / factor - 1 for (q, g, _, _), factor in zip(POLICIES, a, strict=True)]
    return mp.fprod(a) * mp.fsum(mp.fprod(chosen) for k in range(order + 1) for chosen in combinations(ratios, k))


@pytest.mark.parametrize(("order", "factors"), [(0, None), *((k, f) for k in (1, 2) for f in ("common", "individual"))])
def test_values_agree_with_fourier_inversion(order, factors):
    """The trapezoid rule on a line right of 0, where the sf and the premium divide by t and by its square."""
    total, step = normal(BOOK, order, factors=factors), mp.mpf(1) / 32
    line = [(t := mp.mpc(0.25, k * step), expansion(t, order, factors) * (2 if k else 1)) for k in range(160)]
    for x in (-2, 7):
        for power, question in enumerate((total.pdf, total.sf, total.stop_loss)):
            expected = mp.fsum(value * mp.exp(-t * x) / t**power for t, value in line).real * step / (2 * mp.pi)
            assert abs(mp.mpf(str(question(x))) - expected) < 1e-16
        assert abs(mp.mpf(str(total.cdf(x))) + mp.mpf(str(total.sf(x))) - 1) < 1e-18
    assert total.symbolic.mean() == sympy.Rational(sum(q * mu for q, _, mu, _ in POLICIES))
    # The first correction with a common factor adds the spread of the policies' means to the variance.
    spread = sympy.Rational(5, 6) if (order, factors) == (1, "common") else 0
    assert total.symbolic.variance() == 8 + spread


def test_the_plain_law():
    total = normal([rx.Policy("0.5", 1, 4)])
    assert total.ppf([0, "0.5", 1]) == [-float("inf"), 2, float("inf")]
    assert (total.skewness(), total.pmf(2), total.cdf(2)) == (0, 0, 0.5)
    z = mp.sqrt(2) * mp.erfinv(mp.mpf("0.98"))
    assert abs(mp.mpf(str(total.ppf("0.99"))) - 2 - z) < 1e-18
    assert abs(mp.mpf(str(total.tvar("0.99"))) - 2 - 100 * mp.npdf(z)) < 1e-18
    assert total.symbolic.sf(3) == sympy.erfc(1 / sympy.sqrt(2)) / 2
    with mp.workdps(60):
        for far in (100, 10**12):
            assert abs(mp.mpf(str(total.sf(2 + far))) / mp.ncdf(-far) - 1) < 1e-18


def test_a_signed_quantile_is_the_first_crossing():
    total = normal([rx.Policy("0.02", 10, 5)], 2)
    grid = [f"{k}/10" for k in range(-150, 450)]
    cdf = list(map(float, total.cdf(grid, digits=10)))
    peak = next(b for a, b, c in zip(cdf, cdf[1:], cdf[2:], strict=False) if a < b > c and 0.5 < b < 1)
    for level in (f"{peak - 1e-3:.6f}", f"{peak + 1e-3:.6f}"):
        first = next(k for k, value in enumerate(cdf) if value >= float(level))
        found = total.ppf(level)
        assert first - 151 < 10 * float(found) <= first - 150
        assert total.cdf(str(found), digits=15) == float(level)


def test_other_rows_and_other_laws():
    book = [rx.Compound("poisson 3", "lognormal 0 1"), rx.Policy("0.5", 2)]
    assert normal(book, 1).symbolic.mean() == 3 * sympy.exp(sympy.Rational(1, 2)) + 1
    assert normal(book).skewness() == 0
    assert abs(float(normal(book).variance()) - 3 * float(mp.exp(2)) - 1) < 1e-12


def test_a_full_expansion_is_exact():
    assert normal([rx.Policy("0.5", 1, 2)], 2).pmf(1) == 0.5
    assert normal([rx.Policy("0.5", 1), rx.Policy(1, 3, 5)], 1, factors="individual").pmf(16) == 0.5


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda: normal(BOOK, 3), "0, 1 or 2"),
        (lambda: normal(BOOK, factors="own"), "common"),
        (lambda: normal([rx.Policy(1, 2)]), "variance is 0"),
        (lambda: normal([rx.Policy("0.1", "lognormal 0 1", 9)], 1), "use order 0"),
        (lambda: normal([rx.Policy("0.1", "pareto 1.5 1", 9)]).sf(1), "infinite"),
    ],
)
def test_refusals(question, message):
    with pytest.raises(rx.InputError, match=message):
        question()
