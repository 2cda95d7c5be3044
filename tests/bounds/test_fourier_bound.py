"""The `fourier` bound against its integral, taken in floating point on a fine grid."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import riskexact as rx
from riskexact.bounds.fourier.spectrum import Cell, Spectrum
from riskexact.model.grouping import group_rows
from tests import strategies

ONE = Fraction(1)
BOOKS = {
    "one life": [(Fraction(1, 10), {1: ONE}, 1)],
    "mixtures": [(Fraction(1, 50), {1: ONE / 3, 4: 2 * ONE / 3}, 3000), (Fraction(1, 20), {3: ONE}, 500)],
    "peaks away from 0": [(Fraction(1, 100), {10: ONE}, 20_000), (Fraction(1, 100), {1: ONE}, 1)],
}


def transform(severity, theta):
    return sum(float(mass) * np.exp(1j * amount * theta) for amount, mass in severity.items())


def integral(rows, method, r):
    theta = (np.arange(40_000) + 0.5) * np.pi / 40_000
    damping = remainder = 0
    for q, severity, count in rows:
        q, g = float(q), transform(severity, theta)
        p, d = 1 - q, abs(1 - g)
        damping += count * p * q * (1 - g.real)
        if method is rx.hipp:
            remainder += count * (q * d) ** (r + 1) / ((r + 1) * (1 - q * d))
        else:
            remainder += count * (q / p) ** (r + 1) * np.minimum(p * d / (1 - q * d), (p + p / (p - q)) / (r + 1))
    return np.mean(np.exp(-damping) * np.expm1(remainder) / np.sin(theta / 2)) / 2


@pytest.mark.parametrize("book", BOOKS)
@pytest.mark.parametrize(("method", "order"), [(rx.hipp, 1), (rx.hipp, 3), (rx.kornya, 2)])
def test_it_is_a_little_above_the_integral(book, method, order):
    bound = rx.bounds(method(strategies.portfolio(BOOKS[book]), order))["fourier"]
    assert 1 <= float(bound) / integral(BOOKS[book], method, order) < 1.2


@pytest.mark.parametrize("book", ["mixtures", "peaks away from 0"])
@pytest.mark.parametrize("method", [rx.hipp, rx.kornya, rx.de_pril])
def test_it_holds_on_large_books(book, method):
    portfolio = strategies.portfolio(BOOKS[book])
    approximation = method(portfolio, 2)
    assert rx.distance(rx.exact(portfolio), approximation, 3).kolmogorov < rx.bounds(approximation)["fourier"].value


@given(strategies.rows(strategies.below_half), st.integers(0, 10), st.fractions(0, 1).filter(lambda x: x < 1))
@settings(max_examples=60)
def test_a_cell_bounds_every_angle_in_it(rows, depth, place):
    rows = [(rows[0][0], {1: ONE}, 1), *rows]
    grouping = group_rows(strategies.portfolio(rows))
    spectrum, cell = Spectrum(grouping), Cell(depth, int(place * 2**depth))
    with spectrum.ring.active():
        damping, distances, sine = spectrum.over(cell)
    theta = np.pi * np.linspace(cell.position, cell.position + 1, 33) / 2**depth
    true_damping = sum(count * float(q * (1 - q)) * (1 - transform(g, theta).real) for q, g, count in rows)
    assert float(damping) <= true_damping.min() + 1e-13
    assert float(sine) <= np.sin(theta / 2).min() + 1e-13
    for group, distance in zip(grouping.policies, distances, strict=True):
        severity = {int(amount): mass for amount, mass in group.severity.pairs}
        assert abs(1 - transform(severity, theta)).max() <= float(distance) + 1e-13


def test_many_q_with_one_severity_are_pooled_safely():
    rows = [(Fraction(n, 1000), {1: ONE / 2, 2: ONE / 2}, 1) for n in range(1, 400, 33)]
    for method in (rx.hipp, rx.kornya):
        assert float(rx.bounds(method(strategies.portfolio(rows), 3))["fourier"]) >= integral(rows, method, 3)


def test_its_digits_do_not_depend_on_how_many_are_asked_for():
    approximation = rx.hipp(rx.example("gerber"), 2)
    few, many = (rx.bounds(approximation, digits)["fourier"] for digits in (3, 50))
    assert str(few.value) == str(many.value)
    assert 0.99 * float(few) < few.symbolic <= float(few)
