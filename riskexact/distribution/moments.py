"""Moments straight from a generating function, with no probabilities computed."""

import math
from functools import lru_cache
from operator import mul

from flint import fmpq, fmpq_poly

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import GeneratingFunction, Leaf, Product, Trials
from riskexact.model.severity import FiniteSeverity
from riskexact.series.power_series import PowerSeries

# Up to this length, tables and plain lists are quicker than the algebra of series.
_LONGEST_TABLE = 12


def moment_series(function: GeneratingFunction, ring: Ring, length: int) -> PowerSeries:
    """sum_s f(s) e^(ts) as a series in t, with s in money: coefficient k is the k-th moment over k!."""

    def of_leaf(leaf: Leaf) -> PowerSeries:
        if isinstance(leaf, Trials):
            return PowerSeries.of(ring, _log_of_trials(leaf, ring, length), length).exp()
        result: PowerSeries = leaf.at(ring, _severity_series(leaf, ring, length))
        return result

    # The logs of a portfolio's groups, which may be thousands, are added before the one exponential is taken.
    parts = function.parts if isinstance(function, Product) else [function]
    logs = [_log_of_trials(part, ring, length) for part in parts if isinstance(part, Trials)]
    series = PowerSeries.of(ring, (ring.tidy(ring.sum(terms)) for terms in zip(*logs, strict=True)), length).exp()
    if others := [part for part in parts if not isinstance(part, Trials)]:
        rest: PowerSeries = Product(others).fold_once(of_leaf)
        return series * rest if logs else rest
    return series


def _severity_series(leaf: Leaf, ring: Ring, length: int) -> PowerSeries:
    moments = (leaf.severity.moment(ring, k) / math.factorial(k) for k in range(1, length))
    return PowerSeries.of(ring, [ring(1), *moments], length)


def _log_of_trials(leaf: Trials, ring: Ring, length: int) -> list[Element]:
    """sum log(1 + q (g-1)) = -sum_k (sum q^k) (1-g)^k / k, which ends because 1 - g has no constant term."""
    if length == 1:
        return [ring(0)]
    sums, severity = leaf.power_sums.up_to(ring, length - 1), leaf.severity
    if isinstance(severity, FiniteSeverity) and len(severity.pairs) == 1 and length <= _LONGEST_TABLE:
        rows = enumerate(_for_unit_amount(length))
        return [ring.sum(map(mul, map(ring, row), sums)) * ring(severity.largest**n) for n, row in rows]
    if length > _LONGEST_TABLE:
        coefficients = [ring(0), *(-total / k for k, total in enumerate(sums, 1))]
        polynomial = CountPolynomial(range(length), lambda _: coefficients)
        series = polynomial.at(ring, 1 - _severity_series(leaf, ring, length))
        return [series.element(k) for k in range(length)]
    # Plain lists, as a book may have a severity of its own for each of many thousands of lives.
    gap = [-c for c in _severity_series(leaf, ring, length).body]
    power, logarithm = gap, [ring(0)] * length
    for k, total in enumerate(sums, 1):
        logarithm[k:] = (ring.tidy(c - power[n] * total / k) for n, c in enumerate(logarithm[k:], k))
        power = [sum(map(mul, power[k:n], gap[n - k : 0 : -1])) for n in range(length)]
    return logarithm


@lru_cache(maxsize=_LONGEST_TABLE)
def _for_unit_amount(length: int) -> list[list[fmpq]]:
    """Row n has the coefficients of t^n in -(1 - e^t)^k / k, for k = 1..n."""
    gap = fmpq_poly([0, *(fmpq(-1, math.factorial(n)) for n in range(1, length))])
    return [[-(gap**k)[n] / k for k in range(1, n + 1)] for n in range(length)]
