"""Each bound of Hipp (1986) and Kornya (2007) has the value that its equation gives, worked out here in mpmath."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from mpmath import exp, expm1, mpf

import riskexact as rx
from riskexact.arithmetic.precision import certify
from riskexact.bounds.dhaene_depril.key_values import de_pril_epsilon
from riskexact.bounds.hipp import formulas as hipp_formulas
from tests import oracle, strategies

ROWS = [
    (Fraction(1, 10), {1: Fraction(1, 4), 4: Fraction(3, 4)}, 3),
    (Fraction(1, 5), {2: Fraction(1)}, 2),
    (Fraction(1, 20), {3: Fraction(1)}, 5),
]
LENGTH = 200


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(40):
        yield


def over_policies(summand):
    """The sum of summand(q, mean, largest amount)."""
    return sum(count * summand(oracle.mpf(q), sum(x * g[x] for x in g), max(g)) for q, g, count in ROWS)


def fullest(pmf, span):
    return max(abs(sum(pmf[max(0, i - span + 1) : i + 1])) for i in range(len(pmf)))


def tau(q, k):
    return (q / (1 - q)) ** (k + 1) * (1 - q) / (1 - 2 * q) / (k + 1)


def sigma(q, k):
    return (2 * q) ** (k + 1) / (1 - 2 * q) / (k + 1)


def concentrated(weight, multiple):
    auxiliary = oracle.approximate_pmf([(q * (1 - q) / 2, g, count) for q, g, count in ROWS], "hipp", 1, LENGTH)
    return 5 * over_policies(lambda q, mu, _: weight(q) * fullest(auxiliary, -(-multiple * mu // 1)))


def signed_concentrated(share, k):
    return concentrated(lambda q: expm1(2 * share(q, k)), k + 1) / (1 - over_policies(lambda q, *_: expm1(share(q, k))))


def width_bounds(method, k, length=LENGTH):
    """With one class, and with a class for each largest amount."""
    pmf = oracle.approximate_pmf(ROWS, method, k, length)
    share, factor = (sigma, mpf(1) / 4) if method == "hipp" else (lambda q, k: 2 * tau(q, k), mpf(k + 1) / 2)
    total, negative = over_policies(lambda q, *_: share(q, k)), -sum(x for x in pmf if x < 0)
    by_class = over_policies(lambda q, _, largest: share(q, k) * fullest(pmf, largest))
    return (
        factor * expm1(total) * (fullest(pmf, 4) + 2 * negative),
        factor * (by_class + (expm1(total) - total) * fullest(pmf, 4) + 2 * expm1(total) * negative),
    )


def expected_for_hipp(k):
    values = {
        "hipp1986-6": expm1(over_policies(lambda q, *_: sigma(q, k))),
        "hipp1986-9": signed_concentrated(sigma, k),
    }
    values["kornya2007-1.7"], values["kornya2007-1.12"] = width_bounds("hipp", k)
    if k == 1:
        values["hipp1986-2"] = over_policies(lambda q, *_: q**2)
        values["hipp1986-4"] = concentrated(lambda q: q**2 / (1 - q), 1)
        values["kornya2007-1.15"], values["kornya2007-1.18"] = width_bounds("hipp", 1)
        values["kornya2007-1.33"] = over_policies(lambda q, *_: exp(-q) - 1 + q)
    return values


def expected_for_kornya(k):
    total = over_policies(lambda q, *_: tau(q, k))
    d = over_policies(lambda q, mu, _: oracle.mpf(mu) * (k + 1) * tau(q, k))
    values = {
        "hipp1986-5": expm1(total) if k % 2 else expm1(2 * total) / 2,
        "hipp1986-8": signed_concentrated(tau, k),
        "hipp1986-10": exp(total if k % 2 else 2 * total) * d,
    }
    values["kornya2007-1.22"], values["kornya2007-1.25"] = width_bounds("kornya", k)
    if k == 1:
        values["hipp1986-3"] = over_policies(lambda q, *_: (q / (1 - q)) ** 2 / 2)
        values["hipp1986-7"] = concentrated(lambda q: expm1(2 * tau(q, 1)), 2)
    return values


def is_close(value, expected):
    return abs(mpf(value) / expected - 1) < 1e-18


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(("method", "expected"), [(rx.hipp, expected_for_hipp), (rx.kornya, expected_for_kornya)])
def test_uniform_bounds_in_digits_and_in_exact_form(method, expected, order):
    bounds = rx.bounds(method(strategies.portfolio(ROWS), order))
    for name, value in expected(order).items():
        assert is_close(bounds[name].value, value), name
        if order > 1 and name.startswith("kornya2007"):
            with pytest.raises(rx.NotExactError):
                _ = bounds[name].symbolic
        else:
            assert is_close(bounds[name].symbolic.evalf(30), value), name


@pytest.mark.parametrize(("method", "equations"), [("hipp", ["1.6", "1.11"]), ("kornya", ["1.21", "1.24"])])
@pytest.mark.parametrize(("point", "length"), [(0, 1), ("7/2", 4), (40, 41), (25_000, LENGTH)])
def test_pointwise_bounds_look_only_up_to_their_point(method, equations, point, length):
    approximation = getattr(rx, method)(strategies.portfolio(ROWS), 2)
    intervals = {interval.name: interval for interval in rx.bounds(approximation).cdf(point)}
    cdf = sum(oracle.approximate_pmf(ROWS, method, 2, length))
    for equation, error in zip(equations, width_bounds(method, 2, length), strict=True):
        interval = intervals[f"kornya2007-{equation}"]
        assert is_close(interval.lower, cdf - error)
        assert is_close(interval.upper, cdf + error)
        if length < 10:
            assert is_close(interval.symbolic[1].evalf(30), cdf + error)


def test_bounds_do_not_depend_on_the_unit_of_money():
    scaled = [(q, {x * Fraction(5, 2): mass for x, mass in g.items()}, count) for q, g, count in ROWS]
    plain, money = (rx.bounds(rx.kornya(strategies.portfolio(rows), 2)) for rows in (ROWS, scaled))
    for bound in plain:
        factor = 2.5 if bound.measure == "stop_loss" else 1
        assert is_close(money[bound.name].value, factor * mpf(bound.value)), bound


def test_a_symbolic_q_gives_formulas():
    q = sympy.Symbol("q")
    bounds = rx.bounds(rx.hipp(rx.Policy(q, 1, 3)))
    assert bounds["hipp1986-2"].symbolic == 3 * q**2
    assert bounds["kornya2007-1.33"].symbolic == 3 * (sympy.exp(-q) - 1 + q)
    assert "numbers" in bounds.omitted["kornya2007-1.7"]
    upper = next(interval for interval in bounds.cdf(0) if interval.name == "kornya2007-1.6").symbolic[1]
    assert sympy.simplify(upper - sympy.exp(-3 * q) * (3 + sympy.exp(6 * q**2 / (1 - 2 * q))) / 4) == 0


def test_the_figures_of_kornyas_second_example():
    book = rx.example("kornya")
    bounds = rx.bounds(rx.hipp(book, 2))
    assert f"{float(bounds['kornya2007-1.7']):.5g}" == "0.0011775"
    assert f"{float(bounds['kornya2007-1.12']):.5g}" == "0.00031762"
    error = float(rx.distance(rx.exact(book), rx.hipp(book, 2), 5).kolmogorov)
    assert error < float(bounds["fourier"]) < 1.1 * error
    others = rx.bounds(rx.kornya(book, 2))
    assert [round(float(others[f"kornya2007-{eq}"]), 5) for eq in ("1.22", "1.25")] == [0.00178, 0.00045]
    assert round(float(rx.bounds(rx.de_pril(book, 2))["kornya2007-1.30"]), 5) == 0.00689


@pytest.mark.parametrize(("lives", "printed"), [(10_000, [0.0114, 0.0036, 0.0450]), (90_000, [0.0345, 0.0249, 0.4046])])
def test_the_figures_of_kornyas_first_example(lives, printed):
    bounds = rx.bounds(rx.hipp(rx.Policy("0.003", 1, lives)))
    assert [round(float(bounds[f"kornya2007-{eq}"]), 4) for eq in ("1.28", "1.15", "1.33")] == printed


def test_the_claim_count_bound_in_exact_form():
    bound = rx.bounds(rx.hipp(rx.Policy("1/2", 1, 16)))["kornya2007-1.28"]
    assert bound.symbolic == 2 * sympy.pi**2 * sympy.exp(-2)


def test_the_printed_eq_5_fails_for_an_even_order_and_ours_holds():
    """Policy i pays 64^i, so that up to carries the approximation's l1 norm is a power of one policy's."""
    q, lives = Fraction(1, 20), 10_000
    norm = sum(map(abs, oracle.approximate_pmf([(q, {1: Fraction(1)}, 1)], "kornya", 2, 64)))
    negative_mass = (norm**lives - 1) / 2

    def total(ring):
        return lives * de_pril_epsilon(ring(q.numerator) / q.denominator, 2)

    printed = certify(lambda ring: hipp_formulas.printed_kornya_set(total(ring)))
    safe = certify(lambda ring: hipp_formulas.kornya_set(total(ring), 2))
    assert float(printed) + 0.1 < negative_mass < float(safe)
