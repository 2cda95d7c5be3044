"""The log of many leaves at once, as one polynomial in u. See docs/fourier.md, "Truncation".

A book with thousands of amounts then needs one transform, where leaf by leaf it would need thousands.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count, repeat
from operator import mul

from flint import arb, arb_mat, arb_poly

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls
from riskexact.distribution import clusters
from riskexact.distribution.envelope import Atoms, tilted_atoms
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, Trials
from riskexact.distribution.power_sums import power_sums
from riskexact.progress import track

_LARGEST_RATIO = 0.95
_FEW_CHANCES = 8


@dataclass(frozen=True)
class LeafLog:
    """A leaf whose log is a series in g, to be cut at `degree`. `ratio` bounds |g| q/p, if it is of policies."""

    leaf: Trials | ExpOfPolynomial
    atoms: Atoms
    degree: int
    ratio: arb | None = None

    @staticmethod
    def of(function: GeneratingFunction, leaf: Leaf, ring: Balls, t: arb, bits: float) -> "LeafLog | None":
        atoms = tilted_atoms(function, leaf, ring, t)
        if isinstance(leaf, ExpOfPolynomial):
            return LeafLog(leaf, atoms, leaf.polynomial.powers[-1])
        if not isinstance(leaf, Trials):
            return None
        odds = generic.maximum(ring(q) / ring(1 - q) for _, q, _ in leaf.cluster.bands(1))
        ratio = odds * sum(atoms.values())
        if not ratio < _LARGEST_RATIO:
            return None
        return LeafLog(leaf, atoms, clusters.terms_needed(leaf.size, ratio, bits), ratio)

    @property
    def stride(self) -> int:
        least = min(self.atoms)
        return math.gcd(*(x - least for x in self.atoms))

    @property
    def cost(self) -> float:
        """Seconds to build its part of the polynomial."""
        sums = (4e-7 + 3e-6 / self.degree) * len(self.leaf.group.qs) if isinstance(self.leaf, Trials) else 0
        if len(self.atoms) == 1:
            return self.degree * (sums + 1.5e-6)
        if len(self.atoms) == 2 and self.degree < 100:
            # Where such leaves are many enough to matter, they mostly share their two amounts with others.
            return self.degree * (2 * sums + 1.5e-6)
        length = min((max(self.atoms) - min(self.atoms)) // self.stride * self.degree, 1 << 60)
        return self.degree * (sums + 4e-6 + 5e-7 * length)

    @property
    def remainder(self) -> arb:
        """At least the modulus of all that is cut off at `degree`, or at any higher one."""
        return arb(0) if self.ratio is None else clusters.log_remainder(self.leaf.size, self.ratio, self.degree)

    def series(self, ring: Balls) -> Sequence[tuple[int, arb]]:
        """The coefficient of each power of g."""
        leaf = self.leaf
        if isinstance(leaf, ExpOfPolynomial):
            return leaf.polynomial.terms(ring)
        qs, counts = leaf.group.qs, leaf.group.counts
        ps = [ring(1 - q) for q in qs]
        odds = [ring(q) / p for q, p in zip(qs, ps, strict=True)]
        start = ring.product(map(pow, ps, counts)).log()
        return list(enumerate((clusters.log_series(power_sums(ring, odds, counts, self.degree)) + start).coeffs()))


def log_polynomial(logs: Sequence[LeafLog], ring: Balls) -> tuple[Atoms, arb]:
    """The tilted coefficients of the sum of the logs, and a bound on what is cut off anywhere on the circle."""
    batches: dict[object, list[LeafLog]] = defaultdict(list)
    for place, log in enumerate(logs):
        is_pair = len(log.atoms) == 2 and isinstance(log.leaf, Trials) and len(log.leaf.group.qs) <= _FEW_CHANCES
        batches[(*log.atoms, log.degree.bit_length()) if is_pair else place].append(log)
    total: Atoms = defaultdict(arb)
    for batch in track(batches.values(), "Logarithms of policies"):
        for x, c in _of_pairs(batch, ring) if len(batch) > 1 else _of_one(batch[0], ring):
            total[x] += c
    return total, sum((log.remainder for log in logs), arb(0))


def _of_one(log: LeafLog, ring: Balls) -> Iterator[tuple[int, arb]]:
    """The series in g, with g = u^least base(u^stride)."""
    least, stride = min(log.atoms), log.stride
    base: Element = log.atoms[least]
    if stride:
        base = arb_poly([log.atoms.get(x, 0) for x in range(least, max(log.atoms) + 1, stride)])
    power, reached = base**0, 0
    for k, c in log.series(ring):
        power, reached = power * (base if k == reached + 1 else base ** (k - reached)), k
        if stride:
            yield from zip(count(k * least, stride), (power * c).coeffs())
        else:
            yield k * least, power * c


def _of_pairs(logs: Sequence[LeafLog], ring: Balls) -> Iterator[tuple[int, arb]]:
    """Policies on the same two amounts x and y, each with its own chances, as splitting to a unit makes them.

    The coefficient of a^i b^j in log(1 + a + b) is (-1)^(i+j+1) C(i+j, i) / (i+j), and the sums of a^i b^j over the
    policies are one matrix product.
    """
    (x, y), degree = logs[0].atoms, max(log.degree for log in logs)
    left, right = [], []
    for log in logs:
        assert isinstance(log.leaf, Trials)
        for q, n in zip(log.leaf.group.qs, log.leaf.group.counts, strict=True):
            odds = ring(q) / (p := ring(1 - q))
            left.append(list(accumulate(repeat(odds * log.atoms[x], degree), mul, initial=arb(n))))
            right.append(list(accumulate(repeat(odds * log.atoms[y], degree), mul, initial=arb(1))))
            yield 0, n * p.log()
    sums = (arb_mat(left).transpose() * arb_mat(right)).tolist()
    for k in range(1, degree + 1):
        for i in range(k + 1):
            yield i * x + (k - i) * y, sums[i][k - i] * math.comb(k, i) / (k if k % 2 else -k)
