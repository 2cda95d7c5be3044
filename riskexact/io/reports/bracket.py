"""What rounding down and up tells for certain about a portfolio that is not rounded.

Each claim lies between itself rounded down and itself rounded up, and so does the total, outcome by outcome.
Whatever is monotone in the total is therefore bracketed. The variance, the skewness and the CTE are not.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from riskexact.arithmetic.precision import DEFAULT_DIGITS, Formulas, certify, certify_all
from riskexact.arithmetic.rounding import Rounding
from riskexact.arithmetic.scalars import Number, plain_text
from riskexact.distribution.arguments import as_amount, as_inner_level, is_many, listed
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.grid import useful_amounts
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.questions import Questions
from riskexact.errors import InputError
from riskexact.io.reports.values import checked_columns
from riskexact.io.table import Table
from riskexact.methods.exact import exact
from riskexact.model.discretize import discretize, with_limit
from riskexact.model.laws import positive
from riskexact.model.portfolio import Portfolio

BRACKETED = ("cdf", "sf", "stop_loss")


class Ends(NamedTuple):
    """The true value lies between these, as they print: `lower` is rounded down and `upper` up."""

    lower: Any
    upper: Any


class Bracket:
    """Guaranteed ends for the total claims of a portfolio. The methods take what those of a `Distribution` take."""

    def __init__(self, book: Portfolio, unit: Number) -> None:
        self._book, self._unit = book, positive(unit, "the unit")
        self._down, self._up = (exact(discretize(book, unit, rule)) for rule in ("down", "up"))

    def cdf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        return self._ends(lambda x: x.quantity(Quantity.CDF), s, as_amount, digits, rises=False)

    def sf(self, s: Any, digits: int = DEFAULT_DIGITS) -> Any:
        return self._ends(lambda x: x.quantity(Quantity.SF), s, as_amount, digits)

    def stop_loss(self, t: Any, digits: int = DEFAULT_DIGITS) -> Any:
        return self._ends(lambda x: x.quantity(Quantity.STOP_LOSS), t, as_amount, digits)

    def tvar(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        return self._ends(lambda x: x.tvar, level, as_inner_level, digits)

    def mean(self, digits: int = DEFAULT_DIGITS) -> Ends:
        down, up = measure_of(self._down), measure_of(self._up)
        return Ends(certify(down.mean, digits, Rounding.DOWN), certify(up.mean, digits, Rounding.UP))

    def ppf(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        levels = listed(level)
        return _paired(level, self._down.ppf(levels, digits), self._up.ppf(levels, digits))

    def isf(self, level: Any, digits: int = DEFAULT_DIGITS) -> Any:
        levels = listed(level)
        return _paired(level, self._down.isf(levels, digits), self._up.isf(levels, digits))

    def table(self, at: Any = None, columns: Sequence[str] = BRACKETED, digits: int = DEFAULT_DIGITS) -> Table:
        """Both ends of cdf, sf and stop_loss, or of some of them, at the amounts `at` or over a useful range."""
        names = checked_columns(columns)
        if other := next((name for name in names if name not in BRACKETED), None):
            raise InputError(f"rounding gives no bracket for the {other}: choose from {', '.join(BRACKETED)}")
        amounts = useful_amounts(self._up) if at is None else [as_amount(s) for s in listed(at)]
        # The tails need the most working precision, and the cdf can then reuse that work.
        found = {name: getattr(self, name)(amounts, digits) for name in reversed(BRACKETED) if name in names}
        rows = ([s, *(end for name in names for end in found[name][i])] for i, s in enumerate(amounts))
        return Table(["s", *(f"{name}_{end}" for name in names for end in Ends._fields)], rows)

    def __reduce__(self) -> tuple[Any, ...]:
        # What has been computed is held in balls, which do not pickle.
        return Bracket, (self._book, self._unit)

    def __repr__(self) -> str:
        return f"<Bracket: unit {plain_text(self._unit)}, for {repr(self._book).split(': ')[1]}"

    def _ends(
        self,
        question: Callable[[Questions], Formulas[Any]],
        argument: Any,
        check: Callable[[Number], Any],
        digits: int,
        *,
        rises: bool = True,
    ) -> Any:
        """`rises` says that the answer grows with the claims."""
        keys = [check(x) for x in listed(argument)]

        def end(side: Distribution, rounding: Rounding) -> list[Any]:
            formulas = question(Questions(measure_of(side), side.portfolio))
            return certify_all(formulas, keys, digits, rounding, zeros_are_exact=measure_of(side).zeros_are_exact)

        least, greatest = (self._down, self._up) if rises else (self._up, self._down)
        return _paired(argument, end(least, Rounding.DOWN), end(greatest, Rounding.UP))


def bracket(book: Portfolio, unit: Number, limit: Number = None) -> Bracket:
    """Bounds for the portfolio as it is, from rounding each claim down and up to a multiple of `unit`.

    With `limit`, they are for the portfolio whose claims are capped there.

    >>> bracket(rx.Policy("0.1", "1234.56", count=10), 100).ppf("0.99")
    Ends(lower=4800, upper=5200)
    """
    return Bracket(with_limit(book, limit), unit)


def _paired(argument: Any, lowers: list[Any], uppers: list[Any]) -> Any:
    pairs = list(map(Ends, lowers, uppers))
    return pairs if is_many(argument) else pairs[0]
