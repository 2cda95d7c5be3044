"""Quantiles of a measure with a density, as balls. One that is not finite asks for more precision."""

from typing import Protocol

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.cells import Cell, Cells
from riskexact.distribution.continuous.roots import crossing, newton
from riskexact.distribution.continuous.sketch import accuracy
from riskexact.distribution.quantity import Quantity
from riskexact.errors import UndefinedError
from riskexact.series.power_series import PowerSeries

_NEVER = "the cdf of this approximation never reaches the level, as its total mass is less"


class Positive(Protocol):
    """A positive density on the positive amounts."""

    def at(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element: ...
    def mass(self, ring: Ring) -> Element: ...
    def moment_series(self, ring: Ring, length: int) -> PowerSeries: ...


def only_crossing(measure: Positive, ring: Balls, level: fmpq, *, from_above: bool) -> arb:
    """Where a rising cdf, or a falling sf, meets the level: between two points proved to lie on either side.

    The search is on the log of the smaller tail against log x, which keeps relative accuracy at both ends.
    """
    target, rest = ring(level), measure.mass(ring) - level
    if rest < 0:
        raise UndefinedError(_NEVER)
    if not rest > 0:
        return arb.nan()
    if rest < target:
        target, from_above = rest, not from_above
    quantity, direction = (Quantity.SF, -1) if from_above else (Quantity.CDF, 1)

    def excess(log_x: arb) -> arb:
        return arb(direction * (measure.at(ring, quantity, log_x.exp()) / target).log())

    def with_slope(log_x: arb) -> tuple[arb, arb]:
        value, x = excess(log_x), log_x.exp()
        return value, x * measure.at(ring, None, x) / (target * (direction * value).exp())

    # Where claims are rare the mean is tiny, and the second ratio is about the size of a claim.
    moments = measure.moment_series(ring, 3)
    low = high = (moments.element(1) / moments.element(0)).max(moments.element(2) / moments.element(1)).log().mid()
    stride = arb(1) / 8
    while excess(low) > 0:
        low, high, stride = (low - stride).mid(), low, 2 * stride
    # Large amounts are costly, so upward the stride stays short.
    while excess(high) < 0:
        low, high = high, (high + arb(1) / 4).mid()
    margin = arb(2) ** -accuracy(ring)
    found = newton(with_slope, low, high, margin**2)
    low, high = found - margin, found + margin
    return low.union(high).exp() if excess(low) < 0 < excess(high) else arb.nan()


def first_crossing(cells: Cells, level: arb) -> arb:
    """The least x with cdf(x) >= level, for a cdf that may fall again.

    The cdf is within `mass_error` of one that is monotone in each cell. So it has not yet reached the level where
    the sketch has always been that much below it, and it has where the sketch is that much above.
    """
    error = cells.mass_error.upper()
    if not level > 2 * error and cells.cells[0].low < 0:
        return arb.nan()
    sf = cells.mass - level
    reached = (cell for cell in cells.cells if not all(value > sf + error for value in cell.sfs))
    passed = (cell for cell in cells.cells if any(value < sf - error for value in cell.sfs))
    if (first := next(reached, None)) is None:
        raise UndefinedError(_NEVER)
    if (last := next(passed, None)) is None:
        return arb.nan()
    low, high = _solve(first, sf + 2 * error, error), _solve(last, sf - 2 * error, error)
    if not (first.sfs[0] > sf + error and first.sf(low) > sf + error):
        low = first.low
    if not last.sf(high) < sf - error:
        high = last.high
    return arb(low).union(arb(high))


def _solve(cell: Cell, sf: arb, error: arb) -> fmpq:
    zoomed = cell.zoomed_sf()
    return zoomed.amount(crossing(zoomed.p - sf, error / 4).fmpq())
