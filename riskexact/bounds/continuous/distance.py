"""The true distance between two measures, of which at least one has a density."""

from weakref import WeakKeyDictionary

from flint import arb

from riskexact import limits
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds.continuous.gap import Gap
from riskexact.bounds.statement import ErrorMeasure
from riskexact.bounds.window import window
from riskexact.distribution.continuous.measure import ContinuousMeasure
from riskexact.distribution.continuous.sketch import Sketch, accuracy
from riskexact.distribution.continuous.ties import giving_up_on_ties
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.measure import Measure
from riskexact.distribution.quantity import Quantity
from riskexact.errors import NotExactError, PrecisionError

# The work grows about as the cube of the precision, and no precision can show that a distance is 0.
_BITS_TO_TELL_FROM_ZERO = 512
_MOST_ATOMS = 1_000_000

_lattice_sketches: WeakKeyDictionary[Measure, dict[Balls, Sketch]] = WeakKeyDictionary()
_gaps: WeakKeyDictionary[Measure, WeakKeyDictionary[Measure, dict[Balls, Gap]]] = WeakKeyDictionary()


def continuous_error(a: Measure, b: Measure, which: ErrorMeasure) -> Formula:
    """One measure of the distance over the whole real line. The formulas for one pair share their work."""

    def formula(ring: Ring) -> arb:
        gap = gap_between(a, b, ring)
        # The worst set is where the gap is positive or where it is negative, and those differ by the gap in mass.
        error: arb = (
            (gap.l1 + abs(a.mass(ring) - b.mass(ring))) / 2 if which is ErrorMeasure.SET else getattr(gap, which)
        )
        is_fine = isinstance(ring, Balls) and ring.bits >= _BITS_TO_TELL_FROM_ZERO
        if is_fine and not error > 0 and error < arb(2) ** -(_BITS_TO_TELL_FROM_ZERO // 2):
            raise PrecisionError(f"the {which} distance is too small to tell from 0")
        return error

    return giving_up_on_ties(formula, f"the {which} distance")


def gap_between(a: Measure, b: Measure, ring: Ring) -> Gap:
    if not isinstance(ring, Balls):
        raise NotExactError("a distance from a distribution with a density has no closed form")
    known = _gaps.setdefault(a, WeakKeyDictionary()).setdefault(b, {})
    if ring not in known:
        known[ring] = Gap(_sketch(a, ring), _sketch(b, ring), accuracy(ring))
    return known[ring]


def _sketch(measure: Measure, ring: Balls) -> Sketch:
    if isinstance(measure, ContinuousMeasure):
        return measure.sketch(ring)
    assert isinstance(measure, LatticeMeasure)
    known = _lattice_sketches.setdefault(measure, {})
    if ring not in known:
        kept = window(measure, accuracy(ring))
        limits.require_at_most(kept.last - kept.first, _MOST_ATOMS, "the number of atoms", "use a coarser unit")
        points = range(kept.first, kept.last + 1)
        masses = zip(points, measure.at_points(ring, Quantity.PMF, points), strict=True)
        atoms = {s * measure.step: mass for s, mass in masses if not mass.is_zero()}
        # A point outside the window is at most `last` plus its distance from the window.
        known[ring] = Sketch(atoms, [], kept.outside, kept.outside * ((kept.last + 1) * measure.step))
    return known[ring]
