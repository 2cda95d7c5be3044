"""Upper bounds on the modulus of a lattice generating function F around the circle u = exp(t + i theta):

    |F(u)| <= height * exp(-min(cap, sum_x weight(x) (1 - cos(x theta)))),  with every weight >= 0.

They hold for signed functions too. Each is derived in docs/fourier.md, "The envelope".
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from flint import acb, arb, arb_poly

from riskexact.arithmetic import generic
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, PowerOfPolynomial, Trials

Atoms = dict[int, arb]
"""A number for each of some steps of the lattice."""

_HEIGHT_BITS = 20
_BANDS = 16
_SAMPLES_PER_DEGREE = 16
# Leaving a weight out only weakens the bound, so a convolution longer than this is not attempted.
_LONGEST_CONVOLUTION = 1 << 18


def tilted_atoms(function: GeneratingFunction, leaf: Leaf, ring: Balls, t: arb) -> Atoms:
    """The terms of the leaf's severity's generating function at u = exp(t)."""
    return {x: mass * (t * x).exp() for x, mass in function.atoms(leaf, ring)}


def height(function: GeneratingFunction, ring: Balls, t: arb) -> arb:
    """The upper end of this ball is at least |F| on the whole circle. It is not finite if F may diverge there."""

    def of_leaf(leaf: Leaf) -> arb:
        g = sum(tilted_atoms(function, leaf, ring, t).values(), arb(0))
        if isinstance(leaf, Trials):
            return arb(leaf.cluster.values(ring, [g], _HEIGHT_BITS)[0])
        if isinstance(leaf, ExpOfPolynomial) and not leaf.nonnegative:
            terms = _tilted_terms(leaf, ring, g)
            return (sum(terms.values(), arb(0)) + _overshoot(terms)).exp()
        return leaf.majorant(ring, g)

    return arb(function.fold_once(of_leaf))


def overshoot(function: GeneratingFunction, ring: Balls, t: arb) -> arb:
    """The part of the height's log that only allows for the worst that signed exponents could do off the axis."""
    signed = (leaf for leaf in function.distinct_leaves if isinstance(leaf, ExpOfPolynomial) and not leaf.nonnegative)
    at_one = ((leaf, sum(tilted_atoms(function, leaf, ring, t).values(), arb(0))) for leaf in signed)
    return sum((_overshoot(_tilted_terms(leaf, ring, g)) for leaf, g in at_one), arb(0))


def weights(function: GeneratingFunction, ring: Balls, t: arb, cap: float) -> Atoms:
    """Exact positive weights that go with `height`, for any decay up to `cap`."""

    def of_leaf(leaf: Leaf) -> _Weights:
        atoms = tilted_atoms(function, leaf, ring, t)
        g = sum(atoms.values(), arb(0))
        law = {x: mass / g for x, mass in atoms.items()}
        if isinstance(leaf, Trials):
            return _of_trials(leaf, ring, g, law)
        if isinstance(leaf, ExpOfPolynomial):
            return _Weights.of(law, _rate(_tilted_terms(leaf, ring, g)))
        if isinstance(leaf, PowerOfPolynomial):
            return _of_power(leaf, ring, g, law, cap)
        return _Weights.of(law, leaf.decay_rate(ring, g))

    found: _Weights = function.fold_once(of_leaf)
    return {x: least for x, weight in found.at.items() if (least := weight.lower()) > 0}


@dataclass(frozen=True)
class _Weights:
    """Of a product of functions, the sum of their weights; of a sum of functions, the least."""

    at: Atoms

    @staticmethod
    def of(law: Atoms, rate: arb) -> "_Weights":
        """For the bound exp(-rate (1 - Re z)), where z is the law's transform. A rate in doubt counts as 0."""
        return _Weights({x: weight for x, mass in law.items() if x and (weight := rate * mass) > 0})

    def __mul__(self, other: "_Weights") -> "_Weights":
        short, long = sorted((self.at, other.at), key=len)
        return _Weights(long | {x: weight + long.get(x, 0) for x, weight in short.items()})

    def __add__(self, other: "_Weights") -> "_Weights":
        return _Weights({x: weight.min(other.at[x]) for x, weight in self.at.items() if x in other.at})


def _of_trials(leaf: Trials, ring: Balls, g: arb, law: Atoms) -> _Weights:
    """|p + q z|^2 = 1 - 2 p q (1 - Re z) - q^2 (1 - |z|^2) for the tilted p and q.

    As q grows the tilted q grows, and the tilted p q rises and then falls: in a band both are least at an end.
    """
    variance, square = arb(0), arb(0)
    for least, greatest, count in leaf.cluster.bands(_BANDS):
        ends = [(ring(1 - q), ring(q) * g) for q in ((least,) if least is greatest else (least, greatest))]
        variance += count * generic.minimum(p * q / ((p + q) * (p + q)) for p, q in ends)
        chance = ends[0][1] / (ends[0][0] + ends[0][1])
        square += count * chance * chance
    result = _Weights.of(law, variance)
    return result * _Weights.of(_gaps(law), square / 2) if len(law) > 1 and square > 1 else result


