"""Norms of a finite sequence of coefficients a(0), a(1), ..., in any ring.

S(n) is the partial sum a(0) + ... + a(n), and 0 for n < 0. Each norm takes a number of operations that is
linear in the length. Equation numbers are those of Kornya (2007).
"""

from collections.abc import Sequence
from itertools import accumulate

from riskexact.arithmetic.generic import Element, maximum


def l1(a: Sequence[Element]) -> Element:
    """sum |a(n)|. Eq. 3.1."""
    return sum(abs(c) for c in a)


def kolmogorov(a: Sequence[Element]) -> Element:
    """max |S(n)|. Eq. 3.2."""
    return maximum(abs(total) for total in accumulate(a))


def negative_mass(a: Sequence[Element]) -> Element:
    """The sum of |a(n)| over the negative terms. Eq. 1.9."""
    return sum(maximum([-c, 0 * c]) for c in a)


def window_sums(a: Sequence[Element], span: int) -> list[Element]:
    """S(n) - S(n - span) for each n."""
    totals = list(accumulate(a))
    return [total - totals[n - span] if n >= span else total for n, total in enumerate(totals)]


def concentration(a: Sequence[Element], span: int) -> Element:
    """max |S(n) - S(n - span)|: for probabilities, the most mass on `span` consecutive points. Eq. 1.6."""
    return maximum(abs(mass) for mass in window_sums(a, span))


def widths(a: Sequence[Element], k: int) -> list[Element]:
    """w_k(n) = max over i <= k of |S(n) - S(n - i)|, for each n, of a real sequence. Eq. 3.5."""
    totals = [0 * a[0], *accumulate(a)]
    highest = _running_maximum(totals, k + 1)
    minus_lowest = _running_maximum([-total for total in totals], k + 1)
    return [maximum([highest[n] - totals[n], totals[n] + minus_lowest[n]]) for n in range(1, len(totals))]


def _running_maximum(values: Sequence[Element], span: int) -> list[Element]:
    """The maximum of each value and the span - 1 before it.

    A window is the end of one block and the start of the next. Unlike a monotone queue this needs no
    comparison, which overlapping balls could not answer.
    """

    def larger(x: Element, y: Element) -> Element:
        return maximum([x, y])

    blocks = [values[start : start + span] for start in range(0, len(values), span)]
    from_start = [x for block in blocks for x in accumulate(block, larger)]
    to_end = [x for block in blocks for x in reversed(list(accumulate(reversed(block), larger)))]
    return [x if n < span else larger(x, to_end[n - span + 1]) for n, x in enumerate(from_start)]
