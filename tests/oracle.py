"""Reference values that share no code with the product. A row is (q, {amount: probability}, count), in `Fraction`."""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import mpmath


def convolve(a, b, length=None):
    result = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a[:length]):
        if x:
            for j, y in enumerate(b[: None if length is None else length - i]):
                result[i + j] += x * y
    return result[:length]


def dense(severity):
    return [severity.get(x, Fraction(0)) for x in range(max(severity) + 1)]


def exact_pmf(rows):
    """The whole pmf, one policy at a time."""
    pmf = [Fraction(1)]
    for q, severity, count in rows:
        policy = [q * mass for mass in dense(severity)]
        policy[0] += 1 - q
        for _ in range(count):
            pmf = convolve(pmf, policy)
    return pmf


def log_coefficients(rows, method, order):
    """(h, factor): the approximation's generating function is factor * exp(sum h[x] u^x)."""
    h, factor = [Fraction(0)] * (order * max((max(severity) for _, severity, _ in rows), default=0) + 1), Fraction(1)
    for q, severity, count in rows:
        positive = 1 - severity.get(0, 0)
        if q * positive == 0:
            continue
        q, g = q * positive, [0, *(mass / positive for mass in dense(severity)[1:])]
        base = [-q, *(q * mass for mass in g[1:])] if method == "hipp" else [q / (1 - q) * mass for mass in g]
        power = [Fraction(1)]
        for k in range(1, order + 1):
            power = convolve(power, base)
            for x, c in enumerate(power):
                h[x] += c * Fraction(count * (-1) ** (k + 1), k)
            if method == "kornya":
                h[0] -= count * (-1) ** (k + 1) * (q / (1 - q)) ** k / k
        if method == "de-pril":
            factor *= (1 - q) ** count
    return h, factor


def exp_without_constant(h, length):
    """The coefficients of exp(sum over x >= 1 of h[x] u^x), in the type of h."""
    f = [h[0] * 0 + 1]
    for s in range(1, length):
        f.append(sum((x * h[x] * f[s - x] for x in range(1, min(s + 1, len(h))) if h[x]), h[0] * 0) / s)
    return f


def mpf(x):
    return mpmath.mpf(x.numerator) / x.denominator


def approximate_pmf(rows, method, order, length):
    """In mpmath, at its current precision."""
    h, factor = log_coefficients(rows, method, order)
    scale = mpf(factor) * mpmath.exp(mpf(h[0]))
    return [scale * c for c in exp_without_constant([mpf(c) for c in h], length)]


def quantities(pmf, s):
    """The four quantities at any real s, from a pmf on 0, 1, 2, ... that is whole or long enough."""
    return {
        "pmf": sum(mass for x, mass in enumerate(pmf) if x == s),
        "cdf": sum(mass for x, mass in enumerate(pmf) if x <= s),
        "sf": sum(mass for x, mass in enumerate(pmf) if x > s),
        "stop_loss": sum((x - s) * mass for x, mass in enumerate(pmf) if x > s),
    }


def rounded(value, digits):
    """A `Fraction` or an mpf, rounded half to even by the standard library."""
    if isinstance(value, mpmath.mpf):
        sign, mantissa, exponent, _ = value._mpf_
        value = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    return Context(digits, ROUND_HALF_EVEN).divide(Decimal(value.numerator), Decimal(value.denominator))
