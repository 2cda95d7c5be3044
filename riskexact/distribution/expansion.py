"""The first coefficients of a lattice generating function, or of its log, as a power series over any ring."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.generating import (
    ExpOfPolynomial,
    GeneratingFunction,
    Leaf,
    PowerOfPolynomial,
    Product,
    Sum,
    Trials,
    policy_pgf,
    raised,
)
from riskexact.model.severity import LatticeSeverity
from riskexact.progress import track
from riskexact.series.power_series import PowerSeries, require_length

# Beyond this many terms Newton's method is the quicker, although it costs balls many of their digits.
LONGEST_RECURRENCE = 50


class Expansion:
    """Expands in powers of u, which stands for `step` of money. `multiply_trials` is an engine's faster way."""

    def __init__(
        self,
        ring: Ring,
        step: fmpq,
        length: int,
        multiply_trials: Callable[["Expansion", Sequence[Trials]], PowerSeries] | None = None,
    ) -> None:
        require_length(ring, length)
        self.ring, self.step, self.length = ring, step, length
        self._multiply_trials = multiply_trials or Expansion._multiply_plainly

    def series(self, function: GeneratingFunction) -> PowerSeries:
        if isinstance(function, Sum):
            return reduce(add, map(self.series, track(function.parts, "Adding terms")))
        parts = function.parts if isinstance(function, Product) else [function]
        factors = [self.series(part) for part in parts if isinstance(part, Sum)]
        for part in parts:
            if isinstance(part, PowerOfPolynomial):
                factors.append(self._power(part))
            elif isinstance(part, Leaf) and not isinstance(part, Trials | ExpOfPolynomial):
                factors.append(self._multiply_plainly([part]))
        if trials := [part for part in parts if isinstance(part, Trials)]:
            factors.append(self._multiply_trials(self, trials))
        if exponents := [self._polynomial(part) for part in parts if isinstance(part, ExpOfPolynomial)]:
            factors.append(reduce(add, exponents).exp())
        return reduce(mul, factors)

    def log_series(self, function: GeneratingFunction) -> PowerSeries:
        """The coefficients t(x) or h(x) of Dhaene and De Pril (1994), eqs. 2 and 14."""
        if isinstance(function, Product):
            return reduce(add, map(self.log_series, function.parts))
        if isinstance(function, ExpOfPolynomial):
            return self._polynomial(function)
        if isinstance(function, PowerOfPolynomial):
            return self._polynomial(function).log() * function.exponent
        if isinstance(function, Trials):
            g = self.severity_series(function.lattice_severity)
            pairs = zip(function.group.qs, function.group.counts, strict=True)
            total: PowerSeries = reduce(add, (policy_pgf(self.ring(q), g).log() * count for q, count in pairs))
            return total
        return self.series(function).log()

    def atoms(self, severity: LatticeSeverity) -> dict[int, Element]:
        """The probability at each power of u within the length."""
        reach = self.step * (self.length - 1)
        return {int((amount / self.step).p): mass for amount, mass in severity.atoms(self.ring, reach)}

    def severity_series(self, severity: LatticeSeverity) -> PowerSeries:
        return PowerSeries.sparse(self.ring, self.atoms(severity), self.length)

    def _polynomial(self, leaf: ExpOfPolynomial | PowerOfPolynomial) -> PowerSeries:
        severity, terms = leaf.lattice_severity, leaf.polynomial.terms(self.ring)
        if severity.smallest != severity.largest:
            series: PowerSeries = leaf.polynomial.at(self.ring, self.severity_series(severity))
            return series
        amount = int((severity.smallest / self.step).p)
        placed = {k * amount: c for k, c in terms} if amount else {0: self.ring.sum(c for _, c in terms)}
        return PowerSeries.sparse(self.ring, placed, self.length)

    def _power(self, leaf: PowerOfPolynomial) -> PowerSeries:
        base, exponent = self._polynomial(leaf), leaf.exponent
        if exponent < 0 and isinstance(self.ring, Balls):
            terms = [(x, c) for x, c in enumerate(base.body) if x and not c.is_zero()]
            if len(terms) <= LONGEST_RECURRENCE:
                return PowerSeries.of(self.ring, _negative_power(base[0], terms, exponent, self.length), self.length)
        power: PowerSeries = raised(base, exponent)
        return power

    def _multiply_plainly(self, leaves: Sequence[Leaf]) -> PowerSeries:
        series: PowerSeries = reduce(mul, (x.at(self.ring, self.severity_series(x.lattice_severity)) for x in leaves))
        return series


def _negative_power(start: arb, terms: Sequence[tuple[int, arb]], exponent: fmpq, length: int) -> list[arb]:
    """f = c^e has s c(0) f(s) = sum_{x>=1} (e x - (s - x)) c(x) f(s-x). For c = a - b g no term is negative."""
    f = [start**exponent]
    weighted = [(x, c / start, arb((exponent + 1) * x)) for x, c in terms]
    for s in track(range(1, length), "Negative binomial recursion"):
        f.append(sum(((lag - s) * c * f[s - x] for x, c, lag in weighted if x <= s), arb(0)) / s)
    return f
