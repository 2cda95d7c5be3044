from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact import binomial, distance, negative_binomial, pitts, poisson
from tests import oracle, strategies
from tests.methods import collective_oracle as reference

LENGTH = 10
METHODS = {"poisson": poisson, "binomial": binomial, "negative_binomial": negative_binomial}
CHOICES = [("poisson", rates) for rates in reference.RATES] + [("binomial", "q"), ("negative_binomial", "q")]
ROWS = [(Fraction(1, 10), {1: Fraction(1, 2), 3: Fraction(1, 2)}, 2), (Fraction(2, 5), {2: Fraction(1)}, 2)]
BOOK = strategies.portfolio(ROWS)


@pytest.fixture(autouse=True)
def precise():
    with mpmath.workdps(50):
        yield


def assert_close(values, expected):
    assert all(abs(mpmath.mpf(x) - y) < 1e-18 * (1 + abs(y)) for x, y in zip(values, expected, strict=True))


@pytest.mark.parametrize("factors", ["common", "individual"])
@pytest.mark.parametrize(("family", "rates"), CHOICES)
@settings(max_examples=8)
@given(strategies.rows(strategies.below_one, 0, 3, 2), st.integers(0, 2))
def test_agrees_with_direct_convolution(family, rates, factors, rows, order):
    options = {"rates": rates} if family == "poisson" else {}
    approximation = METHODS[family](strategies.portfolio(rows), order, factors=factors, **options)
    xs, a = reference.laws_and_factors(rows, family, factors, LENGTH, reference.RATES[rates])
    assert_close(approximation.pmf(range(LENGTH)), reference.expansion(xs, a, order, LENGTH))


@pytest.mark.parametrize("factors", ["common", "individual"])
@pytest.mark.parametrize("family", METHODS)
def test_stop_loss_and_closed_form(family, factors):
    """The corrections keep the mass and the mean, so the premium follows from the masses below the retention."""
    approximation = METHODS[family](BOOK, 2, factors=factors)
    pmf = reference.expansion(*reference.laws_and_factors(ROWS, family, factors, LENGTH), 2, LENGTH)
    assert_close([approximation.stop_loss(5)], [2 - 5 + sum((5 - s) * pmf[s] for s in range(5))])
    assert_close([approximation.symbolic.pmf(3).evalf(30)], [pmf[3]])
    assert approximation.mass() == 1


@pytest.mark.parametrize(
    ("method", "order", "mass_at_7", "l1", "l1_times_100"),
    [
        (poisson, 0, "0.0654270", "0.0263", "0.0244"),
        (poisson, 1, "0.0669503", "0.0118", "0.00481"),
        (binomial, 1, "0.0670024", "0.0118", "0.00439"),
        (negative_binomial, 0, "0.0639431", "0.0479", "0.0435"),
        (negative_binomial, 1, "0.0668063", "0.0117", "0.00611"),
    ],
)
def test_tables_2_to_4_of_pitts(method, order, mass_at_7, l1, l1_times_100):
    assert str(method(rx.example("gerber"), order).pmf(7, 6)) == mass_at_7
    for name, printed in ("gerber", l1), ("gerber100", l1_times_100):
        book = rx.example(name)
        assert str(distance(rx.exact(book), method(book, order), 3).l1) == printed


@pytest.mark.parametrize("factors", ["common", "individual"])
def test_own_rates(factors):
    expected = poisson(BOOK, 1, rates="odds", factors=factors).pmf(range(6))
    for rates in ["1/9", "2/3"], lambda q: q / (1 - q):
        assert poisson(BOOK, 1, rates=rates, factors=factors).pmf(range(6)) == expected


def test_own_rates_of_zero_and_for_a_policy_that_cannot_claim():
    book = rx.Portfolio([rx.Policy("0.5", 1), rx.Policy(0, 2)])
    assert poisson(book, rates=[0, 3]).symbolic.pmf([1, 2]) == [0, 3 * sympy.exp(-3)]
    assert distance(rx.exact(book), poisson(book, 1, rates=[0, 3])).l1 > 1


def test_other_rows_stay_exact():
    extra = rx.Compound("nbinom 2 0.5", 1)
    pmf = reference.expansion(*reference.laws_and_factors(ROWS, "poisson", "common", LENGTH), 1, LENGTH)
    expected = oracle.convolve(pmf, [mpmath.mpf(n + 1) / 2 ** (n + 2) for n in range(LENGTH)], LENGTH)
    assert_close(poisson([*BOOK, extra], 1).pmf(range(LENGTH)), expected)


def test_symbolic_q():
    q = sympy.Symbol("q")
    value = poisson([rx.Policy(q, 1, 3)], 1).symbolic.pmf(0)
    assert sympy.expand(value - 3 * (1 - q) * sympy.exp(-2 * q) + 2 * sympy.exp(-3 * q)) == 0
    assert sympy.expand(binomial([rx.Policy(q, 1), rx.Policy("1/2", 2)]).symbolic.pmf(0) - (3 - 2 * q) ** 2 / 16) == 0


