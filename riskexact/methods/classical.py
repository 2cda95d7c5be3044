"""The approximations of De Pril, Kornya and Hipp. Equation numbers are those of Dhaene and De Pril (1994)."""

from riskexact.arithmetic.generic import Element
from riskexact.distribution.distribution import Distribution
from riskexact.methods.recipe import with_recipe
from riskexact.methods.truncation import Truncation
from riskexact.model.portfolio import Portfolio


def odds(q: Element) -> Element:
    return q / (1 - q)


DE_PRIL = Truncation("de-pril", ratio=odds, shape=lambda g, k: g**k, start=lambda q: 1 - q)
KORNYA = Truncation("kornya", ratio=odds, shape=lambda g, k: g**k - 1)
HIPP = Truncation("hipp", ratio=lambda q: q, shape=lambda g, k: (g - 1) ** k)
TRUNCATIONS = {method.name: method for method in (DE_PRIL, KORNYA, HIPP)}


@with_recipe
def de_pril(book: Portfolio, order: int = 1, *, engine: str = "auto") -> Distribution:
    """log F = sum_i [log p + sum_{k<=order} (-1)^(k+1) (q/p)^k G^k / k], for q < 1. Eq. 50.

    It is exact on the first order + 1 points of the lattice, and its total mass is not 1.
    """
    return DE_PRIL.approximate(book, order, engine)


@with_recipe
def kornya(book: Portfolio, order: int = 1, *, engine: str = "auto") -> Distribution:
    """log F = sum_i sum_{k<=order} (-1)^(k+1) (q/p)^k (G^k - 1) / k, for q < 1.

    Eq. 57, with q/p where the text we have prints q/k. It is De Pril's, scaled to a total mass of 1.
    """
    return KORNYA.approximate(book, order, engine)


@with_recipe
def hipp(book: Portfolio, order: int = 1, *, engine: str = "auto") -> Distribution:
    """log F = sum_i sum_{k<=order} (-1)^(k+1) q^k (G - 1)^k / k. Hipp (1986), section 1.

    It has mass 1 and the first `order` cumulants of the portfolio. Eq. 55 is meant to be its expansion, but
    in the text we have it lacks a binomial coefficient and stops k at x.
    """
    return HIPP.approximate(book, order, engine)
