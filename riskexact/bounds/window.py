"""The stretch of a lattice that holds all but a bounded remainder of a measure."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

from riskexact import limits
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.tails import head_bound, tail_bound
from riskexact.errors import LimitError

_ROUGH = Balls(128)


@dataclass(frozen=True)
class Window:
    """The points first..last, in steps. `outside` is exactly 0 if nothing is left out."""

    first: int
    last: int
    outside: arb
    """At least the sum outside of |f(s)| times the steps from s to the window, and so at least that of |f(s)|."""


def window(measure: LatticeMeasure, bits: int) -> Window:
    """A window whose remainder is about 2^-bits, or less."""
    function, span = measure.function, measure.span
    if any(leaf.lattice_severity.largest is None for leaf in function.leaves()):
        raise LimitError("no bound is known on the tail of a severity with no largest amount: give it a policy limit")
    with _ROUGH.active():
        small = arb(2) ** -bits
        cumulants = measure.moment_series(_ROUGH, 3).log()
        centre = _whole(cumulants[1] / function.step)
        centre = max(span.first, centre if span.last is None else min(centre, span.last))
        stride = 1 + _whole((abs(cumulants[2]).upper() * bits).sqrt() / function.step)

        def is_clear_below(reach: int) -> bool:
            return centre - reach <= span.first or head_bound(function, centre - reach, 1) < small

        def is_clear_above(reach: int) -> bool:
            is_past_end = span.last is not None and centre + reach >= span.last
            return is_past_end or tail_bound(function, centre + reach, 1) < small

        first = max(span.first, centre - _reach(is_clear_below, stride))
        last = centre + _reach(is_clear_above, stride)
        last = last if span.last is None else min(last, span.last)
        below = head_bound(function, first, 1) if first > span.first else arb(0)
        above = tail_bound(function, last, 1) if last != span.last else arb(0)
        return Window(first, last, (below + above).upper())


def _reach(is_clear: Callable[[int], bool], reach: int) -> int:
    while not is_clear(reach):
        reach += reach // 3 + 1
        limits.require_at_most(reach, limits.SERIES_LENGTH, "the range of amounts to sum over", "use a coarser unit")
    return reach


def _whole(x: arb) -> int:
    return int(x.mid().fmpq().floor()) if x.is_finite() else 0
