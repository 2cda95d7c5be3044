"""The ball series engine: every coefficient from 0 up, in Arb balls."""

import math
from collections.abc import Sequence
from functools import reduce

from flint import arb, arb_poly

from riskexact import limits
from riskexact.arithmetic.generic import Element, holds_zero
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.engines.engine import Engine, Prefix, product_tree
from riskexact.distribution.expansion import LONGEST_RECURRENCE, Expansion
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, PowerOfPolynomial, Trials, policy_pgf
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.tails import faded_by, tail_bound
from riskexact.series.power_series import PowerSeries

# Summing a tail from the top costs a longer series; subtracting it from 1 costs more digits.
_WHOLE_SUPPORT_FACTOR = 4
# Up to here more digits are quicker than a bound on the tail.
_SHORT_SERIES = 1000


class SeriesEngine(Engine):
    name = "series"
    _kept: Prefix | None = None

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        assert isinstance(ring, Balls)
        prefix = self._prefix(ring, self._length(quantity, points))
        # The prefix keeps its sums, so they are taken at its own precision, which may be the higher one.
        with prefix.pmf.ring.active():
            values = prefix.values(prefix.pmf.ring, quantity, points, self.totals)
        if quantity in (Quantity.SF, Quantity.STOP_LOSS) and not prefix.is_whole and max(points) > _SHORT_SERIES:
            lost = [s for s, value in zip(points, values, strict=True) if holds_zero(value)]
            mended = self._far_tail(ring, quantity, lost) if lost and self.function.has_largest_amount else {}
            return [mended.get(s, value) for s, value in zip(points, values, strict=True)]
        return values

    def cost(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> float:
        length = self._length(quantity, points)
        if self._reusable(ring, length):
            return 0.0
        if length > limits.SERIES_LENGTH:
            return math.inf
        # The estimate takes a pass over the leaves, which the many nearby requests for a quantile can share.
        spare = max(0, length.bit_length() - 3)
        if (key := (_seconds, rounded := -(-length >> spare) << spare, ring.bits)) not in self.function.kept:
            self.function.kept[key] = _seconds(self.function, rounded, ring.bits)
        return float(self.function.kept[key])

    def _prefix(self, ring: Balls, length: int) -> Prefix:
        if (prefix := self._reusable(ring, length)) is None:
            # Requests tend to creep upwards, as from one quantile to the next.
            if (
                self._kept is not None
                and 0.8 < length / (kept := len(self._kept.pmf)) < 1.25
                and _has_room(ring, 2 * length)
            ):
                length = kept if length <= kept else length + length // 8
                length = length if self.span.last is None else min(length, self.span.last + 1)
            pmf = Expansion(ring, self.function.step, length, _multiply_trials).series(self.function)
            prefix = self._kept = Prefix(pmf, is_whole=length - 1 == self.span.last)
        return prefix

    def _far_tail(self, ring: Balls, quantity: Quantity, points: Sequence[int]) -> dict[int, Element]:
        """Where subtraction has left no digit: the sum over a further stretch, and a bound on all beyond that."""
        length = faded_by(self.function, max(points), ring.bits) + 1
        if length > _WHOLE_SUPPORT_FACTOR * max(points) or not _has_room(ring, length):
            return {}
        prefix = self._prefix(ring, length)
        end = len(prefix.pmf) - 1
        mass = tail_bound(self.function, end)
        if quantity is Quantity.SF:
            rests = [mass] * len(points)
        else:
            premium = tail_bound(self.function, end, 1)
            rests = [premium + (end - s) * mass for s in points]
        with prefix.pmf.ring.active():
            sums = prefix.from_top(prefix.pmf.ring, quantity, points)
            return {s: total + arb(0, rest.abs_upper()) for s, total, rest in zip(points, sums, rests, strict=True)}

    def _length(self, quantity: Quantity, points: Sequence[int]) -> int:
        last = self.span.last
        is_tail = quantity in (Quantity.SF, Quantity.STOP_LOSS)
        return 1 + (
            last if is_tail and last is not None and last <= _WHOLE_SUPPORT_FACTOR * max(points) else max(points)
        )

    def _reusable(self, ring: Balls, length: int) -> Prefix | None:
        kept = self._kept
        if kept is None or len(kept.pmf) < length:
            return None
        return kept if isinstance(kept.pmf.ring, Balls) and kept.pmf.ring.bits >= ring.bits else None


def _has_room(ring: Balls, length: int) -> bool:
    return length <= limits.SERIES_LENGTH and length * ring.bits <= limits.SERIES_BITS


def _seconds(function: GeneratingFunction, length: int, bits: int) -> float:
    """Counts the coefficients that the products of polynomials put out, each at a measured price."""
    degree = chances = groups = products = recursion = exponent_degree = 0
    for leaf in function.leaves():
        severity = leaf.lattice_severity
        largest = length if severity.largest is None else int(severity.largest / function.step)
        is_spread = severity.smallest != severity.largest
        if isinstance(leaf, Trials):
            degree += min(leaf.size * largest, length)
            chances, groups = chances + len(leaf.group.qs), groups + 1
            if is_spread:
                products += sum(min(n * largest, length) * n.bit_length() for n in leaf.group.counts) // length
        elif isinstance(leaf, ExpOfPolynomial):
            exponent_degree = max(exponent_degree, largest * leaf.polynomial.powers[-1])
            products += len(leaf.polynomial.powers) if is_spread and largest > LONGEST_RECURRENCE else 0
        elif isinstance(leaf, PowerOfPolynomial) and leaf.exponent < 0 and largest <= LONGEST_RECURRENCE:
            recursion, products = recursion + (largest if is_spread else 1), products + (recursion > 0)
        elif largest:
            products += 2 * leaf.size.bit_length()
    products += 2 * (exponent_degree > LONGEST_RECURRENCE) + (groups > 0)
    coefficients = length * products + sum(min(degree, length * groups >> k) for k in range(groups.bit_length()))
    # Arb multiplies in blocks of like magnitude, and a longer series has more of them.
    price = 1.5e-6 * (1 + math.sqrt(length) / 25)
    plain = length * (3e-6 + 1e-6 * recursion + 3e-7 * len(function.distinct_leaves))
    return 1.5e-5 * chances + (plain + price * coefficients) * max(1.0, math.pow(bits / 256, 1.3))


def _multiply_trials(expansion: Expansion, leaves: Sequence[Trials]) -> PowerSeries:
    """Only positive numbers are added and multiplied, so every coefficient keeps its relative accuracy."""
    length = expansion.length
    groups = [_group_polynomial(expansion, leaf) for leaf in leaves]
    total = product_tree(groups, lambda a, b: (a * b).truncate(length))
    return PowerSeries.of(expansion.ring, total.coeffs(), length)


def _group_polynomial(expansion: Expansion, leaf: Trials) -> arb_poly:
    atoms = expansion.atoms(leaf.lattice_severity)
    # The group lives on multiples of its own step, where its polynomials are that many times shorter.
    stride = reduce(math.gcd, atoms, 0) or expansion.length
    length = (expansion.length - 1) // stride + 1
    g = arb_poly([atoms.get(k, 0) for k in range(0, max(atoms, default=0) + 1, stride)])

    def multiply(a: arb_poly, b: arb_poly) -> arb_poly:
        return (a * b).truncate(length)

    def raised(base: arb_poly, count: int) -> arb_poly:
        if count > 1 and base.degree() == 1 and base[0] > 0:
            return _binomial(base[0], base[1], count, length)
        result = base
        for bit in f"{count:b}"[1:]:
            result = multiply(multiply(result, result), base) if bit == "1" else multiply(result, result)
        return result

    pairs = zip(leaf.group.qs, leaf.group.counts, strict=True)
    compact = product_tree([raised(policy_pgf(expansion.ring(q), g), count) for q, count in pairs], multiply).coeffs()
    spread = [arb(0)] * max(0, stride * (len(compact) - 1) + 1)
    spread[::stride] = compact
    return arb_poly(spread)


def _binomial(a: arb, b: arb, count: int, length: int) -> arb_poly:
    """(a + b u)^count, each coefficient from the one before."""
    ratio, terms = b / a, [a**count]
    for k in range(1, min(count + 1, length)):
        terms.append(terms[-1] * ratio * (count - k + 1) / k)
    return arb_poly(terms)
