"""The stretch of a lattice that holds all but a bounded remainder of a measure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from weakref import WeakKeyDictionary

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


_windows: WeakKeyDictionary[LatticeMeasure, dict[Balls, Window]] = WeakKeyDictionary()


def window_for(measure: LatticeMeasure, ring: Balls) -> Window:
    """The window for sums in a ring. Distances and widths share it, and with it the values that an engine keeps."""
    known = _windows.setdefault(measure, {})
    if ring not in known:
        known[ring] = window(measure, 2 * ring.bits // 3)
    return known[ring]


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

        @cache
        def below(reach: int) -> arb:
            return arb(0) if centre - reach <= span.first else head_bound(function, centre - reach, 1)

        @cache
        def above(reach: int) -> arb:
            is_past_end = span.last is not None and centre + reach >= span.last
            return arb(0) if is_past_end else tail_bound(function, centre + reach, 1)

        down, up = _reach(below, small, stride), _reach(above, small, stride)
        last = centre + up if span.last is None else min(centre + up, span.last)
        return Window(max(span.first, centre - down), last, (below(down) + above(up)).upper())


def _reach(remainder: Callable[[int], arb], small: arb, reach: int) -> int:
    while not remainder(reach) < small:
        reach += reach // 3 + 1
        limits.require_at_most(reach, limits.SERIES_LENGTH, "the range of amounts to sum over", "use a coarser unit")
    return reach


def _whole(x: arb) -> int:
    return int(x.mid().fmpq().floor()) if x.is_finite() else 0
