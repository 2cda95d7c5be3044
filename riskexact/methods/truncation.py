"""Approximations that cut off the series of log(p + q g), and how one is applied to a whole portfolio."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number, integer
from riskexact.distribution.compounding import other_leaves
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import ExpOfPolynomial, Leaf, Product, constant, raised
from riskexact.distribution.power_sums import power_sums
from riskexact.errors import InputError
from riskexact.model.grouping import PolicyGroup, group_rows
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import LatticeSeverity, Severity


@dataclass(frozen=True)
class Truncation:
    """log(p + q g) = log start(q) + sum over k >= 1 of (-1)^(k+1) ratio(q)^k shape(g, k) / k, cut at k = order.

    The three functions are generic in their number type, so the same definition is computed with and reasoned
    about. `shape` is a polynomial in g of degree k. With no `start`, it is 1.
    """

    name: str
    ratio: Callable[[Element], Element]
    shape: Callable[[Element, Element], Element]
    start: Callable[[Element], Element] | None = None

    def term(self, ratio_power: Element, g: Element, k: Element) -> Element:
        return self.shape(g, k) * ratio_power * (-1) ** (k + 1) / k

    def log_pgf(self, q: Element, g: Element, order: Element) -> Element:
        """One policy's sum of h(x) u^x. The order may be a sympy symbol, or infinite."""
        series = generic.summation(lambda k: self.term(self.ratio(q) ** k, g, k), 1, order)
        return series if self.start is None else series + generic.log(self.start(q))

    def approximate(self, book: Portfolio, order: Number, engine: str) -> Distribution:
        """Policies and binomial rows are approximated. Rows with any other counting law stay exact."""
        book, cut = as_portfolio(book), checked_order(order)
        grouping = group_rows(book)
        leaves = [leaf for group in grouping.policies for leaf in self.leaves(group, cut)]
        return distribution_of(Product([*leaves, *other_leaves(grouping)]), Origin(book, self.name, cut, self), engine)

    def leaves(self, group: PolicyGroup[Severity], order: int) -> list[Leaf]:
        """The sum of `log_pgf` over a group, which depends on its q only through power sums of the ratio."""
        self._require_defined(group)

        def coefficients(ring: Ring) -> list[Element]:
            ratios = [self.ratio(q) for q in group.positive_claims(ring)]
            totals = [ring(0)] * (order + 1)
            for k, power_sum in enumerate(power_sums(ring, ratios, group.counts, order), 1):
                for j, c in enumerate(self.term(1, fmpq_poly([0, 1]), k).coeffs()):
                    if c:
                        totals[j] += ring(c) * power_sum
            return totals

        def start(ring: Ring) -> Element:
            assert self.start is not None
            return ring.product(map(raised, map(self.start, group.positive_claims(ring)), group.counts))

        polynomial = CountPolynomial(range(order + 1), coefficients)
        exponential = ExpOfPolynomial(positive_part(group.severity), polynomial, nonnegative=order == 1)
        return [exponential] if self.start is None else [exponential, constant(start, positive=True)]

    def _require_defined(self, group: PolicyGroup[Severity]) -> None:
        one = fmpq(1)
        if one in group.qs and positive_part(group.severity) is group.severity:
            try:
                self.ratio(one)
            except ZeroDivisionError:
                raise InputError(f"the {self.name} approximation needs q < 1, but a policy has q = 1") from None


def positive_part(severity: Severity) -> Severity:
    """The papers' severities have no mass at 0. `PolicyGroup.positive_claims` gives the q that go with this."""
    return severity.given_positive() if isinstance(severity, LatticeSeverity) else severity


def checked_order(order: Number, least: int = 1) -> int:
    cut = integer(order, "the order", least=least)
    limits.require_at_most(cut, limits.ORDER, "the order", "use the exact method")
    return cut
