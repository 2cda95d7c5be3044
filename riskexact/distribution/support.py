"""Where a lattice generating function can have mass, in steps of the lattice.

For a nonnegative function the answers are exact. For a signed one they err on the side of "possibly nonzero".
A set of points is the bits of an int.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from math import gcd
from operator import or_

from flint import fmpq

from riskexact.distribution.generating import (
    ExpOfPolynomial,
    GeneratingFunction,
    Leaf,
    PowerOfPolynomial,
    Product,
    Trials,
)
from riskexact.model.severity import FiniteSeverity

_LONGEST_SET = 1 << 30
_LARGEST_MODULUS = 1 << 16


@dataclass(frozen=True)
class Span:
    """The first and last points of the support; `last` is None if there is no last."""

    first: int
    last: int | None

    def __mul__(self, other: "Span") -> "Span":
        last = None if self.last is None or other.last is None else self.last + other.last
        return Span(self.first + other.first, last)

    def __add__(self, other: "Span") -> "Span":
        last = None if self.last is None or other.last is None else max(self.last, other.last)
        return Span(min(self.first, other.first), last)


def span(function: GeneratingFunction) -> Span:
    def of_leaf(leaf: Leaf) -> Span:
        fewest, most = claim_range(leaf)
        smallest, largest = leaf.lattice_severity.smallest, leaf.lattice_severity.largest
        if most == 0 or largest == 0:
            return Span(0, 0)
        last = None if most is None or largest is None else most * _index(largest, function.step)
        return Span(fewest * _index(smallest, function.step), last)

    result: Span = function.fold(of_leaf)
    return result


def possible(function: GeneratingFunction, points: list[int], longest: int = _LONGEST_SET) -> list[bool]:
    """For each point within the span, whether it is a sum of amounts that can be claimed.

    A point that would need a set longer than `longest` counts as possible, unless a remainder rules it out.
    """
    last, longest = span(function).last, min(longest, _LONGEST_SET)
    # The top of a bounded support is the bottom of its mirror image, whose set is far shorter.
    mirrored = last is not None and _is_of_policies(function)
    above = {s: last - s for s in points if mirrored and last is not None and 2 * s > last}
    far = {s for s in points if above.get(s, s) >= longest}
    low = _members(function, [s for s in points if s not in above and s not in far])
    high = _members(function, [gap for s, gap in above.items() if s not in far], mirrored=True)
    for modulus in _moduli(function) if far else ():
        remainders = _members(function, [s % modulus for s in far], modulus=modulus)
        far = {s for s in far if s % modulus in remainders}
    return [s in far or (above[s] in high if s in above else s in low) for s in points]


def stride(function: GeneratingFunction) -> int:
    """A number of steps that divides every gap in the support of a product of policies; 1 for anything else."""
    found = 0
    for leaf in function.leaves() if _is_of_policies(function) else ():
        if (found := gcd(found, _leaf_stride(leaf, function.step))) == 1:
            break
    return found or 1


def is_symmetric(function: GeneratingFunction) -> bool:
    """Whether the mirror images of the policies' laws are those laws again, which makes the total's its own."""
    if not _is_of_policies(function):
        return False
    balance: Counter[frozenset[object]] = Counter()
    for leaf in function.leaves():
        if not isinstance(leaf, Trials) or not isinstance(severity := leaf.severity, FiniteSeverity):
            return False
        for q, count in zip(leaf.group.qs, leaf.group.counts, strict=True):
            masses = {fmpq(0): 1 - q} if q != 1 else {}
            masses |= {x: masses.get(x, 0) + q * mass for x, mass in severity.pairs}
            for end, sign in (min(masses), 1), (max(masses), -1):
                balance[frozenset((abs(x - end), mass) for x, mass in masses.items())] += sign * count
    return not any(balance.values())


def claim_range(leaf: Leaf) -> tuple[int, int | None]:
    """The fewest and the most claims, or powers of g, that a leaf has; None if there is no most."""
    if isinstance(leaf, Trials):
        return leaf.certain, leaf.size
    if not isinstance(leaf, ExpOfPolynomial | PowerOfPolynomial):
        return 0, None
    powers = leaf.polynomial.powers
    if isinstance(leaf, PowerOfPolynomial) and leaf.exponent >= 0:
        return powers[0] * int(leaf.exponent), powers[-1] * int(leaf.exponent)
    return 0, (None if powers[-1] else 0)


def _is_of_policies(function: GeneratingFunction) -> bool:
    return all(isinstance(part, Trials) for part in (function.parts if isinstance(function, Product) else [function]))


def _leaf_stride(leaf: Leaf, step: fmpq) -> int:
    """It divides every gap in the leaf's support, and is 0 if there is none."""
    severity = leaf.lattice_severity
    if isinstance(leaf, Trials) and isinstance(severity, FiniteSeverity) and leaf.certain == leaf.size:
        return gcd(*(_index(x - severity.smallest, step) for x in severity.amounts()))
    return _index(severity.step, step)


