"""The public distribution, whose answers are certified numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.precision import DEFAULT_DIGITS, Formulas, certify, certify_all
from riskexact.arithmetic.scalars import Number, to_python
from riskexact.distribution.arguments import as_amount, as_cumulant_order, as_inner_level, as_level, is_many, listed
from riskexact.distribution.measure import Measure, Quantile
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.questions import Questions
from riskexact.distribution.symbolic_view import SymbolicView
from riskexact.model.portfolio import Portfolio


@dataclass(frozen=True, eq=False)
class Origin:
    """How a distribution was made, which is what its error bounds depend on."""

    portfolio: Portfolio
    method: str
    order: int | None = None
    details: Any = None
    """Whatever else the method was given or chose."""


class Distribution:
    """The total claims of a portfolio, or an approximation to them. Nothing is computed until it is asked for.

    Amounts are money. A method that takes an amount or a level also takes a collection of them, and then
    returns a list, computed together. `digits` counts significant digits, all of them correct. An
    approximation may have negative values and a total mass other than 1; both are reported as they are.
    """

    _recipe: Callable[[], "Distribution"]
    """Set by the method that made it."""

    def __init__(self, measure: Measure, origin: Origin) -> None:
        self._measure, self._origin = measure, origin
        self._questions = Questions(measure, origin.portfolio)

    @property
    def portfolio(self) -> Portfolio:
        return self._origin.portfolio

    @property
    def method(self) -> str:
        return self._origin.method

    @property
    def order(self) -> int | None:
        return self._origin.order

    @property
    def step(self) -> int | Fraction | None:
        """The step of the lattice, or None for a distribution with a density."""
        return None if (step := self._measure.step) is None else to_python(step)

    @property
    def symbolic(self) -> SymbolicView:
        """The same questions, answered exactly with sympy expressions."""
        return SymbolicView(self._questions)

    def support(self) -> tuple[Any, Any]:
        """The least and the greatest possible total; an end that does not exist is an infinite float."""
        low, high = self._measure.support()
        return _amount(low, DEFAULT_DIGITS), _amount(high, DEFAULT_DIGITS)

    def pmf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The mass at s."""
        return self._quantity(Quantity.PMF, s, digits)

    def pdf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The density at s, for a distribution that is not on a lattice. An atom at 0 is left to `pmf`."""
        return _each(self._measure.densities, s, as_amount, digits)

    def cdf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The mass at s and below."""
        return self._quantity(Quantity.CDF, s, digits)

    def sf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The mass above s."""
        return self._quantity(Quantity.SF, s, digits)

    def stop_loss(self, t: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The sum of (s - t) f(s) over s > t: the net premium for a retention t."""
        return self._quantity(Quantity.STOP_LOSS, t, digits)

    def layer(self, t: Any, width: Number, digits: int = DEFAULT_DIGITS) -> Any:
        """The sum of min(s - t, width) f(s) over s > t. Dhaene and De Pril (1994), eqs. 45 and 46."""
        return _each(self._questions.layer(width), t, as_amount, digits)

    def omega1(self, t: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """sum_{s<=t} (t - s) f(s) + E(S) - t, with the portfolio's true mean. Dhaene and De Pril (1994), eq. 31."""
        return _each(self._questions.omega1, t, as_amount, digits)

    def omega2(self, t: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The same as `stop_loss`. Dhaene and De Pril (1994), eq. 35."""
        return self.stop_loss(t, digits)

    def mass(self, digits: int = DEFAULT_DIGITS) -> Certified:
        """The total mass, F(1)."""
        return certify(self._measure.mass, digits)

    def mean(self, digits: int = DEFAULT_DIGITS) -> Certified:
        """The sum of s f(s), F'(1). It is not divided by the mass."""
        return certify(self._measure.mean, digits)

    def cumulant(self, k: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The k-th derivative at 0 of log sum f(s) e^(ts), for k >= 1: the mass is scaled to 1."""
        return _each(self._questions.cumulants, k, as_cumulant_order, digits)

    def variance(self, digits: int = DEFAULT_DIGITS) -> Certified:
        """The second cumulant."""
        return certify(self._questions.variance, digits)

    def std(self, digits: int = DEFAULT_DIGITS) -> Certified:
        self._questions.require_variance("standard deviation", 0)
        return certify(self._questions.deviation, digits)

    def skewness(self, digits: int = DEFAULT_DIGITS) -> Certified:
        """The third cumulant over the variance to the power 3/2."""
        self._questions.require_variance("skewness", 1)
        return certify(self._questions.skewness, digits)

    def ppf(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The value at risk: the least s in the support with cdf(s) >= level.

        On a lattice it is exact, an int or a `Fraction`, and `digits` plays no part.
        """
        return self._quantiles(level, digits, from_above=False)

    def isf(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The least s in the support with sf(s) <= level. See `ppf`."""
        return self._quantiles(level, digits, from_above=True)

    def tvar(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """VaR + stop_loss(VaR) / (1 - level), where VaR = ppf(level)."""
        return _each(self._questions.tvar, level, as_inner_level, digits)

    def cte(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """E[S | S > VaR], where VaR = ppf(level)."""
        return _each(self._questions.cte, level, as_inner_level, digits)

    def t(self, x: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The coefficient at amount x of the log of the portfolio's true generating function.

        Dhaene and De Pril (1994), eq. 2.
        """
        return _each(self._questions.true_log_coefficients, x, as_amount, digits)

    def h(self, x: Any, digits: int = DEFAULT_DIGITS) -> Any:
        """The same for this distribution's own generating function. Dhaene and De Pril (1994), eq. 14."""
        return _each(self._measure.log_coefficients, x, as_amount, digits)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, ()

    def __repr__(self) -> str:
        order = "" if self.order is None else f" of order {self.order}"
        return f"<Distribution: {self.method}{order}, for {repr(self.portfolio).split(': ')[1]}"

    def _quantity(self, quantity: Quantity, amounts: Any, digits: int) -> Any:
        formulas = self._questions.quantity(quantity)
        return _each(formulas, amounts, as_amount, digits, zeros_are_exact=self._measure.zeros_are_exact)

    def _quantiles(self, levels: Any, digits: int, *, from_above: bool) -> Any:
        found = [_amount(self._measure.quantile(as_level(x), from_above=from_above), digits) for x in listed(levels)]
        return found if is_many(levels) else found[0]


def measure_of(distribution: Distribution) -> Measure:
    """For the layers above; not public."""
    return distribution._measure


def origin_of(distribution: Distribution) -> Origin:
    """For the layers above; not public."""
    return distribution._origin


def _each(
    formulas: Formulas[Any],
    argument: Any,
    check: Callable[[Number], Any],
    digits: int,
    *,
    zeros_are_exact: bool = False,
) -> Any:
    results = certify_all(formulas, [check(x) for x in listed(argument)], digits, zeros_are_exact=zeros_are_exact)
    return results if is_many(argument) else results[0]


def _amount(quantile: Quantile, digits: int) -> Any:
    if isinstance(quantile, fmpq):
        return to_python(quantile)
    return certify(quantile, digits) if callable(quantile) else quantile
