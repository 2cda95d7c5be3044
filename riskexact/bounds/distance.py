"""The true distance between two distributions."""

from functools import partial
from typing import Any

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import DEFAULT_DIGITS, Formula, bits_for, certify, checked_digits
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds.coincidence import coincide
from riskexact.bounds.lattice_distance import LatticeDistance
from riskexact.bounds.statement import ErrorMeasure
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.measure import Measure
from riskexact.errors import InputError, PrecisionError

# The window widens with the precision, so a distance that may be 0 is given up long before the general ceiling.
_EXTRA_BITS = 8192
# One that is known to this many bits more than its digits need, and still cannot be rounded, is given up as a tie.
_TIE_BITS = 1024


def error_formulas(a: Measure, b: Measure) -> dict[ErrorMeasure, Formula]:
    """A formula for each measure of the distance. They share their work."""
    if isinstance(a, LatticeMeasure) and isinstance(b, LatticeMeasure):
        gap = LatticeDistance(a, b)
        return {which: partial(gap.error, which=which) for which in ErrorMeasure}
    from riskexact.bounds.continuous.distance import continuous_error

    return {which: continuous_error(a, b, which) for which in ErrorMeasure}


class Distance:
    """How far two distributions f and g are apart, over their whole support. Each measure is computed when read."""

    def __init__(self, a: Distribution, b: Distribution, digits: int) -> None:
        self._pair, self._digits = (a, b), checked_digits(digits)
        self._formulas = None if coincide(a, b) else error_formulas(measure_of(a), measure_of(b))
        self._values: dict[ErrorMeasure, Certified] = {}

    @property
    def l1(self) -> Certified:
        """The sum of |f(s) - g(s)|: the total variation norm of Pitts (2004)."""
        return self._value(ErrorMeasure.L1)

    @property
    def kolmogorov(self) -> Certified:
        """The largest gap between the two cdfs."""
        return self._value(ErrorMeasure.KOLMOGOROV)

    @property
    def set(self) -> Certified:
        """The largest gap in the mass of any set."""
        return self._value(ErrorMeasure.SET)

    @property
    def stop_loss(self) -> Certified:
        """The largest gap between the stop-loss premiums, over retentions from 0 up."""
        return self._value(ErrorMeasure.STOP_LOSS)

    @property
    def weighted_l1(self) -> Certified:
        """The sum of s |f(s) - g(s)|: epsilon_1 of Dhaene and Sundt (1997)."""
        return self._value(ErrorMeasure.WEIGHTED_L1)

    def __reduce__(self) -> tuple[Any, ...]:
        return distance, (*self._pair, self._digits)

    def __repr__(self) -> str:
        return f"Distance({', '.join(f'{which}={self._value(which)}' for which in ErrorMeasure)})"

    def _value(self, which: ErrorMeasure) -> Certified:
        needed, accuracy = bits_for(self._digits), 0

        def formula(ring: Ring) -> Element:
            nonlocal accuracy
            if self._formulas is None:
                return ring(0)
            if not isinstance(ring, Balls):
                return self._exactly(ring, which)
            if which not in self._values and accuracy > needed + _TIE_BITS:
                raise PrecisionError(f"the {which} distance cannot be told from a rounding tie: ask for one more digit")
            if ring.bits > 4 * needed + _EXTRA_BITS:
                raise PrecisionError(f"the {which} distance cannot be told from 0, or from a rounding tie")
            value = ring(self._formulas[which](ring))
            accuracy = value.rel_accuracy_bits()
            return value

        if which not in self._values:
            self._values[which] = certify(formula, self._digits)
        return self._values[which]

    def _exactly(self, ring: Ring, which: ErrorMeasure) -> Element:
        """A truncated law lies below the truth everywhere, so its errors are the mass and the mean that it lacks."""
        assert self._formulas is not None
        a, b = self._pair
        if {a.method, b.method} != {"exact", "truncated"} or a.portfolio != b.portfolio:
            return self._formulas[which](ring)
        f, g = measure_of(a), measure_of(b)
        in_money = which in (ErrorMeasure.STOP_LOSS, ErrorMeasure.WEIGHTED_L1)
        return abs(f.mean(ring) - g.mean(ring) if in_money else f.mass(ring) - g.mass(ring))


def distance(a: Distribution, b: Distribution, digits: int = DEFAULT_DIGITS) -> Distance:
    """The certified distances `l1`, `kolmogorov`, `set`, `stop_loss` and `weighted_l1` between two distributions."""
    for given in (a, b):
        if not isinstance(given, Distribution):
            raise InputError(
                f"a distance is between two distributions, such as exact(book), not {type(given).__name__}"
            )
    return Distance(a, b, digits)
