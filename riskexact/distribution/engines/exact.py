"""The exact engine: integers over one denominator, rational series, or sympy expressions for a model with symbols."""

import math
from collections.abc import Sequence

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.distribution.engines.engine import Engine, Prefix
from riskexact.distribution.engines.integer_product import IntegerProduct, integer_product
from riskexact.distribution.expansion import Expansion
from riskexact.distribution.generating import Product, Trials
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError
from riskexact.series.power_series import PowerSeries


class ExactEngine(Engine):
    name = "exact"
    _prefix: Prefix | None = None
    _product: IntegerProduct | None = None
    """Where there is one, the prefix holds its numerators, which add up without a gcd."""

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        if self._prefix is None or len(self._prefix.pmf) <= max(points):
            pmf, self._product = self._expand(ring, max(points) + 1)
            self._prefix = Prefix(pmf, is_whole=False)
        if (product := self._product) is None:
            return self._prefix.values(ring, quantity, points, self.totals)

        def scaled_totals(exact: Ring, k: int) -> Element:
            return self.totals(exact, k) * product.denominator

        try:
            return [_divided(ring, x, product) for x in self._prefix.values(RATIONALS, quantity, points, scaled_totals)]
        except NotExactError:
            # The mean has a symbol that the first coefficients lack.
            scaled = self._prefix.pmf * fmpq(1, product.denominator)
            return Prefix(scaled, is_whole=False).values(ring, quantity, points, self.totals)

    def cost(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> float:
        """Never the cheapest way to digits: it runs when forced, or to settle what balls cannot."""
        return math.inf

    def _expand(self, ring: Ring, length: int) -> tuple[PowerSeries, IntegerProduct | None]:
        function = self.function
        if self.span.last is None:
            # With no last point, the coefficients grow by a bit or more with each claim.
            largest = max(leaf.lattice_severity.largest or 0 for leaf in function.leaves()) / function.step
            bits = length * (length // max(1, int(largest)))
            limits.require_memory(bits // 2, "the exact result", "ask for fewer values, or for digits instead")
        expansion = Expansion(RATIONALS, function.step, length, _multiply_trials)
        trials = [part for part in function.parts if isinstance(part, Trials)] if isinstance(function, Product) else []
        try:
            if not trials or len(trials) < len(list(function.leaves())):
                return expansion.series(function), None
            product = integer_product(expansion, trials)
            return PowerSeries.of(RATIONALS, map(fmpq, product.numerators), length), product
        except NotExactError:
            if ring == RATIONALS:
                raise
        return Expansion(EXPRESSIONS, function.step, length).series(function), None


def _multiply_trials(expansion: Expansion, leaves: Sequence[Trials]) -> PowerSeries:
    product = integer_product(expansion, leaves)
    return PowerSeries.of(RATIONALS, (fmpq(c, product.denominator) for c in product.numerators), expansion.length)


def _divided(ring: Ring, numerator: fmpq, product: IntegerProduct) -> Element:
    if ring != EXPRESSIONS or numerator.q != 1:
        return ring(numerator / product.denominator) if ring.is_exact else ring(numerator) / ring(product.denominator)
    import sympy

    return sympy.Rational.from_coprime_ints(*product.lowest_terms(numerator.p))
