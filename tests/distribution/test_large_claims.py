import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from tests import oracle, strategies

QUANTITIES = ("pmf", "cdf", "sf", "stop_loss")
large_rows = st.lists(
    st.tuples(strategies.below_one, strategies.severities(900, 1000), st.integers(1, 2)), min_size=1, max_size=2
)


def test_policies_with_amounts_in_the_millions():
    policies = [(Fraction(k, 100), 1_000_003 * k + k * k) for k in range(1, 9)]
    law = {}
    for claims in itertools.product([False, True], repeat=len(policies)):
        mass = Fraction(1)
        for (q, _), claimed in zip(policies, claims, strict=True):
            mass *= q if claimed else 1 - q
        total = sum(amount for (_, amount), claimed in zip(policies, claims, strict=True) if claimed)
        law[total] = law.get(total, 0) + mass
    S = rx.exact([rx.Policy(q, amount) for q, amount in policies])
    s = sorted(law)[200]
    assert S.symbolic.pmf([s, s + 1]) == [law[s], law.get(s + 1, 0)]
    assert S.symbolic.stop_loss(s - 5) == sum((x - s + 5) * mass for x, mass in law.items() if x > s - 5)
    assert S.sf(s, 30) == oracle.rounded(sum(mass for x, mass in law.items() if x > s), 30)
    assert S.ppf(sum(mass for x, mass in law.items() if x <= s)) == s


def test_one_huge_policy_among_many_small_ones():
    small = rx.example("gerber100")
    S, rest = rx.exact(small + rx.Portfolio([rx.Policy("0.001", 10**9 + 7)])), rx.exact(small)
    assert S.symbolic.pmf(10**9 + 57) == rest.symbolic.pmf(50) / 1000
    assert S.sf(10**6) == Fraction(1, 1000)
    assert S.ppf("0.9995") == 10**9 + 7 + rest.ppf("0.5")


@pytest.mark.parametrize("method", [rx.exact, rx.hipp, rx.de_pril])
@given(
    small=strategies.rows(strategies.below_one, 0, 2, 2),
    large=large_rows,
    points=st.lists(st.integers(0, 2030), min_size=1),
)
def test_taking_them_out_changes_no_value(method, small, large, points):
    book = strategies.portfolio(small + large)
    points = [*points[:3], *(sum(max(severity) for _, severity, _ in large) + k for k in range(4))]
    split, plain = method(book), method(book, engine="series")
    for quantity in QUANTITIES:
        assert getattr(split, quantity)(points, 12) == getattr(plain, quantity)(points, 12)
