"""Sums of c(x) w^(x j) at chosen j, where w = exp(2 pi i / size), in balls.

Horner's rule is of no use on the unit circle, where each of its steps can cost a complex ball half a bit.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import mul

from flint import acb, acb_mat, ctx, fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.progress import track

Terms = Mapping[int, Element]

# Measured seconds at 200 bits: a power of w and a product with it; a product inside a matrix product; a butterfly.
_ROOT, _ENTRY, _BUTTERFLY = 1.5e-6, 6e-8, 3.5e-7
# A matrix has no more entries than this, so that memory stays small and no call into FLINT is long.
_MOST_ENTRIES = 1 << 18
LONGEST_FFT = 1 << 22


class Roots(dict[int, acb]):
    """The powers of w from 0 to size - 1, each computed when first needed, at the ambient precision."""

    def __init__(self, size: int) -> None:
        self.size = size

    def __missing__(self, k: int) -> acb:
        if len(self) >= _MOST_ENTRIES:
            self.clear()
        root = self[k] = acb(fmpq(2 * k, self.size)).exp_pi_i()
        return root

    def powers(self, x: int, indices: Sequence[int]) -> list[acb]:
        size = self.size
        return [self[x * j % size] for j in indices]


def transform(terms: Terms, roots: Roots, indices: Sequence[int]) -> list[acb]:
    return Sums(terms, roots).at(indices)


class Sums:
    """One set of terms, summed at the ambient precision. What a later request can use again is kept."""

    def __init__(self, terms: Terms, roots: Roots) -> None:
        self._terms, self._roots = terms, roots
        self._width, self._rows = _blocks(list(terms)) if terms else (1, 0)

    def at(self, indices: Sequence[int]) -> list[acb]:
        """The sum at each of the indices, by whichever way is quickest."""
        terms, roots = self._terms, self._roots
        if not terms or not indices:
            return [acb(0)] * len(indices)
        span, columns = _blocks(indices)
        ways: list[tuple[float, Callable[[], list[acb]]]] = [
            (_ROOT * len(terms) * len(indices), lambda: _term_by_term(terms, roots, indices)),
            (_blocked_cost(self._width, self._rows, len(indices)), lambda: self._by_blocks_of_terms(indices)),
            (_blocked_cost(span, columns, len(terms)), lambda: _by_blocks_of_indices(terms, roots, indices, span)),
            (_fft_cost(roots.size), lambda: _by_fft(terms, roots.size, indices)),
        ]
        return min(ways, key=lambda way: way[0])[1]()

    @cached_property
    def _table(self) -> tuple[list[int], acb_mat]:
        terms, width = self._terms, self._width
        starts = sorted({x - x % width for x in terms})
        return starts, acb_mat([[terms.get(start + offset, 0) for start in starts] for offset in range(width)])

    def _by_blocks_of_terms(self, indices: Sequence[int]) -> list[acb]:
        """With x = start + offset, the sums over the offsets are one matrix product."""
        (starts, table), powers = self._table, self._roots.powers
        results: list[acb] = []
        for batch in _batches(indices, max(self._width, len(starts))):
            inner = (acb_mat([powers(j, range(self._width)) for j in batch]) * table).tolist()
            results += (sum(map(mul, powers(j, starts), row), acb(0)) for j, row in zip(batch, inner, strict=True))
        return results


def transform_cost(terms: int, extent: int, size: int, indices: int) -> float:
    """Seconds for so many terms, spread over `extent` powers, at so many indices; or the other way round."""
    width = math.isqrt(extent) + 1
    return min(_ROOT * terms * indices, _blocked_cost(width, min(terms, width), indices), _fft_cost(size))


def _blocks(numbers: Sequence[int]) -> tuple[int, int]:
    """A width for blocks of consecutive numbers, and how many such blocks these fall in."""
    width = math.isqrt(min(max(numbers) - min(numbers), 4 * len(numbers))) + 1
    return width, len({x // width for x in numbers})


def _blocked_cost(width: int, blocks: int, others: int) -> float:
    return width * blocks * (2e-7 + _ENTRY * others) + _ROOT * (width + blocks) * others


def _fft_cost(size: int) -> float:
    fits = size <= LONGEST_FFT and size * ctx.prec <= limits.SERIES_BITS
    return _BUTTERFLY * size * size.bit_length() if fits else math.inf


def _term_by_term(terms: Terms, roots: Roots, indices: Sequence[int]) -> list[acb]:
    if len(terms) == 1:
        [(x, c)] = terms.items()
        return [root * c for root in roots.powers(x, indices)]
    powers, coefficients = list(terms), list(terms.values())
    return [sum(map(mul, roots.powers(j, powers), coefficients), acb(0)) for j in indices]


def _by_blocks_of_indices(terms: Terms, roots: Roots, indices: Sequence[int], width: int) -> list[acb]:
    """With j = start + offset, the table by start and offset is one matrix product."""
    starts = sorted({j - j % width for j in indices})
    total = acb_mat(len(starts), width)
    for powers in _batches(list(terms), max(width, len(starts))):
        coefficients = [terms[x] for x in powers]
        outer = acb_mat([list(map(mul, roots.powers(start, powers), coefficients)) for start in starts])
        total += outer * acb_mat([roots.powers(x, range(width)) for x in powers])
    rows = dict(zip(starts, total.tolist(), strict=True))
    return [rows[j - j % width][j % width] for j in indices]


def _by_fft(terms: Terms, size: int, indices: Sequence[int]) -> list[acb]:
    folded = [acb(0)] * size
    for x, c in terms.items():
        folded[x % size] += c
    spectrum = acb.dft(folded)
    return [spectrum[-j % size] for j in indices]


def _batches(numbers: Sequence[int], breadth: int) -> Iterator[Sequence[int]]:
    length = max(1, _MOST_ENTRIES // breadth)
    return (numbers[start : start + length] for start in track(range(0, len(numbers), length), "Fourier sums"))
