"""The log of many leaves at once, as one polynomial in u. See docs/fourier.md, "Truncation".

A book with thousands of amounts then needs one transform, where leaf by leaf it would need thousands.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_poly

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls
from riskexact.distribution import clusters
from riskexact.distribution.envelope import Atoms, tilted_atoms
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, Trials
from riskexact.distribution.power_sums import power_sums
from riskexact.progress import track

_LARGEST_RATIO = 0.95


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
        length = min((max(self.atoms) - min(self.atoms)) // self.stride * self.degree, 1 << 60)
        return self.degree * (sums + 4e-6 + 5e-7 * length)

    def series(self, ring: Balls) -> tuple[Sequence[tuple[int, arb]], arb]:
        """The coefficient of each power of g, and a bound on the modulus of all that is cut off."""
        leaf = self.leaf
        if isinstance(leaf, ExpOfPolynomial):
            return leaf.polynomial.terms(ring), arb(0)
        assert self.ratio is not None
        qs, counts = leaf.group.qs, leaf.group.counts
        ps = [ring(1 - q) for q in qs]
        odds = [ring(q) / p for q, p in zip(qs, ps, strict=True)]
        start = ring.product(map(pow, ps, counts)).log()
        series = clusters.log_series(power_sums(ring, odds, counts, self.degree)) + start
        return list(enumerate(series.coeffs())), clusters.log_remainder(leaf.size, self.ratio, self.degree)


def log_polynomial(logs: Sequence[LeafLog], ring: Balls) -> tuple[Atoms, arb]:
    """The tilted coefficients of the sum of the logs, and a bound on what is cut off anywhere on the circle."""
    total: Atoms = defaultdict(arb)
    # Severities with the same least amount and spacing, as rounding to a unit makes them, add up inside FLINT.
    runs: dict[tuple[int, int], arb_poly] = defaultdict(arb_poly)
    error = arb(0)
    for log in track(logs, "Logarithms of policies"):
        terms, remainder = log.series(ring)
        error += remainder
        least, stride = min(log.atoms), log.stride
        g = arb_poly([log.atoms.get(x, 0) for x in range(least, max(log.atoms) + 1, stride)]) if stride else None
        base: Element = log.atoms[least] if g is None else g
        power, reached = base**0, 0
        for k, c in terms:
            power, reached = power * (base if k == reached + 1 else base ** (k - reached)), k
            if g is None:
                total[k * least] += power * c
            else:
                runs[k * least, stride] += power * c
    for (start, stride), run in runs.items():
        for k, c in enumerate(run.coeffs()):
            total[start + k * stride] += c
    return total, error
