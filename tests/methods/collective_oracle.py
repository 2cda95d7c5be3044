"""Pitts's approximations by direct convolution, in mpmath at its current precision. A law is a list of masses."""

from itertools import combinations

import mpmath

from tests.oracle import convolve, dense, mpf

RATES = {"q": lambda q: q, "q/p": lambda q: q / (1 - q), "-log p": lambda q: -mpmath.log(1 - q)}


def padded(law, length):
    return [*law, *[0] * length][:length]


def product(laws, length):
    total = [mpmath.mpf(1)]
    for law in laws:
        total = convolve(total, law, length)
    return padded(total, length)


def compound(count, severity, length):
    """sum count(n) severity^n, for a severity with no mass at 0."""
    total, power = [0] * length, padded([1], length)
    for n in range(length):
        total = [a + count(n) * b for a, b in zip(total, power, strict=True)]
        power = convolve(severity, power, length)
    return total


def counting_law(family, mean):
    return {
        "poisson": lambda n: mpmath.exp(-mean) * mean**n / mpmath.factorial(n),
        "binomial": lambda n: [1 - mean, mean, 0][min(n, 2)],
        "negative_binomial": lambda n: mean**n / (1 + mean) ** (n + 1),
    }[family]


def policies(rows):
    """(q, severity) for each policy that can claim, with claims of 0 taken out."""
    found = []
    for q, severity, count in rows:
        if q * (positive := 1 - severity.get(0, 0)):
            found += [(mpf(q * positive), [0, *(mpf(mass / positive) for mass in dense(severity)[1:])])] * count
    return found


def laws_and_factors(rows, family, factors, length, rate=RATES["q"]):
    members = policies(rows)
    xs = [compound(counting_law("binomial", q), g, length) for q, g in members]
    if factors == "individual" or not members:
        return xs, [compound(counting_law(family, rate(q)), g, length) for q, g in members]
    total = sum(rate(q) for q, _ in members)
    mixed = [sum(rate(q) * padded(g, length)[s] for q, g in members) / total for s in range(length)]
    return xs, [compound(counting_law(family, total / len(members)), mixed, length)] * len(members)


def expansion(xs, factors, order, length):
    """The sum over all sets of at most `order` policies, with x - a for those in the set and a for the rest."""
    gaps = [[u - v for u, v in zip(x, a, strict=True)] for x, a in zip(xs, factors, strict=True)]
    sets = [chosen for size in range(order + 1) for chosen in combinations(range(len(xs)), size)]
    terms = [product([gaps[i] if i in chosen else factors[i] for i in range(len(xs))], length) for chosen in sets]
    return [sum(column) for column in zip(*terms, strict=True)]
