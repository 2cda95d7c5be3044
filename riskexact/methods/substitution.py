"""Another counting law or another severity in each row. Dhaene and Sundt (1997), sections 5B and 5D."""

from dataclasses import dataclass
from typing import Any

from riskexact.arithmetic.precision import exact_values
from riskexact.arithmetic.scalars import Scalar, integer
from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.errors import InputError
from riskexact.methods.per_row import by_row, differ
from riskexact.methods.recipe import with_recipe
from riskexact.model.frequency import Binomial, Frequency, NegativeBinomial, Poisson
from riskexact.model.grouping import group_rows
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio, as_portfolio


@dataclass(frozen=True)
class Substitution:
    changes: tuple[tuple[Compound, Compound], ...]
    """Each row that is changed, and what it becomes."""

    def is_exact(self, order: int) -> bool:
        return not self.changes


@with_recipe
def substitute(book: Portfolio, *, frequency: Any = None, amount: Any = None, engine: str = "auto") -> Distribution:
    """The portfolio with another counting law, another severity or both, as an approximation to it.

    Each is written as for a `Compound`: one for all rows, a list with one for each, or a function of the row.
    None changes nothing. A frequency without its last parameter, as in "poisson", "binomial 10" or "nbinom 5",
    keeps each row's mean number of claims.
    """
    book = as_portfolio(book)
    if frequency is None and amount is None:
        raise InputError("give a frequency, an amount or both to substitute")
    rows, laws, amounts = [], by_row(book, frequency, "frequency"), by_row(book, amount, "amount")
    for number, (row, law, claim) in enumerate(zip(book, laws, amounts, strict=True), 1):
        try:
            counting = row.frequency if law is None else _completed(law, row.frequency)
            rows.append(Compound(counting, row.severity if claim is None else claim, row.count))
        except InputError as error:
            raise InputError(f"the substitute for row {number}: {error}") from None
    changes = tuple((old, new) for old, new in zip(book, rows, strict=True) if differ(old, new))
    origin = Origin(book, "substitute", None, Substitution(changes))
    return distribution_of(portfolio_pgf(group_rows(rows)), origin, engine)


def mean_count(law: Frequency) -> Scalar:
    return exact_values(lambda ring, _: [law.mean(ring)], [None])[0]


def _completed(law: Any, old: Frequency) -> Any:
    """The law, with a missing last parameter chosen to match the old mean."""
    words = law.lower().split() if isinstance(law, str) else law
    match words:
        case ["poisson"]:
            return Poisson.of(mean_count(old))
        case ["binomial", trials]:
            whole = integer(trials, "the number of trials", least=1)
            return Binomial.of(whole, mean_count(old) / whole)
        case ["nbinom", given]:
            size = NegativeBinomial.of(given, 1).size
            return NegativeBinomial.of(size, size / (size + mean_count(old)))
    return law
