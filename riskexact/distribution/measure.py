"""What a distribution must provide, in any ring, for every public question to be answered."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError
from riskexact.series.power_series import PowerSeries

Quantile = fmpq | float | Formula
"""An exact amount, an infinity, or a formula where the amount is irrational."""


class Measure(ABC):
    """A finite measure on amounts of money, possibly signed. Methods that take a ring need it active.

    A method raises `NotExactError` where its value has no form in an exact ring.
    """

    zeros_are_exact = False
    """Whether a value of 0 from `values` always comes as the exact ball 0."""

    @property
    @abstractmethod
    def step(self) -> fmpq | None:
        """The lattice's step, or None if the measure has a density."""

    @abstractmethod
    def support(self) -> tuple[fmpq | float, fmpq | float]:
        """The ends of an interval outside which there is no mass; an infinite end is a float."""

    @abstractmethod
    def values(self, ring: Ring, quantity: Quantity, amounts: Sequence[fmpq]) -> list[Element]: ...

    @abstractmethod
    def moment_series(self, ring: Ring, length: int) -> PowerSeries:
        """The integral of e^(ts), as a series in t."""

    @abstractmethod
    def quantile(self, level: fmpq, *, from_above: bool) -> Quantile:
        """The least s with cdf(s) >= level or, from above, with sf(s) <= level."""

    def at_quantile(self, ring: Ring, level: fmpq) -> tuple[Element, Element, Element]:
        """The quantile at a level strictly between 0 and 1, with the sf and the stop-loss premium there."""
        amount = self.quantile(level, from_above=False)
        assert isinstance(amount, fmpq)
        tail, premium = (self.values(ring, quantity, [amount])[0] for quantity in (Quantity.SF, Quantity.STOP_LOSS))
        return ring(amount), tail, premium

    def densities(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        """The density of the part that is not atoms, continuous from the right."""
        raise InputError("a distribution on a lattice has no density: use pmf")

    def log_coefficients(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        """The coefficients of the log of the generating function."""
        raise InputError("only a distribution on a lattice has the coefficients t(x) and h(x)")

    def cumulants(self, ring: Ring, orders: Sequence[int]) -> list[Element]:
        """The derivatives at 0 of log sum f(s) e^(ts): those of the measure scaled to a mass of 1."""
        logarithm = self.moment_series(ring, max(orders, default=0) + 1).log()
        return [logarithm.element(k) * math.factorial(k) for k in orders]

    def mass(self, ring: Ring) -> Element:
        return self.moment_series(ring, 1).element(0)

    def mean(self, ring: Ring) -> Element:
        return self.moment_series(ring, 2).element(1)
