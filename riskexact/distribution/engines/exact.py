"""The exact engine: integer polynomials, or sympy expressions where the model has symbols."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.distribution.engines.engine import Engine, Prefix, product_tree
from riskexact.distribution.expansion import Expansion
from riskexact.distribution.generating import Trials, policy_pgf
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError
from riskexact.series.power_series import PowerSeries


class ExactEngine(Engine):
    name = "exact"
    _prefix: Prefix | None = None

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        length = max(points) + 1
        prefix = self._prefix
        if prefix is None or len(prefix.pmf) < length:
            prefix = self._prefix = Prefix(self._expand(ring, length), is_whole=False)
        return prefix.values(ring, quantity, points, self.totals)

    def cost(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> float:
        """Never the cheapest way to digits: it runs when forced, or to settle what balls cannot."""
        return math.inf

    def _expand(self, ring: Ring, length: int) -> PowerSeries:
        step = self.function.step
        try:
            return Expansion(RATIONALS, step, length, _multiply_trials).series(self.function)
        except NotExactError:
            if ring == RATIONALS:
                raise
        return Expansion(EXPRESSIONS, step, length).series(self.function)


def _multiply_trials(expansion: Expansion, leaves: Sequence[Trials]) -> PowerSeries:
    """Each policy's polynomial is an integer one over a denominator, so the whole product is too."""
    length = expansion.length
    policies: list[tuple[fmpq_poly, int]] = []
    bits = 0.0
    for leaf in leaves:
        atoms = expansion.atoms(leaf.lattice_severity)
        g = fmpq_poly([atoms.get(k, 0) for k in range(max(atoms, default=0) + 1)])
        for q, count in zip(leaf.group.qs, leaf.group.counts, strict=True):
            policies.append((policy_pgf(RATIONALS(q), g), count))
            bits += min(count, 1 << 64) * math.log2(int(policies[-1][0].denom()))
            limits.require_memory(length * bits, "the exact result", "ask for fewer values, or for digits instead")

    def multiply(a: fmpz_poly, b: fmpz_poly) -> fmpz_poly:
        return a.mul_low(b, length)

    numerator = product_tree([_power(policy.numer(), count, length) for policy, count in policies], multiply)
    denominator = product_tree([fmpz(1), *(p.denom() ** n for p, n in policies if p.denom() != 1)], fmpz.__mul__)
    return PowerSeries.of(RATIONALS, (fmpq(c, denominator) for c in numerator.coeffs()), length)


def _power(base: fmpz_poly, times: int, length: int) -> fmpz_poly:
    # Only u^k or 0 reaches here with a count too large for FLINT, and then `length` factors give the same 0.
    return base.pow_trunc(times if base.height_bits() > 1 or base[0] else min(times, length), length)
