"""Each mismatch, confirmed by a calculation that shares no code with the product."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest

from riskexact.papers.figures.registry import FIGURES, findings
from tests import oracle

LIVES = {3: [2, 3, 1, 2, 0], 4: [0, 1, 2, 2, 1], 5: [0, 2, 4, 2, 2], 6: [0, 2, 2, 2, 1]}
GERBER = [
    (Fraction(percent, 100), {amount: Fraction(1)}, count)
    for percent, counts in LIVES.items()
    for amount, count in enumerate(counts, 1)
    if count
]
FROM_F_STAR = "measured from F*_K"


@pytest.fixture(scope="module")
def found():
    return {(paper, finding.item): finding for paper in FIGURES for finding in findings(paper, 12)}


def true_pmf(rows, length):
    """De Pril's approximation is the truth but for terms of size (q/p)^order."""
    return oracle.approximate_pmf(rows, "de-pril", 30, length)


def hipp_cdf_errors(rows, order, length):
    pairs = zip(oracle.approximate_pmf(rows, "hipp", order, length), true_pmf(rows, length), strict=True)
    return list(accumulate(approximate - true for approximate, true in pairs))


def pitts():
    claims = [sum(q * n for q, amounts, n in GERBER if x in amounts) for x in range(6)]
    mean_policy = [1 - sum(claims) / 31, *(rate / 31 for rate in claims[1:])]
    p = sum(claims) / 31
    geometric = [1 / (1 + p)]
    for s in range(1, 6):
        geometric.append(sum(mean_policy[x] * geometric[s - x] for x in range(1, s + 1)) / (1 + p))

    def power(factor, times):
        return [1] if times == 0 else oracle.convolve(power(factor, times - 1), factor, 6)

    corrected = 31 * oracle.convolve(mean_policy, power(geometric, 30))[5] - 30 * power(geometric, 31)[5]
    small, large = hipp_cdf_errors(GERBER, 2, 98), hipp_cdf_errors([(q, g, 100 * n) for q, g, n in GERBER], 2, 900)
    assert round(float(max(large)), 6) == 0.000017
    return {
        "Table 2, binomial, mass at 4": (oracle.mpf(power(mean_policy, 31)[4]), "drops a digit of 0.1122029"),
        "Table 2, negative binomial order 1, mass at 5": (oracle.mpf(corrected), "drops a digit of 0.09475924"),
        "Section 4, sup error of h^(1) for Gerber": (max(map(abs, small)), "the error of H*_2"),
        "Section 4, sup error of h^(1) for Gerber 100": (max(map(abs, large)), "too high"),
    }


def hipp():
    first, second = (hipp_cdf_errors(GERBER, order, 98) for order in (1, 2))
    assert round(float(first[0]), 6) == 0.008402
    odds = sum(n * q / (1 - q) for q, _, n in GERBER)
    sigma = sum(n * (2 * q) ** 2 / (2 * (1 - 2 * q)) for q, _, n in GERBER)
    return {
        "Table 1, H_1 below 1": (mpmath.exp(-oracle.mpf(odds)), "changes one digit of 0.229800"),
        "Table 2, E(K) of H*_1": (max(map(abs, first)), "the error at x = 1"),
        "Table 2, E(K) of H*_2": (max(map(abs, second)), ""),
        "Table 2, bound (6) for H*_1": (mpmath.expm1(oracle.mpf(sigma)), "0.16069 is padded"),
    }


def kornya():
    q, expected = mpmath.mpf(3) / 1000, {}
    for size, figure in zip(range(10_000, 90_001, 20_000), [0.0250, 0.0750, 0.1285, 0.1864, 0.2491], strict=True):
        counts, rate = range(size * 3 // 1000 + 1), size * q / (1 - q)
        true = sum(mpmath.binomial(size, n) * q**n * (1 - q) ** (size - n) for n in counts)
        series = sum(rate**n / mpmath.factorial(n) for n in counts)
        star, two_stars = mpmath.exp(-rate) * series, (1 - q) ** size * series
        assert round(float(two_stars - star), 4) == figure
        quantity = f"|F(lambda) - F**_K(lambda)| at N = {size:,}"
        expected[f"Table 1, {quantity}"] = two_stars - true, FROM_F_STAR
        if size in (10_000, 90_000):
            expected[f"Example 1, {quantity}, in percent"] = 100 * (two_stars - true), FROM_F_STAR
    return expected


@pytest.mark.parametrize(
    ("paper", "independent"),
    [("pitts2004", pitts), ("hipp1986", hipp), ("kornya2007", kornya), ("dhaene-sundt1997", dict)],
)
def test_every_mismatch_is_confirmed(found, paper, independent):
    with mpmath.workdps(40):
        expected = independent()
    mismatches = {f.item: f for f in found.values() if f.paper == paper and f.verdict == "mismatch"}
    assert mismatches.keys() == expected.keys()
    for item, (value, words) in expected.items():
        finding, true = mismatches[item], oracle.rounded(value, 12)
        figure = Decimal(finding.printed)
        assert finding.computed.as_decimal() == true, item
        assert abs(true - figure) >= Decimal(2).scaleb(figure.as_tuple().exponent), item
        assert words in finding.note if words else not finding.note, item


def test_every_cell_of_every_table_is_audited(found):
    assert Counter((paper, item.partition(",")[0]) for paper, item in found) == {
        ("pitts2004", "Table 2"): 20 * 6,
        ("pitts2004", "Table 3"): 2 * 5,
        ("pitts2004", "Table 4"): 2 * 5,
        ("pitts2004", "Table 6"): 5,
        ("pitts2004", "Section 4"): 11,
        ("hipp1986", "Table 1"): 20 * 7,
        ("hipp1986", "Table 2"): 2 * 6,
        ("hipp1986", "Abstract"): 3,
        ("kornya2007", "Table 1"): 13 * 5,
        ("kornya2007", "Table 2"): 1,
        ("kornya2007", "Table 3"): 21 * 2,
        ("kornya2007", "Table 4"): 16 * 4,
        ("kornya2007", "Table 5"): 10 * 7 + 4 + 5,
        ("kornya2007", "Example 1"): 12,
        ("kornya2007", "Example 2"): 12,
        ("dhaene-sundt1997", "Example in section 6.3"): 3,
    }


def test_only_the_figure_from_roos_is_not_checked(found):
    (finding,) = (finding for finding in found.values() if finding.verdict == "not-checked")
    assert (finding.printed, finding.computed) == ("0.00217", None)
    assert "Roos" in finding.note


def test_figures_are_shown_as_printed(found):
    assert found["pitts2004", "Table 2, Poisson order 0, mass at 12"].printed == "0.01834380"
    assert found["kornya2007", "Table 3, b_11"].printed == "0.00000"
    assert found["kornya2007", "Table 2, expected claims in thousands"].printed == "26,472"


def test_a_figure_that_agrees_has_no_note(found):
    assert not any(f.note or f.cause for f in found.values() if f.verdict in ("match", "last-digit"))
