"""The exact engine's recurrence and its reduction to lowest terms, against `Fraction`."""

from fractions import Fraction

from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.distribution.engines.integer_product import IntegerProduct
from tests import oracle, strategies

smooth = st.builds(lambda a, b, c: 2**a * 3**b * 5**c, *[st.integers(0, 300)] * 3)


@given(smooth, smooth, st.integers(-50, 50), st.sampled_from([30, 900, 2**70 * 15]))
def test_lowest_terms(top, bottom, factor, radical):
    reduced = IntegerProduct([], fmpz(bottom), fmpz(radical)).lowest_terms(fmpz(top * factor))
    assert reduced == Fraction(top * factor, bottom).as_integer_ratio()


@given(strategies.rows(strategies.below_one, 0, 3, 2))
def test_the_recurrence_gives_every_value(rows):
    rows = [(q, severity, count + 4) for q, severity, count in rows]
    pmf = oracle.exact_pmf(rows)
    values = rx.exact(strategies.portfolio(rows)).symbolic.pmf(range(len(pmf)))
    assert [(value.p, value.q) for value in values] == [Fraction(mass).as_integer_ratio() for mass in pmf]
