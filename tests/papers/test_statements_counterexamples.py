"""The two main counterexamples, against calculations that share nothing with the audit."""

from collections import Counter
from fractions import Fraction
from math import prod

import mpmath
import pytest
from flint import fmpq

import riskexact as rx
from riskexact.papers.statements.hipp.digits import DigitPortfolio
from riskexact.papers.statements.relation import RING


def one_policy(q, order, length):
    """Kornya's approximation for an amount of 1, by Panjer's recursion."""
    c = {j: -((-q / (1 - q)) ** j) / j for j in range(1, order + 1)}
    h = [mpmath.exp(-sum(c.values()))]
    for s in range(1, length):
        h.append(sum(j * c[j] * h[s - j] for j in c if j <= s) / s)
    return h


def spread(law, base, size):
    """The convolution of the law at the amounts 1, base, base^2, ..."""
    total = Counter({0: 1})
    for i in range(size):
        previous, total = total, Counter()
        for s, mass in previous.items():
            for x, other in enumerate(law):
                total[s + x * base**i] += mass * other
    return total


def ends(case):
    with RING.active():
        return float(case.least_error), float(case.greatest_error)


@pytest.mark.parametrize(
    ("q", "size", "order", "base", "slack"),
    [
        *(("0.215", size, 2, 16, 1e-9) for size in (1, 2, 3)),
        ("0.1", 3, 4, 16, 1e-9),
        # In these the carries are far from negligible.
        ("0.3", 3, 2, 4, 1),
        ("0.4", 2, 2, 6, 1),
    ],
)
def test_digit_formula_against_direct_convolution(q, size, order, base, slack):
    exact, q = Fraction(q), float(q)
    h = [float(x) for x in one_policy(q, order, 40)]
    approximate, true = spread(h, base, size), spread([1 - q, q], base, size)
    chosen = [s for s in range(base**size) if prod(h[s // base**i % base] for i in range(size)) < 0]
    on_set = -sum(approximate[s] for s in chosen)
    error = sum(abs(mass - true[s]) for s, mass in approximate.items()) / 2
    least, greatest = ends(DigitPortfolio(fmpq(exact.numerator, exact.denominator), size, order, base))
    assert on_set > 0
    assert not any(true[s] for s in chosen)
    assert on_set - slack < least <= on_set + 1e-15
    assert error - 1e-15 <= greatest < error + slack


@pytest.mark.parametrize(("thousandths", "size", "fails"), [(215, 326, True), (215, 325, False), (100, 1056, True)])
def test_hipp_5_fails_from_a_certain_size(thousandths, size, fails):
    with mpmath.workdps(40):
        q = mpmath.mpf(thousandths) / 1000
        error = (sum(map(abs, one_policy(q, 2, 64))) ** size - 1) / 2
        tau = size * (q / (1 - q)) ** 3 * (1 - q) / (1 - 2 * q) / 3
    least, greatest = ends(DigitPortfolio(fmpq(thousandths, 1000), size))
    assert least == pytest.approx(float(error), rel=1e-13)
    assert (least > mpmath.expm1(tau)) == fails
    assert least <= greatest < mpmath.expm1(2 * tau) / 2


def test_pitts_stop_loss_bound_fails_in_the_public_library():
    book = rx.Portfolio([rx.Policy("0.1", 9), rx.Policy("0.3", 9)])
    # Two claims have the chance 0.03, and 0.04 in the binomial. Each policy is 0.2 in norm from its factor.
    error = rx.distance(rx.exact(book), rx.binomial(book, 1)).stop_loss
    assert Fraction(str(error)) == 9 * (Fraction(4, 100) - Fraction(3, 100)) > Fraction(4, 10) ** 2 / 2
