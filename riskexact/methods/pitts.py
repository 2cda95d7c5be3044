"""Pitts's approximation in its general form, with factors that the user supplies."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from riskexact import limits
from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import GeneratingFunction, Product, Sum
from riskexact.errors import InputError
from riskexact.methods.corrections import checked_correction, weighted, with_common_factor
from riskexact.methods.per_row import by_row, differ
from riskexact.methods.recipe import with_recipe
from riskexact.model.grouping import group_rows
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio, as_portfolio

# A correction about n different factors has of the order of n log(n)^order leaves.
_MOST_KINDS = 500


@dataclass(frozen=True)
class Pairing:
    """`count` risks with the law x, each of which has the factor a."""

    x: Compound
    a: Compound
    count: int


@dataclass(frozen=True)
class OwnFactors:
    pairings: tuple[Pairing, ...]
    """Only those in which the factor is not the risk itself."""

    @property
    def size(self) -> int:
        return sum(pairing.count for pairing in self.pairings)

    def is_exact(self, order: int) -> bool:
        return self.size <= order


@with_recipe
def pitts(book: Portfolio, factors: Any, order: int = 1, *, engine: str = "auto") -> Distribution:
    """prod a_i + sum_i (x_i - a_i) prod_{j != i} a_j for order 1, where x_i is a risk and a_i its factor.

    Order 0 is the first term, and order 2 adds the like sum over pairs. Pitts (2004), eq. 3.1 and Remark 3.
    A factor is a `Policy` or a `Compound`, or the law of a total such as {0: "0.9", 2: "0.1"}. `factors` is one
    for all risks, a list with one for each row, or a function of the row. It stands for each of the row's
    `count` risks. None keeps a row exact.
    """
    book, order = as_portfolio(book), checked_correction(order)
    counts: Counter[tuple[Compound, Compound]] = Counter()
    kept = []
    for number, (row, given) in enumerate(zip(book, by_row(book, factors, "factors"), strict=True), 1):
        x = Compound(row.frequency, row.severity)
        a = x if given is None else _as_factor(given, number)
        if not differ(x, a):
            kept.append(row)
        elif row.count:
            counts[x, a] += row.count
    own = OwnFactors(tuple(Pairing(x, a, count) for (x, a), count in counts.items()))
    if own.is_exact(order):
        function = portfolio_pgf(group_rows(book))
    else:
        function = Product([_expansion(own, order), *([portfolio_pgf(group_rows(kept))] if kept else [])])
    return distribution_of(function, Origin(book, "pitts", order, own), engine)


def powers(*risks: tuple[Compound, int]) -> Product:
    """The generating function of so many independent copies of each risk."""
    return portfolio_pgf(group_rows([Compound(risk.frequency, risk.severity, risk.count * n) for risk, n in risks]))


def _as_factor(given: Any, number: int) -> Compound:
    try:
        return given if isinstance(given, Compound) else Policy(1, given)
    except InputError as error:
        raise InputError(f"the factor of row {number} must be a Policy, a Compound or a law: {error}") from None


def _expansion(own: OwnFactors, order: int) -> GeneratingFunction:
    pairings = own.pairings
    if all(pairing.a == pairings[0].a for pairing in pairings):
        return with_common_factor(
            lambda k: powers((pairings[0].a, k)),
            lambda j: Sum(weighted(pairing.count, [powers((pairing.x, j))]) for pairing in pairings),
            own.size,
            order,
        )
    if order:
        advice = "use one factor for all, or a named method with factors='individual'"
        limits.require_at_most(len(pairings), _MOST_KINDS, "the number of different risks and factors", advice)
    return Sum(_term(pairings, k) for k in range(order + 1))


def _term(pairings: Sequence[Pairing], k: int) -> GeneratingFunction:
    """The coefficient of t^k in the product of (a + t (x - a))^count, which must have k factors or more."""
    if k == 0:
        return powers(*((pairing.a, pairing.count) for pairing in pairings))
    if len(pairings) == 1:
        x, a, count = pairings[0].x, pairings[0].a, pairings[0].count
        gap = Sum([powers((x, 1)), weighted(-1, [powers((a, 1))])])
        return weighted(math.comb(count, k), [powers((a, count - k)), *[gap] * k])
    left, right = pairings[: len(pairings) // 2], pairings[len(pairings) // 2 :]
    on_left, on_right = (sum(pairing.count for pairing in half) for half in (left, right))
    shares = range(max(0, k - on_right), min(k, on_left) + 1)
    return Sum(Product([_term(left, j), _term(right, k - j)]) for j in shares)
