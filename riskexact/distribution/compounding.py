"""The generating function of a portfolio, exactly as it is modelled."""

from flint import fmpq

from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import ExpOfPolynomial, Leaf, PowerOfPolynomial, Product, Trials
from riskexact.model.frequency import NegativeBinomial, Poisson, Tabulated
from riskexact.model.grouping import Grouping
from riskexact.model.policy import Compound


def portfolio_pgf(grouping: Grouping) -> Product:
    return Product([*map(Trials, grouping.policies), *other_leaves(grouping)])


def other_leaves(grouping: Grouping) -> list[Leaf]:
    """One leaf for each row that is not made of policies."""
    return [_leaf(row) for row in grouping.others]


def _leaf(row: Compound) -> Leaf:
    """Poisson: exp(rate (g - 1)). Negative binomial: ((1 - (1-p) g) / p)^-size. A table: its polynomial."""
    law = row.frequency
    if isinstance(law, Poisson):
        rate = law.rate * row.count
        return ExpOfPolynomial(row.severity, CountPolynomial.of({0: -rate, 1: rate}), True)
    if isinstance(law, NegativeBinomial):
        base = CountPolynomial.of({0: 1 / law.p, 1: 1 - 1 / law.p})
        return PowerOfPolynomial(row.severity, base, -law.size * row.count, True)
    assert isinstance(law, Tabulated)
    return PowerOfPolynomial(row.severity, CountPolynomial.of(dict(law.pairs)), fmpq(row.count), True)
