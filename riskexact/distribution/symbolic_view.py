"""A distribution's answers in exact form."""

from collections.abc import Callable
from typing import Any

from riskexact.arithmetic.precision import Formula, Formulas, closed_form, exact_values
from riskexact.arithmetic.rings import EXPRESSIONS
from riskexact.arithmetic.scalars import Number, to_sympy
from riskexact.distribution.arguments import as_amount, as_cumulant_order, as_inner_level, as_level, is_many, listed
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.questions import Questions


class SymbolicView:
    """The methods of `Distribution`, without `digits`: each returns a sympy expression, or a list of them."""

    def __init__(self, questions: Questions) -> None:
        self._questions = questions
        self._measure = questions.measure

    def pmf(self, s: Any) -> Any:
        return self._quantity(Quantity.PMF, s)

    def cdf(self, s: Any) -> Any:
        return self._quantity(Quantity.CDF, s)

    def sf(self, s: Any) -> Any:
        return self._quantity(Quantity.SF, s)

    def stop_loss(self, t: Any) -> Any:
        return self._quantity(Quantity.STOP_LOSS, t)

    omega2 = stop_loss

    def layer(self, t: Any, width: Number) -> Any:
        return _each(self._questions.layer(width), t, as_amount)

    def omega1(self, t: Any) -> Any:
        return _each(self._questions.omega1, t, as_amount)

    def mass(self) -> Any:
        return _one(self._measure.mass)

    def mean(self) -> Any:
        return _one(self._measure.mean)

    def cumulant(self, k: Any) -> Any:
        return _each(self._questions.cumulants, k, as_cumulant_order)

    def variance(self) -> Any:
        return _one(self._questions.variance)

    def std(self) -> Any:
        self._questions.require_variance("standard deviation", 0)
        return closed_form(self._questions.deviation)

    def skewness(self) -> Any:
        self._questions.require_variance("skewness", 1)
        return closed_form(self._questions.skewness)

    def ppf(self, level: Any) -> Any:
        return self._quantiles(level, from_above=False)

    def isf(self, level: Any) -> Any:
        return self._quantiles(level, from_above=True)

    def tvar(self, level: Any) -> Any:
        return _each(self._questions.tvar, level, as_inner_level)

    def cte(self, level: Any) -> Any:
        return _each(self._questions.cte, level, as_inner_level)

    def t(self, x: Any) -> Any:
        return _each(self._questions.true_log_coefficients, x, as_amount)

    def h(self, x: Any) -> Any:
        return _each(self._measure.log_coefficients, x, as_amount)

    def __repr__(self) -> str:
        return "<SymbolicView: its pmf, cdf, mean and so on give sympy expressions>"

    def _quantity(self, quantity: Quantity, amounts: Any) -> Any:
        # The exact engine stays with integers where it can, and goes from them to sympy faster than by `fmpq`.
        values = self._measure.values(EXPRESSIONS, quantity, [as_amount(s) for s in listed(amounts)])
        results = [_tidy(to_sympy(value)) for value in values]
        return results if is_many(amounts) else results[0]

    def _quantiles(self, levels: Any, *, from_above: bool) -> Any:
        import sympy

        def exact(level: Number) -> Any:
            amount = self._measure.quantile(as_level(level), from_above=from_above)
            if isinstance(amount, float):
                return sympy.oo if amount > 0 else -sympy.oo
            return closed_form(amount) if callable(amount) else to_sympy(amount)

        return [exact(level) for level in listed(levels)] if is_many(levels) else exact(levels)


def _each(formulas: Formulas[Any], argument: Any, check: Callable[[Number], Any]) -> Any:
    results = [_tidy(to_sympy(x)) for x in exact_values(formulas, [check(x) for x in listed(argument)])]
    return results if is_many(argument) else results[0]


def _one(formula: Formula) -> Any:
    return _tidy(closed_form(formula))


def _tidy(expression: Any) -> Any:
    """Polynomials are expanded. With symbols inside an exp, the factored form is the readable one."""
    if expression.is_Atom:
        return expression
    is_polynomial = not expression.free_symbols or expression.is_rational_function()
    return EXPRESSIONS.tidy(expression) if is_polynomial and not _is_quotient(expression) else expression


def _is_quotient(expression: Any) -> bool:
    import sympy

    return not expression.free_symbols and any(p.exp.is_negative and p.base.is_Add for p in expression.atoms(sympy.Pow))
