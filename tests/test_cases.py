"""Small inputs on which floating-point tools go wrong."""

from fractions import Fraction
from math import comb

import pytest
import sympy

import riskexact as rx
from riskexact.distribution.lattice import LatticeMeasure
from tests import oracle


def uniform(most):
    return {amount: Fraction(1, most) for amount in range(1, most + 1)}


def test_a_subnormal_probability_of_no_claim():
    assert rx.exact(rx.Compound("poisson 745", uniform(10))).ppf("0.995") == 4541


def test_a_probability_of_no_claim_that_underflows():
    total = rx.exact(rx.Compound("poisson 1000", uniform(10)))
    assert (total.ppf("0.995"), total.mean()) == (6013, 5500)


def test_where_panjers_recursion_is_unstable():
    total = rx.exact(rx.Policy("0.8", {1: "1/2", 10: "1/2"}, count=100))
    assert list(map(str, total.pmf([440, 900], digits=12))) == ["0.00948233755653", "1.25177393170e-25"]
    assert (total.pmf(999).lower, total.pmf(999).upper) == (0, 0)
    assert total.symbolic.pmf([999, 1000]) == [0, sympy.Rational(2, 5) ** 100]


def test_a_tail_below_machine_epsilon():
    total = rx.exact(rx.Policy("4e-5", 1, count=10_000))
    assert str(total.sf(16, digits=10)) == "3.268492242e-22"
    assert total.isf("1e-20") == 16
    q = Fraction(4, 10**5)
    head = sum(comb(10_000, k) * q**k * (1 - q) ** (16 - k) for k in range(17)) * (1 - q) ** (10_000 - 16)
    assert total.sf(16, digits=40).as_decimal() == oracle.rounded(1 - head, 40)


def test_the_quantile_at_level_one():
    assert rx.exact(rx.Policy("0.9", 1, count=800)).ppf(1) == 800


def test_certain_claims():
    masses = rx.exact(rx.Policy(1, 1, count=100)).pmf([0, 100])
    assert [(mass.lower, mass.upper) for mass in masses] == [(0, 0), (1, 1)]


def test_ties():
    total = rx.exact(rx.Policy("0.5", 1, count=3))
    assert list(map(str, total.pmf([0, 1], digits=2))) == ["0.12", "0.38"]
    assert total.ppf("0.5") == 1


def test_a_geometric_count():
    total = rx.exact(rx.Compound("nbinom 1 1/5", uniform(4)))
    assert total.symbolic.pmf(2) == sympy.Rational(6, 125)
    assert str(total.cdf(3, digits=6)) == "0.345600"


def test_a_severity_that_does_not_sum_to_one(cli, tmp_path):
    path = tmp_path / "book.csv"
    path.write_text("q,amount\n0.1,1\n0.1,1:0.5 2:0.4804\n")
    status, out, err = cli("table", path)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "line 3" in err
    assert "0.0196" in err


def test_moments_compute_no_probabilities(monkeypatch):
    monkeypatch.setattr(LatticeMeasure, "at_points", lambda *_: pytest.fail("the pmf was computed"))
    total = rx.exact(rx.Portfolio(rx.Policy(Fraction(k, 10**5), k, count=1000) for k in range(1, 1001)))
    assert total.mean() == Fraction(sum(k * k for k in range(1, 1001)), 100)
    assert total.skewness() > 0
