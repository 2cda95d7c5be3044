"""Each question that a distribution answers, as a formula for any ring. Certified and exact answers share them."""

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formulas, sign
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number, brief
from riskexact.distribution.arguments import as_width
from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.measure import Measure
from riskexact.distribution.moments import moment_series
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError, UndefinedError
from riskexact.model.grouping import group_rows
from riskexact.model.portfolio import Portfolio


def omega1_from_omega2(omega2: Element, t: Element, mass: Element, mean: Element, true_mean: Element) -> Element:
    """Omega1(t) = Omega2(t) - F'(1) + E(S) - t (1 - F(1)). Dhaene and De Pril (1994), eq. 38."""
    return omega2 - mean + true_mean - t * (1 - mass)


class Questions:
    def __init__(self, measure: Measure, portfolio: Portfolio) -> None:
        self.measure, self.portfolio = measure, portfolio

    @cached_property
    def _truth(self) -> GeneratingFunction:
        return portfolio_pgf(group_rows(self.portfolio))

    def quantity(self, quantity: Quantity) -> Formulas[fmpq]:
        return lambda ring, amounts: self.measure.values(ring, quantity, amounts)

    def layer(self, width: Number) -> Formulas[fmpq]:
        """stop_loss(t) - stop_loss(t + width). Dhaene and De Pril (1994), eqs. 45 and 46."""
        size = as_width(width)

        def layers(ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
            if size == 0:
                return [ring(0)] * len(amounts)
            both = self.measure.values(ring, Quantity.STOP_LOSS, [*amounts, *(t + size for t in amounts)])
            return [low - high for low, high in zip(both, both[len(amounts) :], strict=False)]

        return layers

    def omega1(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        mass, mean = self.measure.mass(ring), self.measure.mean(ring)
        true_mean = moment_series(self._truth, ring, 2).element(1)
        pairs = zip(amounts, self.measure.values(ring, Quantity.STOP_LOSS, amounts), strict=True)
        return [omega1_from_omega2(premium, ring(t), mass, mean, true_mean) for t, premium in pairs]

    def true_log_coefficients(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        if not self._truth.is_lattice:
            raise InputError("only a portfolio on a lattice has the coefficients t(x)")
        return LatticeMeasure(self._truth).log_coefficients(ring, amounts)

    def cumulants(self, ring: Ring, orders: Sequence[int]) -> list[Element]:
        return self.measure.cumulants(ring, orders)

    def variance(self, ring: Ring) -> Element:
        return self.cumulants(ring, [2])[0]

    def deviation(self, ring: Ring) -> Element:
        return generic.sqrt(self.variance(ring))

    def skewness(self, ring: Ring) -> Element:
        second, third = self.cumulants(ring, [2, 3])
        return third / generic.power(second, fmpq(3, 2))

    def require_variance(self, question: str, least_sign: int) -> None:
        try:
            found = sign(self.variance)
        except InputError:
            return  # It depends on a symbol; or else the question itself raises the same error.
        if found < least_sign:
            raise UndefinedError(f"there is no {question}, as the variance is {'negative' if found else '0'}")

    def tvar(self, ring: Ring, levels: Sequence[fmpq]) -> list[Element]:
        """VaR + stop_loss(VaR) / (1 - level)."""
        tails = (self.measure.at_quantile(ring, level) for level in levels)
        return [var + premium / ring(1 - level) for level, (var, _, premium) in zip(levels, tails, strict=True)]

    def cte(self, ring: Ring, levels: Sequence[fmpq]) -> list[Element]:
        """E[S | S > VaR] = VaR + stop_loss(VaR) / sf(VaR)."""
        results = []
        for level in levels:
            var, tail, premium = self.measure.at_quantile(ring, level)
            if ring.is_zero(tail):
                raise UndefinedError(
                    f"there is no CTE at level {brief(level)}, as no mass lies above the value at risk"
                )
            results.append(var + premium / tail)
        return results
