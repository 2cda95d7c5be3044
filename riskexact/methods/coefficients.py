"""The general scheme, in which the user supplies the coefficients h(x)."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from flint import fmpq

from riskexact.arithmetic.scalars import Number, Scalar, brief, rational, scalar
from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import ExpOfPolynomial
from riskexact.errors import InputError
from riskexact.methods.recipe import with_recipe
from riskexact.model.checks import known_sign
from riskexact.model.grouping import group_rows
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import common_step, fixed_amount


@with_recipe
def scheme(book: Portfolio, h: Iterable[Number] | Mapping[Any, Number], *, engine: str = "auto") -> Distribution:
    """f(0) = exp h(0) and s f(s) = sum_{x=1..s} x h(x) f(s-x). Dhaene and De Pril (1994), eq. 12.

    `h` lists the coefficients at 0, 1, 2, ... steps of the portfolio's lattice, or maps amounts to them. All
    other coefficients are 0. They may be sympy expressions, such as the values of `symbolic.t`.
    """
    book = as_portfolio(book)
    by_amount = _by_amount(book, h)
    step = common_step(by_amount) or fmpq(1)
    coefficients = {int((amount / step).p): c for amount, c in by_amount.items()}
    is_nonnegative = all(c == 0 or known_sign(c) == 1 for k, c in coefficients.items() if k)
    function = ExpOfPolynomial(fixed_amount(step), CountPolynomial.of(coefficients), is_nonnegative)
    return distribution_of(function, Origin(book, "scheme", None, by_amount), engine)


def _by_amount(book: Portfolio, h: Any) -> dict[fmpq, Scalar]:
    if isinstance(h, Mapping):
        pairs = [(rational(x, "an amount"), c) for x, c in h.items()]
    elif isinstance(h, Iterable) and not isinstance(h, str | bytes | Set):
        truth = portfolio_pgf(group_rows(book))
        if not truth.is_lattice:
            raise InputError("a list of coefficients needs a portfolio on a lattice")
        pairs = [(k * truth.step, c) for k, c in enumerate(h)]
    else:
        raise InputError("h must be a list of coefficients, or a mapping from amounts to coefficients")
    if (least := min((x for x, _ in pairs), default=0)) < 0:
        raise InputError(f"an amount must not be negative, not {brief(least)}")
    if len(dict(pairs)) < len(pairs):
        raise InputError("h gives two coefficients for one amount")
    return {x: scalar(c, f"h({brief(x)})") for x, c in pairs}
