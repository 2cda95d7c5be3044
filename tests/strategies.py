"""Random models for property tests, as the oracle's rows."""

from fractions import Fraction

from hypothesis import strategies as st

import riskexact as rx

below_half = st.one_of(
    st.integers(1, 300).map(lambda n: Fraction(n, 1000)),
    st.sampled_from([Fraction(1, 3), Fraction(2, 5), Fraction(9, 20), Fraction(49, 100), Fraction(1, 10**6)]),
)
below_one = st.one_of(below_half, st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(3, 5), Fraction(3, 4)]))
any_q = st.one_of(below_one, st.sampled_from([Fraction(1), Fraction(999, 1000)]))


def severities(least=1, most=6):
    weights = st.dictionaries(st.integers(least, most), st.integers(1, 5), min_size=1, max_size=3)
    return weights.map(lambda w: {amount: Fraction(weight, sum(w.values())) for amount, weight in w.items()})


def rows(q=any_q, least_amount=1, most_rows=4, most_count=4):
    return st.lists(st.tuples(q, severities(least_amount), st.integers(1, most_count)), min_size=1, max_size=most_rows)


def portfolio(rows):
    return rx.Portfolio(rx.Policy(q, severity, count) for q, severity, count in rows)
