"""The model itself."""

from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.methods.recipe import with_recipe
from riskexact.model.grouping import group_rows
from riskexact.model.portfolio import Portfolio, as_portfolio


@with_recipe
def exact(book: Portfolio, *, engine: str = "auto") -> Distribution:
    """The true distribution of the total claims: P(u) = prod (p + q G(u)). Dhaene and De Pril (1994), eq. 9.

    `engine` forces one way of computing. The digits are the same whichever is used.
    """
    book = as_portfolio(book)
    return distribution_of(portfolio_pgf(group_rows(book)), Origin(book, "exact"), engine)
