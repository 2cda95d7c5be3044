from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import riskexact as rx
from riskexact import capped, substitute, truncated
from tests import oracle, strategies
from tests.methods import collective_oracle as reference

LENGTH = 12
LAWS = {
    "poisson 1.5": stats.poisson(1.5).pmf,
    "binomial 4 0.45": stats.binom(4, 0.45).pmf,
    "binomial 1 0.3": stats.binom(1, 0.3).pmf,
    "nbinom 2.5 0.6": stats.nbinom(2.5, 0.6).pmf,
    "0:0.5 3:0.5": lambda n: 0.5 * (n in (0, 3)),
}
compounds = st.lists(
    st.tuples(st.sampled_from(list(LAWS)), strategies.severities(), st.integers(1, 2)), min_size=1, max_size=2
)


def cut(masses, r, is_capped):
    if r is None:
        return masses
    kept = reference.padded(masses, r + 1)
    return [*kept[:r], max(0, 1 - sum(kept[:r]))] if is_capped else kept


@settings(max_examples=40)
@given(compounds, st.sampled_from([(1, None), (2, None), (None, 1), (None, 3), (2, 4)]), st.booleans())
def test_cut_laws_agree_with_direct_convolution(rows, limits, is_capped):
    claims, amount = limits
    laws = []
    for name, severity, count in rows:
        counts = reference.padded(cut([LAWS[name](n) for n in range(LENGTH)], claims, is_capped), LENGTH)
        amounts = [float(mass) for mass in cut(oracle.dense(severity), amount, is_capped)]
        laws += [reference.compound(counts.__getitem__, amounts, LENGTH)] * count
    approximation = (capped if is_capped else truncated)(
        [rx.Compound(*row) for row in rows], claims=claims, amount=amount
    )
    expected = list(map(float, reference.product(laws, LENGTH)))
    assert list(map(float, approximation.pmf(range(LENGTH)))) == pytest.approx(expected, abs=1e-13)


def test_truncated_mass():
    book = [rx.Compound("poisson 2", {1: "1/2", 5: "1/2"})]
    assert float(truncated(book, amount=4).mass()) == pytest.approx(float(mpmath.exp(-1)))
    assert float(truncated(book, claims=2).mass()) == pytest.approx(stats.poisson(2).cdf(2))
    assert capped(book, claims=2, amount=4).mass() == 1


def test_rounded_law_is_cut_like_its_table():
    book = rx.discretize([rx.Policy("0.5", "exponential 2")], 1, "up")
    masses = [float(x) for x in rx.exact(book).pmf(range(4))]
    assert [float(x) for x in truncated(book, amount=3).pmf(range(5))] == pytest.approx([*masses, 0])
    assert [float(x) for x in capped(book, amount=3).pmf(range(4))] == pytest.approx([*masses[:3], 1 - sum(masses[:3])])


@pytest.mark.parametrize(
    ("short", "full"), [("poisson", "poisson 2"), ("binomial 8", "binomial 8 1/4"), ("nbinom 6", "nbinom 6 3/4")]
)
def test_a_missing_parameter_keeps_the_mean(short, full):
    approximation = substitute([rx.Compound("binomial 4 0.5", 3)], frequency=short)
    assert approximation.pmf(range(10)) == rx.exact([rx.Compound(full, 3)]).pmf(range(10))


def test_substitutes_by_row():
    book = [rx.Policy("0.5", 1), rx.Policy("0.25", 2)]
    approximation = substitute(book, frequency=[None, {0: "1/2", 2: "1/2"}], amount=lambda row: 3)
    assert approximation.symbolic.pmf([0, 3, 6, 9]) == [Fraction(1, 4)] * 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda book: substitute(book), "give a frequency"),
        (lambda book: substitute(book, frequency="binomial 1"), "row 1: q must lie between 0 and 1"),
        (lambda book: substitute(book, amount=[1, 2]), "each of the 1 rows"),
        (lambda book: capped(book), "give the largest"),
        (lambda book: capped(book, amount=0), "must be positive"),
        (lambda book: truncated(book, claims=0), "1 or more"),
        (lambda book: truncated(book, claims=2), "nothing is left"),
        (lambda book: truncated(book, amount=1), "nothing is left"),
        (lambda book: capped(rx.example("klugman"), amount=1), "put on a lattice"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rx.InputError, match=message):
        call([rx.Compound({3: 1}, 2)])
