"""The amounts worth showing when the user names none."""

from flint import fmpq

from riskexact.arithmetic.scalars import rational
from riskexact.distribution.distribution import Distribution
from riskexact.model.fineness import has_heavy_tail

_WHOLE_SUPPORT_ROWS = 200
_MOST_LATTICE_ROWS = 2000
_THINNED_ROWS = 200
_CONTINUOUS_ROWS = 60
_TAIL = fmpq(1, 10**6)
# A Pareto tail reaches a millionth only after millions of points.
_HEAVY_TAIL = fmpq(1, 200)


def useful_amounts(distribution: Distribution) -> list[fmpq]:
    """A short support whole; else all but a millionth of each tail, at round intervals if that is too many points."""
    step = None if distribution.step is None else rational(distribution.step)
    last = distribution.support()[1]
    if step is not None and not isinstance(last, float) and rational(last) / step <= _WHOLE_SUPPORT_ROWS:
        low, high = fmpq(0), rational(last)
    else:
        above = _HEAVY_TAIL if has_heavy_tail(distribution.portfolio) else _TAIL
        low, high = rational(distribution.ppf(_TAIL, digits=3)), rational(distribution.isf(above, digits=3))
        low = fmpq(0) if 0 < 4 * low < high else low
    if step is None:
        step = _round_interval((high - low) / _CONTINUOUS_ROWS) if high > low else fmpq(1)
    elif (high - low) / step > _MOST_LATTICE_ROWS:
        step *= _round_interval((high - low) / step / _THINNED_ROWS)
    return [k * step for k in range(int((low / step).floor()), int((high / step).ceil()) + 1)]


def _round_interval(least: fmpq) -> fmpq:
    """The first of 1, 2 or 5 times a power of ten that is at least `least`."""
    decade = fmpq(10) ** (len(str(least.p)) - len(str(least.q)) - 1)
    return next(decade * k for k in (1, 2, 5, 10, 20, 50, 100) if decade * k >= least)
