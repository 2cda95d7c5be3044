"""The product of policies' generating functions, as integers over one denominator."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul, sub

from flint import fmpq_poly, fmpz, fmpz_poly

from riskexact import limits
from riskexact.arithmetic.rings import RATIONALS
from riskexact.distribution.engines.engine import product_tree
from riskexact.distribution.expansion import Expansion
from riskexact.distribution.generating import Trials, policy_pgf
from riskexact.progress import track

Factors = Sequence[tuple[fmpz_poly, int]]

# The recurrence takes this many short multiplications for each coefficient; about there the product tree catches up.
_LONGEST_RECURRENCE = 150


@dataclass(frozen=True)
class IntegerProduct:
    numerators: list[fmpz]
    denominator: fmpz
    radical: fmpz
    """A short number that every prime factor of the denominator divides."""

    def lowest_terms(self, numerator: fmpz) -> tuple[int, int]:
        """numerator / denominator, reduced. Knowing the primes saves a long gcd, which would be most of the work."""
        if numerator == 0:
            return 0, 1
        top, bottom = int(numerator), int(self.denominator)
        twos = min((top & -top).bit_length(), (bottom & -bottom).bit_length()) - 1
        top, bottom = top >> twos, bottom >> twos
        # Every prime that still divides both divides `common`.
        common = math.gcd(top, int(self.radical))
        while (common := math.gcd(common, bottom)) > 1:
            top, bottom = top // common, bottom // common
            common = math.gcd(common * common, top)
        return top, bottom


def integer_product(expansion: Expansion, leaves: Sequence[Trials]) -> IntegerProduct:
    length = expansion.length
    policies = _policies(expansion, leaves)
    factors = [(policy.numer(), count) for policy, count in policies]
    order = sum(base.degree() for base, _ in factors)
    if 0 < order <= min(_LONGEST_RECURRENCE, length // 4) and all(base[0] for base, _ in factors):
        numerators = _by_recurrence(factors, length)
    else:
        numerators = _by_product_tree(factors, length)
    denominators = [(policy.denom(), count) for policy, count in policies if policy.denom() != 1]
    denominator = product_tree([fmpz(1), *(base**count for base, count in denominators)], mul)
    return IntegerProduct(numerators, denominator, reduce(fmpz.lcm, (base for base, _ in denominators), fmpz(1)))


def _policies(expansion: Expansion, leaves: Sequence[Trials]) -> list[tuple[fmpq_poly, int]]:
    policies: list[tuple[fmpq_poly, int]] = []
    bits = 0.0
    for leaf in leaves:
        atoms = expansion.atoms(leaf.lattice_severity)
        g = fmpq_poly([atoms.get(k, 0) for k in range(max(atoms, default=0) + 1)])
        for q, count in zip(leaf.group.qs, leaf.group.counts, strict=True):
            policies.append((policy_pgf(RATIONALS(q), g), count))
            bits += min(count, 1 << 64) * math.log2(int(policies[-1][0].denom()))
            size = expansion.length * bits
            limits.require_memory(size, "the exact result", "ask for fewer values, or for digits instead")
    return policies


def _by_product_tree(factors: Factors, length: int) -> list[fmpz]:
    def power(base: fmpz_poly, count: int) -> fmpz_poly:
        # A count too large for FLINT passes the size check only for u^k or 0, where `length` factors give the same.
        return base.pow_trunc(count if base[0] else min(count, length), length)

    return product_tree([power(*factor) for factor in factors], lambda a, b: a.mul_low(b, length)).coeffs()


def _by_recurrence(factors: Factors, length: int) -> list[fmpz]:
    """P = prod A^n has P'/P = N/D with D = prod A, so s D(0) P(s) = sum_{j>=1} (N(j-1) - (s-j) D(j)) P(s-j)."""
    above, below = fmpz_poly([]), fmpz_poly([1])
    for base, count in factors:
        above, below = above * base + below * base.derivative() * count, below * base
    lags = range(1, below.degree() + 1)
    slopes, weights = [below[j] for j in lags], [above[j - 1] + j * below[j] for j in lags]
    values = [product_tree([base[0] ** count for base, count in factors], mul)]
    recent = deque(values, len(lags))
    for s in track(range(1, length), "Exact values"):
        weights = list(map(sub, weights, slopes))
        values.append(sum(map(mul, weights, recent), fmpz(0)) // (below[0] * s))
        recent.appendleft(values[-1])
    return values
