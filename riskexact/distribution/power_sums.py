"""Power sums, through which a group of any size enters a moment or an approximation."""

from collections.abc import Sequence
from operator import mul

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring


def power_sums(ring: Ring, values: Sequence[Element], counts: Sequence[int], order: int) -> list[Element]:
    """sum_i counts[i] values[i]^k for k = 1..order."""
    if values and isinstance(values[0], fmpq):
        denominators = {int(value.q) for value in values}
        bits = order * order * sum(denominator.bit_length() for denominator in denominators)
        limits.require_memory(bits, "the exact coefficients", "ask for digits instead")
    sums = []
    terms: Sequence[Element] = counts
    for _ in range(order):
        terms = list(map(mul, terms, values))
        sums.append(ring.sum(terms))
    return sums
