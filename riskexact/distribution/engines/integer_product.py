"""The product of policies' generating functions, as integers over one denominator."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import add, mul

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
    _levels: dict[int, tuple[fmpz, fmpz]] = field(default_factory=dict)
    _reduced: dict[tuple[int, int], int] = field(default_factory=dict)

    def lowest_terms(self, numerator: fmpz) -> tuple[int, int]:
        """numerator / denominator, reduced. Knowing the primes saves a long gcd, which would be most of the work."""
        if numerator == 0:
            return 0, 1
        # The gcd with a power of the radical is whole once one more factor of the radical would add nothing to it.
        level = 0
        while (caps := self._caps(level))[0] % (common := numerator.gcd(caps[1])):
            level += 1
        top = int(numerator // common)
        twos = min((top ^ (top - 1)).bit_length() - 1, self._twos)
        if (key := (int(common), twos)) not in self._reduced:
            self._reduced[key] = int(self.denominator // common) >> twos
        return top >> twos, self._reduced[key]

    def _caps(self, level: int) -> tuple[fmpz, fmpz]:
        """A power of the radical's odd part, and the denominator's gcd with the next power. Each level squares it."""
        if level not in self._levels:
            odd = (radical := int(self.radical)) // (radical & -radical)
            power = fmpz(odd) ** (max(1, 62 // odd.bit_length() - 1) << level)
            self._levels[level] = power, self.denominator.gcd(power * odd)
        return self._levels[level]

    @cached_property
    def _twos(self) -> int:
        return ((whole := int(self.denominator)) & -whole).bit_length() - 1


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
    """P = prod A^n has u P' = sum n (u A') (P / A), and each quotient P / A has whole coefficients.

    Factors in the same power of u are taken together: that saves divisions, and their product is still sparse.
    """
    by_stride: dict[int, tuple[fmpz_poly, fmpz_poly]] = {}
    for base, count in factors:
        stride = math.gcd(*(k for k, c in enumerate(base.coeffs()) if c))
        above, below = by_stride.get(stride, (fmpz_poly([]), fmpz_poly([1])))
        by_stride[stride] = above * base + below * base.derivative().left_shift(1) * count, below * base
    values = [product_tree([base[0] ** count for base, count in factors], mul)]
    quotients = [_Quotient(stride, *pair) for stride, pair in by_stride.items() if stride]
    for s in track(range(1, length), "Exact values"):
        values.append(reduce(add, [quotient.next_term(values[-1]) for quotient in quotients]) // s)
    return values


class _Quotient:
    """Streams the coefficients of above * (P / below), for polynomials in u^stride of which `above` starts with 0."""

    def __init__(self, stride: int, above: fmpz_poly, below: fmpz_poly) -> None:
        self._first, *rest = below.coeffs()[::stride]
        self._below, self._above = [-c for c in rest], above.coeffs()[stride::stride]
        # The latest coefficients of P / below, newest first, for each residue of the index.
        self._recent = deque(deque([fmpz(0)], len(rest)) for _ in range(stride))

    def next_term(self, value: fmpz) -> fmpz:
        """Given P(s - 1), the coefficient at s."""
        recent = self._recent[0]
        recent.appendleft(sum(map(mul, self._below, recent), value) // self._first)
        self._recent.rotate(-1)
        term: fmpz = reduce(add, map(mul, self._above, self._recent[0]))
        return term
