"""Books far beyond the exact engine, against closed forms in mpmath, and awkward books against another engine."""

import itertools
import random
import subprocess
import sys
from fractions import Fraction
from math import comb

import mpmath
import pytest

import riskexact as rx
from tests import oracle

LIVES, Q = 10**9, Fraction(3, 1000)


@pytest.fixture(autouse=True)
def precise():
    with mpmath.workdps(80):
        yield


def binomial(s, lives=LIVES, q=Q):
    return mpmath.binomial(lives, s) * oracle.mpf(q) ** s * oracle.mpf(1 - q) ** (lives - s)


def run_from(s, direction, lives=LIVES, q=Q):
    """The binomial probabilities from s outwards, until they no longer count."""
    terms, odds = [binomial(s, lives, q)], oracle.mpf(q / (1 - q))
    while terms[-1] > terms[0] * 1e-60:
        terms.append(terms[-1] * (odds * (lives - s) / (s + 1) if direction > 0 else s / odds / (lives - s + 1)))
        s += direction
    return terms


def test_a_billion_lives_in_both_far_tails_and_at_both_ends():
    S = rx.exact([rx.Policy(Q, 1, LIVES)])
    points = [0, 1, 2_000_000, 3_000_000, 4_500_000, LIVES - 1, LIVES]
    above, below = run_from(4_500_001, 1), run_from(2_000_000, -1)
    expected = [*map(binomial, points), sum(above), sum(k * p for k, p in enumerate(above, 1)), sum(below)]
    found = [*S.pmf(points, 40), S.sf(4_500_000, 40), S.stop_loss(4_500_000, 40), S.cdf(2_000_000, 40)]
    assert list(map(str, found)) == [mpmath.nstr(x, 40, strip_zeros=False, min_fixed=-5) for x in expected]


def test_a_quantile_of_a_large_poisson_law():
    s = rx.exact([rx.Compound("poisson 1000000", 1)]).ppf("0.995")
    cdf = [mpmath.gammainc(k + 1, 10**6, regularized=True) for k in (s - 1, s)]
    assert cdf[0] < 0.995 < cdf[1]


def test_a_signed_approximation_of_a_large_book():
    book = rx.Portfolio([rx.Policy("0.01", 1, 400_000)])
    pmf = oracle.approximate_pmf([(Fraction(1, 100), {1: Fraction(1)}, 400_000)], "hipp", 2, 4400)
    A = rx.hipp(book, 2)
    assert A.pmf([3000, 4399], 30) == [oracle.rounded(pmf[s], 30) for s in (3000, 4399)]
    cdf = list(itertools.accumulate(pmf))
    levels = ["0.001", "0.995", "0.5"]
    assert A.ppf(levels) == [next(s for s, total in enumerate(cdf) if total >= float(level)) for level in levels]


def test_amounts_that_are_nearly_all_multiples_of_ten():
    S = rx.exact([rx.Policy(Q, 10, LIVES), rx.Policy("1e-40", 7)])
    odd = mpmath.mpf(10) ** -40
    expected = [binomial(3_000_000) * (1 - odd), binomial(3_000_000) * odd]
    assert S.pmf([30_000_000, 30_000_007, 30_000_001], 50) == [*(oracle.rounded(x, 50) for x in expected), 0]


@pytest.mark.parametrize("q", [Fraction(1, 10**30), Fraction(499_999, 10**6), 1 - Fraction(1, 10**6)])
def test_q_near_the_ends_and_the_middle(q):
    S, s = rx.exact([rx.Policy(q, 1, 10**7)], engine="fourier"), int(q * 10**7) + 3
    assert S.pmf(s, 30) == oracle.rounded(binomial(s, 10**7, q), 30)


def test_many_different_q_and_amounts():
    draw = random.Random(1)
    book = rx.Portfolio(rx.Policy(Fraction(draw.randint(1, 10**5), 10**6), draw.randint(1, 60)) for _ in range(400))
    fourier, series = rx.exact(book, engine="fourier"), rx.exact(book, engine="series")
    assert fourier.pmf([0, 300, 1500]) == series.pmf([0, 300, 1500])
    assert fourier.tvar("0.99") == series.tvar("0.99")


def test_amounts_split_between_two_multiples_of_a_unit():
    draw = random.Random(2)
    lives = [rx.Policy(Fraction(draw.randint(1, 200), 1000), draw.randint(1, 6000), 2) for _ in range(150)]
    book = rx.discretize(lives, 1000, "split")
    fourier, series = rx.exact(book, engine="fourier"), rx.exact(book, engine="series")
    assert fourier.sf([20_000, 90_000, 300_000], 30) == series.sf([20_000, 90_000, 300_000], 30)


def test_a_severity_with_a_thousand_points():
    book = rx.Portfolio([rx.Policy(1, dict.fromkeys(range(1, 1001), "0.001"), 500)])
    s = 260_000
    ways = sum((-1) ** k * comb(500, k) * comb(s - 1000 * k - 1, 499) for k in range(260))
    assert rx.exact(book).pmf(s, 30) == oracle.rounded(Fraction(ways, 1000**500), 30)


def test_a_level_equal_to_the_q_of_one_huge_policy():
    """The cdf is within 1e-400 of the level over the whole gap, and crosses it where two far tails are equal."""
    small = rx.Policy(Q, 1, 10**6)
    s = rx.exact([small, rx.Policy("0.01", 5000)]).ppf("0.99")

    def excess(s):
        return sum(run_from(s - 5000, -1, 10**6)) - 99 * sum(run_from(s + 1, 1, 10**6))

    assert excess(s - 1) < 0 < excess(s)


def test_thirty_policies_in_the_millions_among_many_small_ones():
    amounts = [4_000_037 + 131_071 * k + k**3 for k in range(30)]
    S = rx.exact([rx.Policy(Q, 1, 10**6), *(rx.Policy("0.01", amount) for amount in amounts)])
    alone = mpmath.mpf("0.01") * mpmath.mpf("0.99") ** 29
    assert S.pmf(amounts[3] + 3000, 30) == oracle.rounded(alone * binomial(3000, 10**6), 30)
    assert S.sf(8_000_000, 30) == oracle.rounded(1 - 129 * alone, 30)


def test_a_lattice_too_fine_for_any_engine_is_refused():
    draw = random.Random(1)
    S = rx.exact([rx.Policy("0.01", draw.randint(10**6, 10**8), 50) for _ in range(300)])
    with pytest.raises(rx.LimitError, match="coarser unit"):
        S.ppf("0.99")


def test_forcing_the_engine_on_an_unbounded_severity_is_refused():
    book = rx.discretize([rx.Policy("0.1", "exponential 5")], 1, "up")
    with pytest.raises(rx.InputError, match="largest amount"):
        rx.exact(book, engine="fourier").pmf(3)


def test_the_engine_imports_neither_sympy_nor_numpy():
    code = "import sys, riskexact as rx; rx.summary(rx.exact(rx.example('kornya') * 1000)); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "riskexact.distribution.engines.fourier.engine" in modules
    assert not {"sympy", "numpy"} & set(modules)
