"""The bracket holds the values of the book that was not rounded."""

from collections import Counter
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx

AMOUNTS = st.integers(0, 2000).map(lambda cents: Fraction(cents, 100))
CHANCES = st.integers(1, 10).map(lambda tenths: Fraction(tenths, 10))
ROWS = st.lists(st.tuples(CHANCES, AMOUNTS, AMOUNTS), min_size=1, max_size=4)
UNITS = st.sampled_from([Fraction(1, 2), 1, 3, 25])


def book_of(rows):
    return rx.Portfolio(rx.Policy(q, f"{a}:1/4 {b}:3/4") for q, a, b in rows)


def enumerated(rows, move=lambda amount: [(amount, 1)]):
    law = {0: Fraction(1)}
    for q, a, b in rows:
        claim = [(0, 1 - q), *((x, q * w * share) for c, w in [(a, 1), (b, 3)] for x, share in move(c))]
        following = Counter()
        for s, mass in law.items():
            for i, (x, chance) in enumerate(claim):
                following[s + x] += mass * chance / (4 if i else 1)
        law = {s: mass for s, mass in following.items() if mass}
    return law


def holds(ends, value):
    return Fraction(str(ends.lower)) <= value <= Fraction(str(ends.upper))


@given(ROWS, UNITS, AMOUNTS, st.sampled_from([None, Fraction("7.77")]), st.sampled_from([1, 20]))
def test_against_enumeration(rows, unit, s, limit, digits):
    law = enumerated(rows, lambda amount: [(min(amount, limit or amount), 1)])
    ends, level = rx.bracket(book_of(rows), unit, limit), Fraction(9, 10)

    def cdf(t):
        return sum(mass for x, mass in law.items() if x <= t)

    def premium(t):
        return sum((x - t) * mass for x, mass in law.items() if x > t)

    at_risk = min(x for x in law if cdf(x) >= level)
    assert holds(ends.cdf(s, digits), cdf(s))
    assert holds(ends.sf(s, digits), 1 - cdf(s))
    assert holds(ends.stop_loss(s, digits), premium(s))
    assert holds(ends.mean(digits), premium(0))
    assert holds(ends.ppf(level), at_risk)
    assert holds(ends.isf(1 - level), at_risk)
    assert holds(ends.tvar(level, digits), at_risk + premium(at_risk) / (1 - level))
    assert ends.ppf(level).upper - ends.ppf(level).lower <= len(rows) * unit


@given(ROWS, UNITS, st.sampled_from(["down", "up", "nearest", "split"]))
def test_each_way_of_rounding(rows, unit, rule):
    def move(amount):
        low, part = amount // unit * unit, amount % unit / unit
        up = {"down": 0, "up": int(part > 0), "nearest": int(2 * part >= 1), "split": part}[rule]
        return [(low, 1 - up), (low + unit, up)]

    law, total = enumerated(rows, move), rx.exact(rx.discretize(book_of(rows), unit, rule))
    assert total.symbolic.pmf(list(law)) == list(law.values())
    if rule == "split":
        assert total.symbolic.mean() == sum(x * mass for x, mass in enumerated(rows).items())


def test_a_sum_of_gamma_claims_is_gamma():
    ends = rx.bracket(rx.Policy(1, "gamma 1.5 2", count=3), "0.05")
    for s in (1, 9, 60):
        tail, moment = (mpmath.gammainc(shape, s / 2, regularized=True) for shape in (4.5, 5.5))
        for (lower, upper), value in [(ends.sf(s), tail), (ends.stop_loss(s), 9 * moment - s * tail)]:
            assert 0.9 * value < float(lower) < value < float(upper) < 1.1 * value


def test_its_table():
    ends = rx.bracket(rx.Policy("0.5", "1.5"), 1)
    assert ends.table([1], ["stop_loss", "cdf"], 2).render("csv").split() == [
        "s,stop_loss_lower,stop_loss_upper,cdf_lower,cdf_upper",
        "1,0,0.50,0.50,1.0",
    ]
    with pytest.raises(rx.InputError, match="no bracket for the pmf"):
        ends.table(columns=["pmf"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((0, "up"), "unit must be positive"), ((1, "upper"), "choose from down, up"), ((1, "up", -1), "limit must be")],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(rx.InputError, match=cause):
        rx.discretize(rx.example("gerber"), *arguments)
