"""Where a lattice generating function can have mass, in steps of the lattice.

For a nonnegative function the answers are exact. For a signed one they err on the side of "possibly nonzero".
A set of points is the bits of an int.
"""

import re
from dataclasses import dataclass
from functools import reduce
from math import gcd
from operator import or_

from flint import fmpq

from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, PowerOfPolynomial, Trials
from riskexact.model.severity import FiniteSeverity

_LONGEST_SET = 1 << 30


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


def possible(function: GeneratingFunction, points: list[int]) -> list[bool]:
    """For each point within the span, whether it is a sum of amounts that can be claimed."""
    whole = span(function)
    # The top of a bounded support is the bottom of its mirror image, whose set is far shorter.
    mirrored = whole.last is not None and all(isinstance(leaf, Trials) for leaf in function.leaves())
    below = [s for s in points if not (mirrored and whole.last is not None and 2 * s > whole.last)]
    above = {s: whole.last - s for s in set(points) - set(below) if whole.last is not None}
    low, high = _members(function, below, False), _members(function, list(above.values()), True)
    return [above[s] in high if s in above else s in low for s in points]


def is_symmetric(function: GeneratingFunction) -> bool:
    """Whether every policy's law is its own mirror image, which makes the total's so too."""

    def of_leaf(leaf: Leaf) -> bool:
        if not isinstance(leaf, Trials) or not isinstance(severity := leaf.severity, FiniteSeverity):
            return False
        for q in leaf.group.qs:
            masses = {fmpq(0): 1 - q} if q != 1 else {}
            masses |= {x: masses.get(x, 0) + q * mass for x, mass in severity.pairs}
            ends = min(masses) + max(masses)
            if any(masses.get(ends - x) != mass for x, mass in masses.items()):
                return False
        return True

    return all(map(of_leaf, function.leaves()))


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


def _members(function: GeneratingFunction, points: list[int], mirrored: bool) -> set[int]:
    if not points or (length := max(points) + 1) > _LONGEST_SET:
        return set(points)

    def points_of(indices: list[int]) -> _Points:
        return _Points(reduce(or_, (1 << k for k in indices if k < length), 0), length)

    def of_leaf(leaf: Leaf) -> _Points:
        reach = None if mirrored else function.step * length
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

    def __add__(self, other: "_Points") -> "_Points":
        return _Points(self.bits | other.bits, self.length)

    def __mul__(self, other: "_Points") -> "_Points":
        # Sums of many claims are a few long arithmetic runs, and a run is added by doubling.
        (stride, starts, ends), shifted = min(
            ((self._runs(), other.bits), (other._runs(), self.bits)), key=lambda choice: choice[0][1].bit_count()
        )
        total, mask = 0, (1 << self.length) - 1
        for start, end in zip(_positions(starts), _positions(ends), strict=True):
            covered, run = 0, shifted
            while covered < end - start:
                jump = min(covered + stride, end - start - covered)
                run, covered = (run | run << jump) & mask, covered + jump
            total |= run << start
        return _Points(total & mask, self.length)

    def __pow__(self, times: int) -> "_Points":
        result = _Points(1, self.length)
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
