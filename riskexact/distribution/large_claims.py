"""The choice of a few risks with very large amounts, to be taken out of a generating function.

They would make the lattice far too long for any engine, yet their own total takes few values.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise

from flint import fmpq, fmpz_poly

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, Product
from riskexact.distribution.large_law import most_claims, smallest_claim
from riskexact.distribution.odd_claims import odd_places
from riskexact.distribution.split import Rest, Split
from riskexact.distribution.support import claim_range
from riskexact.errors import InputError
from riskexact.model.severity import FiniteSeverity

_MOST_ATOMS = 1 << 18
# One value costs a product for each atom that the rest can bridge; an engine pays for each step of the amounts.
_STEPS_PER_ATOM = 100
_COUNTING_CELLS = 512
_FEW = 200
_FAR_LARGER = 100
_USUAL_BITS = 192


class LargeClaims:
    def __init__(self, function: GeneratingFunction, measure_of: Callable[[GeneratingFunction], Rest]) -> None:
        self._step, self._measure_of = function.step, measure_of
        parts = function.parts if isinstance(function, Product) else (function,)
        self._parts = [piece for part in parts for piece in _thinned(part)]
        sized = [(self._smallest(part), place) for place, part in enumerate(self._parts)]
        self._candidates = sorted((pair for pair in sized if pair[0] >= _STEPS_PER_ATOM), reverse=True)
        self._splits: dict[int, Split] = {}
        self._choose = lru_cache(maxsize=64)(self._best)

    def split(self, reach: int) -> Split | None:
        """The split that serves points up to `reach`, or None if nothing is worth taking out."""
        if not self._candidates:
            return self._odd_split
        # A search for a quantile then finds the same table again.
        spare = max(0, reach.bit_length() - 4)
        return self._choose(((reach >> spare) + 1) << spare) or self._odd_split

    @cached_property
    def _odd_split(self) -> Split | None:
        try:
            places = odd_places(self._parts, self._step)
        except InputError:
            return None  # A symbolic rate has no size.
        return self._without(places) if places else None

    def _smallest(self, part: GeneratingFunction) -> int:
        """The least positive amount in steps; 0 for a part whose atoms cannot be listed.

        For a few claims that may each be small or large, it is the widest gap between two amounts.
        """
        if not isinstance(part, Leaf) or not isinstance(part.severity, FiniteSeverity) or part.severity.largest == 0:
            return 0
        if part.severity.smallest == 0 and claim_range(part)[1] is None:
            return 0
        smallest, amounts = smallest_claim(part, self._step), part.severity.amounts()
        if 1 < len(amounts) < _FEW and (claim_range(part)[1] or _FEW) < _FEW:
            return max(smallest, int(max(b - a for a, b in pairwise(amounts)) / self._step))
        return smallest

    def _best(self, reach: int) -> Split | None:
        """As many candidates as can be taken out with profit, largest first, and how far to list their atoms."""
        best, whole, extent, within = None, 1.0, 0, fmpz_poly([1])
        cell = reach // _COUNTING_CELLS + 1
        for taken, (smallest, place) in enumerate(self._candidates, 1):
            leaf = self._parts[place]
            assert isinstance(leaf, Leaf)
            amounts, most = leaf.lattice_severity.amounts(), claim_range(leaf)[1]
            claims = most_claims(leaf, self._step, reach)
            if claims > _MOST_ATOMS or math.comb(claims + len(amounts), claims) > _MOST_ATOMS:
                break
            is_few = most is not None and most <= _MOST_ATOMS
            whole *= min(math.comb((most or 0) + len(amounts), len(amounts)), _MOST_ATOMS + 1) if is_few else math.inf
            extent += (most or 0) * smallest
            for amount in filter(None, amounts):
                within = within.mul_low(_multiples(int(amount / self._step), claims, cell), _COUNTING_CELLS)
            is_whole = whole <= _MOST_ATOMS >> 4
            count, claims = (int(whole), most or 0) if is_whole else (int(within(1)), claims)
            if count > _MOST_ATOMS or claims * count > 16 * _MOST_ATOMS:
                break
            # Taking out claims that are hardly larger than those left would only lengthen the work.
            if taken < len(self._candidates) and smallest < 4 * self._candidates[taken][0]:
                continue
            split = self._split(taken)
            if count * _STEPS_PER_ATOM > smallest:
                try:
                    first, last, _ = split.bulk(_USUAL_BITS)
                except InputError:
                    break  # With a symbol in it, the rest has no known width.
                count = math.ceil(count * min(1.0, (last - first + 1) / (extent if is_whole else reach)))
            if count * _STEPS_PER_ATOM <= smallest:
                best = split if is_whole else replace(split, limit=reach)
        return best

    def _split(self, taken: int) -> Split:
        if taken not in self._splits:
            self._splits[taken] = self._without({place for _, place in self._candidates[:taken]})
        return self._splits[taken]

    def _without(self, places: set[int]) -> Split:
        large = [part for place, part in enumerate(self._parts) if place in places and isinstance(part, Leaf)]
        rest = Product(part for place, part in enumerate(self._parts) if place not in places)
        return Split(large, self._measure_of(rest), self._step)


def _thinned(part: GeneratingFunction) -> list[GeneratingFunction]:
    """A compound Poisson law's small claims and its far larger ones are independent compound Poisson laws."""
    if not isinstance(part, ExpOfPolynomial) or part.polynomial.powers != (0, 1):
        return [part]
    if not isinstance(severity := part.severity, FiniteSeverity):
        return [part]
    pairs = severity.pairs
    cut = next((k for k in range(1, len(pairs)) if 0 < pairs[k - 1][0] * _FAR_LARGER <= pairs[k][0]), 0)
    if not cut or not all(isinstance(mass, fmpq) for _, mass in pairs):
        return [part]
    share = sum(mass for _, mass in pairs[cut:])

    def small(ring: Ring) -> list[Element]:
        (_, start), (_, rate) = part.polynomial.terms(ring)
        return [start + rate * ring(share), rate * ring(1 - share)]

    def large(ring: Ring) -> list[Element]:
        rate = part.polynomial.terms(ring)[1][1] * ring(share)
        return [-rate, rate]

    return [
        replace(
            part,
            severity=FiniteSeverity(tuple((x, mass / total) for x, mass in some)),
            polynomial=CountPolynomial([0, 1], coefficients),
        )
        for some, total, coefficients in ((pairs[:cut], 1 - share, small), (pairs[cut:], share, large))
    ]


def _multiples(amount: int, most: int, cell: int) -> fmpz_poly:
    """How many of 0, amount, ..., most * amount fall in each cell."""
    counts = [0] * _COUNTING_CELLS
    for n in range(min(most, (cell * _COUNTING_CELLS - 1) // amount) + 1):
        counts[n * amount // cell] += 1
    return fmpz_poly(counts)
