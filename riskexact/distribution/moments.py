"""Moments straight from a generating function, with no probabilities computed."""

import math

from riskexact.arithmetic.rings import Ring
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import GeneratingFunction, Leaf, Trials
from riskexact.distribution.power_sums import power_sums
from riskexact.series.power_series import PowerSeries


def moment_series(function: GeneratingFunction, ring: Ring, length: int) -> PowerSeries:
    """sum_s f(s) e^(ts) as a series in t, with s in money: coefficient k is the k-th moment over k!."""

    def of_leaf(leaf: Leaf) -> PowerSeries:
        moments = (leaf.severity.moment(ring, k) / math.factorial(k) for k in range(1, length))
        g = PowerSeries.of(ring, [ring(1), *moments], length)
        result: PowerSeries = _log_of_trials(leaf, ring, g).exp() if isinstance(leaf, Trials) else leaf.at(ring, g)
        return result

    series: PowerSeries = function.fold(of_leaf)
    return series


def _log_of_trials(leaf: Trials, ring: Ring, g: PowerSeries) -> PowerSeries:
    """sum log(1 + q (g-1)) = -sum_k (sum q^k) (1-g)^k / k, which ends because 1 - g has no constant term."""
    sums = power_sums(ring, [ring(q) for q in leaf.group.qs], leaf.group.counts, len(g) - 1)
    coefficients = [ring(0), *(-total / k for k, total in enumerate(sums, 1))]
    logarithm: PowerSeries = CountPolynomial(range(len(g)), lambda _: coefficients).at(ring, 1 - g)
    return logarithm
