"""The moments of a rounded law with no limit, which are infinite sums.

Write h for the unit and U_n(x) = E[(X - x)^n; X > x] / n!, so that U_0 is the sf and U_n' = -U_(n-1). Summation
by parts gives, for the rounded amount R and the rule's offset c,

    E[(R/h)^k] = sum_{j>=1} (j^k - (j-1)^k) U_0((j - c) h), or, if R is split,
    E[(R/h)^k] = U_1(0)/h + sum_{j>=1} ((j+1)^k - 2 j^k + (j-1)^k) U_1(j h)/h.
"""

import math
from dataclasses import dataclass

from flint import arb, fmpq, fmpq_poly

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.errors import NotExactError
from riskexact.model.laws import Exponential, Law
from riskexact.model.rounding_rule import Rule
from riskexact.progress import track
from riskexact.series.power_series import PowerSeries

# Each costs a special function: about a minute in all.
MOST_CELLS = 1_000_000
_GUARD_BITS = 32


def unlimited_moment(ring: Ring, law: Law, unit: fmpq, rule: Rule, k: int) -> Element:
    """E[R^k] for k >= 1. It is finite exactly when E[X^k] is, as |R - X| <= h."""
    law.moment(Balls(64), k)
    j = fmpq_poly([0, 1])
    is_split = rule is Rule.SPLIT
    weight = (j + 1) ** k - 2 * j**k + (j - 1) ** k if is_split else j**k - (j - 1) ** k
    series = _Series(law, unit, rule.offset, int(is_split), weight)
    if isinstance(law, Exponential):
        total = series.geometric_sum(ring, generic.exp(ring(-unit / law.mean)))
    elif isinstance(ring, Balls):
        with (finer := Balls(ring.bits + _GUARD_BITS)).active():
            total = series.enclosed_sum(finer, ring.bits)
    else:
        raise NotExactError(f"the moments of '{law}' on a lattice have no closed form, unless it has a limit")
    return (total + (law.moment(ring, 1) / ring(unit) if is_split else 0)) * ring(unit**k)


@dataclass(frozen=True)
class _Series:
    """The sum over j >= 1 of g(j) = weight(j) V(j), where V(t) = U_depth((t - offset) h) / h^depth.

    Around any j >= 1 the weight has no negative Taylor coefficient.
    """

    law: Law
    unit: fmpq
    offset: fmpq
    depth: int
    weight: fmpq_poly

    def geometric_sum(self, ring: Ring, ratio: Element) -> Element:
        """Where V(j+1) = z V(j), Newton's series gives V(1) sum_i (Delta^i weight)(1) z^i / (1-z)^(i+1)."""
        total, difference = ring(0), self.weight
        for i in range(self.weight.degree() + 1):
            total += ring(difference(1)) * generic.power(ratio, i) / generic.power(1 - ratio, i + 1)
            difference = _shifted(difference, 1) - difference
        return total * self._excess(ring, self.depth, 1)

    def enclosed_sum(self, ring: Balls, bits: int) -> arb:
        """Add terms until the rest is negligible, or smooth enough for the Euler-Maclaurin formula."""
        # The remainder falls like exp(-2 pi radius), which leaves room for a steepness of 3 a unit.
        radius = bits // 4
        total, start, stop = arb(0), 1, max(2, radius // 8)
        while True:
            what = f"the number of terms in a moment of '{self.law}'"
            limits.require_at_most(stop, MOST_CELLS, what, "take a larger unit")
            total += ring.sum(self._term(ring, j) for j in track(range(start, stop), "Summing a moment"))
            # The weight rises and V falls, so each later term is below an integral over the step before it.
            rest = self._term(ring, stop) + self._integral(ring, stop, shift=1)
            negligible = total * arb(2) ** -bits
            if rest < negligible:
                return arb(total + arb(0, rest.abs_upper()))
            error = self._remainder(ring, stop, radius) if stop > 3 * radius // 2 else arb.pos_inf()
            if error < negligible + rest * arb(2) ** -bits:
                return arb(total + self._euler_maclaurin(ring, stop, 3 * radius) + arb(0, error.abs_upper()))
            start, stop = stop, 2 * stop

    def _euler_maclaurin(self, ring: Balls, start: int, terms: int) -> arb:
        """With N = start: int_N^oo g + g(N)/2 - sum_{m=1..terms} B_2m g^(2m-1)(N) / (2m)!."""
        length = 2 * terms
        amount = PowerSeries.of(ring, [ring(self._amount(start)), ring(self.unit)], length)
        density = generic.exp(self.law.log_density(ring, amount))
        taylor = [density.element(i) * self.unit for i in range(length)]
        for n in range(self.depth + 1):
            taylor = [self._excess(ring, n, start), *(-c / (i + 1) for i, c in enumerate(taylor[:-1]))]
        weight = PowerSeries.of(ring, [ring(c) for c in _shifted(self.weight, start).coeffs()], length)
        g = weight * PowerSeries.of(ring, taylor, length)
        corrections = (arb.bernoulli(2 * m) * g.element(2 * m - 1) / (2 * m) for m in range(1, terms + 1))
        return arb(self._integral(ring, start, shift=0) + g.element(0) / 2 - ring.sum(corrections))

    def _remainder(self, ring: Balls, start: int, radius: int) -> arb:
        """A bound on the error of 3 r terms, where r = radius: |B_6r| / (6r)! times the integral of |g^(6r)|.

        Within r of a real t >= start the density, and so V, is at most exp(r h steepness) times its value at
        t, and the weight is at most weight(t + r). Cauchy's estimate then bounds the derivative.
        """
        growth = (self.law.steepness(ring, self._amount(start - radius)) * (radius * self.unit)).exp()
        decay = abs(arb.bernoulli(6 * radius)) / arb(radius) ** (6 * radius)
        return arb(decay * growth * self._integral(ring, start, shift=radius))

    def _integral(self, ring: Balls, start: int, shift: int) -> arb:
        """int_start^oo weight(t + shift) V(t) dt, as int_0^oo s^i U_n(x + s) ds = i! U_(n+i+1)(x)."""
        coefficients = enumerate(_shifted(self.weight, start + shift).coeffs())
        return arb(
            ring.sum(c * math.factorial(i) * self._excess(ring, self.depth + i + 1, start) for i, c in coefficients)
        )

    def _term(self, ring: Balls, j: int) -> arb:
        return arb(self._excess(ring, self.depth, j) * self.weight(j))

    def _excess(self, ring: Ring, n: int, j: int) -> Element:
        """U_n / h^n at the j-th amount."""
        x = self._amount(j)
        tails = (self.law.partial_moments(ring, i, [x, None])[0] for i in range(n + 1))
        total = ring.sum(ring(math.comb(n, i) * (-x) ** (n - i)) * tail for i, tail in enumerate(tails))
        return total / ring(math.factorial(n) * self.unit**n)

    def _amount(self, j: int) -> fmpq:
        return (j - self.offset) * self.unit


def _shifted(polynomial: fmpq_poly, by: int) -> fmpq_poly:
    return polynomial(fmpq_poly([by, 1]))
