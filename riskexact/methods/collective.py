"""The compound Poisson, binomial and negative binomial approximations, with Pitts's corrections.

Policies and binomial rows are approximated. Rows with any other counting law stay exact. Equation numbers are
those of Pitts (2004), and m counts the policies that can claim a positive amount.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import Number, Scalar, to_fraction
from riskexact.distribution.compounding import other_leaves, portfolio_pgf
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import GeneratingFunction, Product, Sum
from riskexact.errors import InputError
from riskexact.methods.classical import odds
from riskexact.methods.cohort import Cohort, Rate
from riskexact.methods.corrections import (
    checked_correction,
    checked_factors,
    with_common_factor,
    with_individual_factors,
)
from riskexact.methods.factors import BinomialFactors, Factors, GeometricFactors, PoissonFactors
from riskexact.methods.per_row import one_for_each_row
from riskexact.methods.recipe import with_recipe
from riskexact.model.checks import nonnegative
from riskexact.model.frequency import Binomial
from riskexact.model.grouping import Grouping, PolicyGroup, group_rows
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import LatticeSeverity, Severity


def same_mean(q: Element) -> Element:
    return q


def same_chance_of_no_claim(q: Element) -> Element:
    return -generic.log(1 - q)


RATES: dict[str, Rate] = {"poisson": same_mean, "poisson-odds": odds, "poisson-log": same_chance_of_no_claim}
_SPELLINGS = {
    "q": "poisson",
    "q/p": "poisson-odds",
    "odds": "poisson-odds",
    "-logp": "poisson-log",
    "-log(p)": "poisson-log",
    "log": "poisson-log",
}


@with_recipe
def poisson(
    book: Portfolio,
    order: int = 0,
    *,
    rates: str | Iterable[Number] | Callable[[Any], Number] = "q",
    factors: str = "common",
    engine: str = "auto",
) -> Distribution:
    """The compound Poisson approximation, log F = sum_i rate_i (G_i - 1), corrected to order 0, 1 or 2. Eq. 1.1.

    `rates` is "q", "q/p" (or "odds"), "-log p" (or "log"), a function of q, or a list with the rate of one
    policy of each row. The corrections use one `factors="common"` to all policies (eq. 3.4), or an "individual"
    one for each (eq. 3.1), which is more accurate.
    """
    book = as_portfolio(book)
    grouping = group_rows(book)
    if not isinstance(rates, str):
        name, cohorts = "poisson-custom", _with_own_rates(book, rates)
    elif name := _SPELLINGS.get(rates.replace(" ", "").lower(), ""):
        cohorts = [Cohort(group, RATES[name]) for group in grouping.policies]
        if name != "poisson" and any(1 in c.group.qs and c.claim is c.group.severity for c in cohorts):
            raise InputError(f"the {name} approximation needs q < 1, but a policy has q = 1")
    else:
        raise InputError(f"rates must be 'q', 'q/p', '-log p', a function of q or a list, not {rates!r}")
    return _approximate(book, grouping, name, PoissonFactors(cohorts, _is_common(factors)), order, engine)


@with_recipe
def binomial(book: Portfolio, order: int = 0, *, factors: str = "common", engine: str = "auto") -> Distribution:
    """The compound binomial approximation, F = (1 - p + p G)^m, with the mean p of the q. Eq. 1.2.

    Order 1 is the same as order 0 (section 3.2). With `factors="individual"` each policy's factor is the policy
    itself, and the result is the exact distribution.
    """
    return _with_same_mean(as_portfolio(book), BinomialFactors, order, factors, engine)


@with_recipe
def negative_binomial(
    book: Portfolio, order: int = 0, *, factors: str = "common", engine: str = "auto"
) -> Distribution:
    """The compound negative binomial approximation, F = (1 + p - p G)^-m, corrected to order 0, 1 or 2. Eq. 1.3.

    With `factors="individual"` it starts from the product of the laws 1 / (1 + q_i - q_i G_i) instead.
    """
    return _with_same_mean(as_portfolio(book), GeometricFactors, order, factors, engine)


def _is_common(factors: str) -> bool:
    return checked_factors(factors) == "common"


def _with_same_mean(book: Portfolio, kind: type[Factors], order: int, factors: str, engine: str) -> Distribution:
    grouping = group_rows(book)
    chosen = kind([Cohort(group, same_mean) for group in grouping.policies], _is_common(factors))
    return _approximate(book, grouping, kind.family, chosen, order, engine)


def _approximate(
    book: Portfolio, grouping: Grouping, name: str, factors: Factors, order: int, engine: str
) -> Distribution:
    order = checked_correction(order)
    if factors.is_exact(order):
        function = portfolio_pgf(grouping)
    else:
        function = Product([_expansion(factors, order), *other_leaves(grouping)])
    return distribution_of(function, Origin(book, name, order, factors), engine)


def _expansion(factors: Factors, order: int) -> GeneratingFunction:
    if factors.is_common:
        # The binomial's factor is the mean of the policies, so its first correction vanishes.
        order = 0 if order == 1 and isinstance(factors, BinomialFactors) else order
        return with_common_factor(factors.common_power, factors.policy_sum, factors.size, order)
    product = Product(map(factors.individual_product, factors.cohorts))
    return with_individual_factors(
        product, lambda j: Sum(factors.ratio_sum(cohort, j) for cohort in factors.cohorts), factors.size, order
    )


def _with_own_rates(book: Portfolio, rates: Any) -> list[Cohort]:
    if isinstance(rates, Mapping) or not (callable(rates) or isinstance(rates, Iterable)):
        raise InputError(f"rates must be a name, a function of q or a list, not {type(rates).__name__}")
    given = [None] * len(book) if callable(rates) else one_for_each_row(book, rates, "rates")
    counts: dict[Severity, dict[tuple[Scalar, Scalar], int]] = {}
    for number, (row, value) in enumerate(zip(book, given, strict=True), 1):
        law = row.frequency
        if not isinstance(law, Binomial):
            if value is not None:
                raise InputError(f"row {number} is not made of policies and stays exact, so its rate must be None")
            continue
        q = to_fraction(law.q) if isinstance(law.q, fmpq) else law.q
        rate = nonnegative(rates(q) if callable(rates) else value, f"the rate of row {number}")
        can_pay = not isinstance(row.severity, LatticeSeverity) or row.severity.largest != 0
        if row.count and law.trials and can_pay and (law.q != 0 or rate != 0):
            alike = counts.setdefault(row.severity, {})
            alike[law.q, rate] = alike.get((law.q, rate), 0) + row.count * law.trials
    return [
        Cohort(PolicyGroup(severity, tuple(q for q, _ in alike), tuple(alike.values())), [rate for _, rate in alike])
        for severity, alike in counts.items()
    ]