def _moduli(function: GeneratingFunction) -> Iterator[int]:
    """The strides that the most numerous risks have in common. The others may be too few to fill the gaps."""
    common = 0
    for leaf in sorted(function.distinct_leaves, key=lambda leaf: -leaf.size) if function.has_largest_amount else ():
        earlier, common = common, gcd(common, _leaf_stride(leaf, function.step))
        if common != earlier and 1 < common <= _LARGEST_MODULUS:
            yield common


def _members(function: GeneratingFunction, points: list[int], *, mirrored: bool = False, modulus: int = 0) -> set[int]:
    """Those of the points that are in the support, in its mirror image, or among its remainders by a modulus."""
    if not points:
        return set()
    length = modulus or max(points) + 1

    def points_of(indices: list[int]) -> _Points:
        kept = (k % length for k in indices if modulus or k < length)
        return _Points(reduce(or_, (1 << k for k in kept), 0), length, bool(modulus))

    def of_leaf(leaf: Leaf) -> _Points:
        reach = None if mirrored or modulus else function.step * length
        amounts = [_index(x, function.step) for x in leaf.lattice_severity.amounts(reach)]
        if isinstance(leaf, Trials):
            sure, optional = ([amounts[-1] - x if mirrored else x for x in xs] for xs in (amounts, [0, *amounts]))
            return points_of(sure) ** leaf.certain * points_of(optional) ** (leaf.size - leaf.certain)
        claim = points_of(amounts)
        if not isinstance(leaf, ExpOfPolynomial | PowerOfPolynomial):
            return (claim + points_of([0])) ** length
        once = reduce(_Points.__add__, (claim**k for k in leaf.polynomial.powers))
        if isinstance(leaf, PowerOfPolynomial) and leaf.exponent >= 0:
            return once ** int(leaf.exponent)
        return (once + points_of([0])) ** length

    flags = function.fold(of_leaf).bits.to_bytes(length // 8 + 1, "little")
    return {s for s in points if flags[s >> 3] >> (s & 7) & 1}


@dataclass(frozen=True)
class _Points:
    """A subset of 0..length-1. As with generating functions, a product is the set of sums, and a sum the union."""

    bits: int
    length: int
    wraps: bool
    """Whether a sum past the end is taken modulo the length, rather than dropped."""

    def __add__(self, other: "_Points") -> "_Points":
        return replace(self, bits=self.bits | other.bits)

    def __mul__(self, other: "_Points") -> "_Points":
        # Sums of many claims are a few long arithmetic runs, and a run is added by doubling.
        (stride, starts, ends), shifted = min(
            ((self._runs(), other.bits), (other._runs(), self.bits)), key=lambda choice: choice[0][1].bit_count()
        )
        total, mask = 0, (1 << (2 * self.length if self.wraps else self.length)) - 1
        for start, end in zip(_positions(starts), _positions(ends), strict=True):
            covered, run = 0, shifted
            while covered < end - start:
                jump = min(covered + stride, end - start - covered)
                run, covered = (run | run << jump) & mask, covered + jump
            total |= run << start
        if self.wraps:
            total, mask = total | total >> self.length, mask >> self.length
        return replace(self, bits=total & mask)

    def __pow__(self, times: int) -> "_Points":
        result = replace(self, bits=1)
        for bit in f"{times:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def _runs(self) -> tuple[int, int, int]:
        """A stride that divides every gap, and the first and last members of each run with that stride."""
        bits, stride = self.bits, 0
        first = _lowest(bits)
        strays = bits & (bits - 1)
        while strays:
            stride = gcd(stride, _lowest(strays) - first)
            comb, reach = 1 << first, stride
            while reach < bits.bit_length():
                comb, reach = comb | comb << reach, 2 * reach
            strays = bits & ~comb
        stride = stride or 1
        return stride, bits & ~(bits << stride), bits & ~(bits >> stride)


def _lowest(bits: int) -> int:
    return max(0, (bits & -bits).bit_length() - 1)


def _positions(bits: int) -> list[int]:
    data = bits.to_bytes(bits.bit_length() // 8 + 1, "little")
    return [8 * m.start() + k for m in re.finditer(rb"[^\0]", data) for k in range(8) if m[0][0] >> k & 1]


def _index(amount: fmpq, step: fmpq) -> int:
    return int((amount / step).p)