@settings(max_examples=15)
@given(strategies.rows(most_rows=3, most_count=2), strategies.rows(most_count=1), st.integers(0, 2))
def test_general_form(rows, factor_rows, order):
    chosen = [factor_rows[i % len(factor_rows)] for i in range(len(rows))]
    approximation = pitts(strategies.portfolio(rows), [rx.Policy(q, g) for q, g, _ in chosen], order)

    def laws(source):
        pairs = zip(source, rows, strict=True)
        each = [oracle.exact_pmf([(q, g, 1)]) for (q, g, _), (_, _, count) in pairs for _ in range(count)]
        return [reference.padded(map(oracle.mpf, law), LENGTH) for law in each]

    assert_close(approximation.pmf(range(LENGTH)), reference.expansion(laws(rows), laws(chosen), order, LENGTH))


def test_general_form_gives_the_named_one_and_remark_1():
    own = pitts(BOOK, lambda row: rx.Compound(("poisson", row.q), row.severity), 2)
    assert own.pmf(range(8)) == poisson(BOOK, 2, factors="individual").pmf(range(8))
    assert [float(x) for x in pitts(BOOK, 1).pmf(range(2, 8))] == [0, 3, -2.9, 0.8, 0.1, 0]


@pytest.mark.parametrize(
    ("make", "other"),
    [
        (lambda: poisson([rx.Policy("0.3", 2, 2)], 2), None),
        (lambda: binomial([rx.Policy("0.3", 2, 5), rx.Compound("poisson 1", 1)], 2), None),
        (lambda: binomial(BOOK, factors="individual"), None),
        (lambda: pitts(BOOK, [None, rx.Compound("poisson 1", 2)], 2), None),
        (lambda: rx.substitute([rx.Compound("poisson 1", 2), rx.Policy(0, 1)], frequency="poisson"), None),
        (lambda: binomial(BOOK, 1), lambda: binomial(BOOK)),
        (lambda: poisson(BOOK, rates="log"), lambda: poisson(BOOK, rates="-log p", factors="individual")),
        (lambda: poisson(BOOK), lambda: rx.hipp(BOOK)),
        (lambda: negative_binomial(BOOK, 1), lambda: negative_binomial(BOOK, 1)),
    ],
)
def test_coincidences(make, other):
    a = make()
    b = rx.exact(a.portfolio) if other is None else other()
    assert distance(a, b).l1 == 0
    assert a.pmf(range(8)) == b.pmf(range(8))


def test_near_misses_do_not_coincide():
    assert distance(poisson(BOOK, 1), poisson(BOOK, 1, factors="individual"), 3).l1 > 0
    assert distance(negative_binomial(BOOK), negative_binomial(BOOK, factors="individual"), 3).l1 > 0
    assert distance(poisson(BOOK, rates=[1, 2]), poisson(BOOK, rates=[2, 1]), 3).l1 > 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poisson(BOOK, 3), "must be 0, 1 or 2"),
        (lambda: binomial(BOOK, factors="shared"), "'common' or 'individual'"),
        (lambda: poisson(BOOK, rates="p"), "rates must be"),
        (lambda: poisson(BOOK, rates=0.1), "rates must be"),
        (lambda: poisson(BOOK, rates=[1]), "each of the 2 rows"),
        (lambda: poisson(BOOK, rates=[1, -1]), "rate of row 2 must not be negative"),
        (lambda: poisson([rx.Compound("poisson 1", 1)], rates=[1]), "must be None"),
        (lambda: poisson([rx.Policy(1, 1)], rates="log"), "needs q < 1"),
        (lambda: pitts(BOOK, [1, "what"]), "factor of row 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rx.InputError, match=message):
        call()


def test_command_line(cli):
    status, out, _ = cli("table", "gerber", "--method", "poisson-log", "--at", 0, "--digits", 6, "--format", "csv")
    assert (status, out.splitlines()[1].split(",")[1]) == (0, "0.238195")


@pytest.mark.parametrize("family", ["poisson", "negative_binomial"])
def test_many_different_q_with_individual_factors(family):
    """With so many, a few terms of a series stand for the policies' own."""
    rows = [(Fraction(n, 4000), {1: Fraction(1, 4), 2: Fraction(3, 4)}, 1) for n in range(1, 31)]
    approximation = METHODS[family](strategies.portfolio(rows), 1, factors="individual")
    pmf = reference.expansion(*reference.laws_and_factors(rows, family, "individual", 5), 1, 5)
    assert_close(approximation.pmf(range(5)), pmf)
    assert_close([approximation.sf(4), approximation.symbolic.pmf(1).evalf(30)], [1 - sum(pmf), pmf[1]])
    assert approximation.symbolic.variance() == rx.exact(approximation.portfolio).symbolic.variance()