def _of_power(leaf: PowerOfPolynomial, ring: Balls, g: arb, law: Atoms, cap: float) -> _Weights:
    terms = _tilted_terms(leaf, ring, g)
    total = sum(terms.values(), arb(0))
    if leaf.exponent < 0:
        # |1 + b (1-z)| >= 1 + b y for y = 1 - Re z, whose log is above its chord up to where the decay is `cap`.
        b, r = -terms.get(1, arb(0)) / total, arb(-leaf.exponent)
        end = ((cap / r).expm1() / b).upper()
        end = end if end < 2 else arb(2)
        return _Weights.of(law, r * (b * end).log1p() / end)
    if not leaf.nonnegative or max(terms) * len(law) > _LONGEST_CONVOLUTION >> 6:
        return _Weights({})
    base: Atoms = defaultdict(arb)
    power = {0: arb(1)}
    for k in range(max(terms) + 1):
        power = _convolved(power, law) if k else power
        for x, mass in power.items() if k in terms else ():
            base[x] += mass * terms[k] / total
    # |z|^n <= exp(-n (1 - |z|^2) / 2).
    return _Weights.of(_gaps(base), arb(leaf.exponent) / 2)


def _tilted_terms(leaf: ExpOfPolynomial | PowerOfPolynomial, ring: Balls, g: arb) -> Atoms:
    terms = leaf.polynomial.terms(ring)
    return {k: c * g**k for k, c in terms} if g > 0 else dict.fromkeys(leaf.polynomial.powers, arb.nan())


def _overshoot(terms: Atoms) -> arb:
    """At least Re sum d(k) (z^k - 1) for |z| <= 1."""
    if (rate := _rate(terms)) >= 0:
        return arb(0)
    negative = sum(((-term).max(arb(0)) for k, term in terms.items() if k), arb(0))
    return 2 * (negative.min(-rate) if rate < 0 else negative)


def _rate(terms: Atoms) -> arb:
    """An exact r with Re sum d(k) (1 - z^k) >= r (1 - Re z) for |z| <= 1, or no finite number.

    On the unit circle the quotient of the two sides is e(0) + 2 sum e(m) cos(m phi), e(m) = sum_{k>m} (k-m) d(k).
    """
    if (degree := max(terms)) > _LONGEST_CONVOLUTION >> 6:
        # 0 <= 1 - Re z^k <= k^2 (1 - Re z).
        return sum((d if k == 1 else k * k * d.min(arb(0)) for k, d in terms.items()), arb(0)).lower()
    from_top: Iterable[arb] = (terms.get(k, arb(0)) for k in range(degree, 0, -1))
    mean, *waves = list(accumulate(accumulate(from_top)))[::-1] or [arb(0)]
    rough = (mean - 2 * sum(map(abs, waves), arb(0))).lower()
    if len(waves) < 2 or not rough < mean / 2:
        return rough
    size = _SAMPLES_PER_DEGREE << len(waves).bit_length()
    samples = acb.dft([acb(mean), *(acb(2 * e) for e in waves), *[acb(0)] * (size - degree)])
    curvature = sum((2 * m * m * abs(e) for m, e in enumerate(waves, 1)), arb(0))
    least = generic.minimum(sample.real for sample in samples[: size // 2 + 1])
    return rough.max(least - sag(curvature, size)).lower()


def sag(curvature: arb, cells: int) -> arb:
    """How far a function with |f''| <= curvature can fall below its chord, over one of so many arcs of a circle."""
    return curvature * (2 * arb.pi() / cells) ** 2 / 8


def _gaps(law: Atoms) -> Atoms:
    """The law of |X - Y| for two independent draws, whose transform has the real part |z|^2; or part of that law."""
    top = max(law, default=0)
    pairs = _convolved(law, {top - x: mass for x, mass in law.items()})
    return {x - top: 2 * mass for x, mass in pairs.items() if x > top}


def _convolved(a: Atoms, b: Atoms) -> Atoms:
    """The convolution of two sets of masses, or nothing if it is too long."""
    pairs, length = len(a) * len(b), max(a, default=0) + max(b, default=0) + 1
    if min(pairs, length) > _LONGEST_CONVOLUTION:
        return {}
    if length < pairs:
        left, right = (arb_poly([side.get(x, 0) for x in range(max(side) + 1)]) for side in (a, b))
        return {x: mass for x, mass in enumerate((left * right).coeffs()) if not mass.is_zero()}
    result: Atoms = defaultdict(arb)
    for x, first in a.items():
        for y, second in b.items():
            result[x + y] += first * second
    return result
