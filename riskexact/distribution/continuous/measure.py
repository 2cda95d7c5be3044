"""What the measures with a density share: plain values, sketches and quantiles."""

from abc import abstractmethod
from collections.abc import Sequence

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import sign
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.cells import Cells
from riskexact.distribution.continuous.quantiles import first_crossing, only_crossing
from riskexact.distribution.continuous.sketch import Sketch, accuracy
from riskexact.distribution.continuous.ties import giving_up_on_ties
from riskexact.distribution.measure import Measure, Quantile
from riskexact.distribution.quantity import Quantity
from riskexact.errors import LimitError, NotExactError, UndefinedError
from riskexact.progress import track

# A sketch has only absolute accuracy, and its cost grows as the cube of the precision.
_REMOTE_BITS = 256


class ContinuousMeasure(Measure):
    """A density with no greatest amount, and perhaps an atom at 0, which is then the least."""

    is_nonnegative: bool

    def __init__(self) -> None:
        self._sketches: dict[Ring, Sketch | str] = {}
        self._cells: dict[Ring, Cells] = {}
        self._crossings: dict[tuple[Ring, fmpq, bool], Element] = {}

    @abstractmethod
    def atom(self, ring: Ring) -> Element:
        """The mass at 0."""

    @abstractmethod
    def at(self, ring: Ring, quantity: Quantity | None, x: Element) -> Element:
        """The cdf, the sf, the stop-loss premium or, for None, the density, at an element inside the support."""

    @abstractmethod
    def _sketch(self, ring: Balls) -> Sketch: ...

    @property
    def step(self) -> None:
        return None

    @property
    def is_slow_to_sketch(self) -> bool:
        """A quick guess at whether a distance to a few digits takes more than a few seconds."""
        return False

    def sketch(self, ring: Balls) -> Sketch:
        """A refusal is remembered too: it may take seconds, and a comparison asks once for each method."""
        if ring not in self._sketches:
            try:
                self._sketches[ring] = self._sketch(ring)
            except LimitError as error:
                self._sketches[ring] = str(error)
        if isinstance(found := self._sketches[ring], str):
            raise LimitError(found)
        return found

    def values(self, ring: Ring, quantity: Quantity, amounts: Sequence[fmpq]) -> list[Element]:
        if quantity is Quantity.PMF:
            return [self.atom(ring) if x == 0 else ring(0) for x in amounts]
        starts_at_zero = self.support()[0] == 0

        def value(x: fmpq) -> Element:
            if x > 0 or not starts_at_zero:
                return self.at(ring, quantity, ring(x))
            if quantity is Quantity.STOP_LOSS:
                return self.mean(ring) - ring(x) * self.mass(ring)
            below = self.atom(ring) if x == 0 else ring(0)
            return below if quantity is Quantity.CDF else self.mass(ring) - below

        return [value(x) for x in track(amounts, "Amounts")]

    def densities(self, ring: Ring, amounts: Sequence[fmpq]) -> list[Element]:
        starts_at_zero = self.support()[0] == 0
        return [ring(0) if x < 0 and starts_at_zero else self.at(ring, None, ring(x)) for x in amounts]

    def quantile(self, level: fmpq, *, from_above: bool) -> Quantile:
        def target(ring: Ring) -> Element:
            """The cdf that is sought."""
            return self.mass(ring) - ring(level) if from_above else ring(level)

        least, greatest = self.support()
        if least == 0 and sign(lambda ring: self.atom(ring) - target(ring)) >= 0:
            return least
        if least != 0 and sign(target) <= 0:
            return least
        if sign(lambda ring: ring(level) if from_above else self.mass(ring) - ring(level)) == 0:
            if self.is_nonnegative:
                return greatest
            raise UndefinedError(
                "a signed approximation with no largest value has no quantile at the level of its whole mass"
            )

        def formula(ring: Ring) -> Element:
            if (key := (ring, level, from_above)) not in self._crossings:
                self._crossings[key] = self._crossing(ring, level, from_above)
            return self._crossings[key]

        return formula if self.is_nonnegative else giving_up_on_ties(formula, "this quantile")

    def at_quantile(self, ring: Ring, level: fmpq) -> tuple[Element, Element, Element]:
        amount = self.quantile(level, from_above=False)
        if not callable(amount):
            return super().at_quantile(ring, level)
        x = amount(ring)
        if isinstance(x, arb) and not (x.is_finite() and (x > 0 or self.support()[0] != 0)):
            return arb.nan(), arb.nan(), arb.nan()
        # Away from the atom the cdf is continuous, so at the quantile it equals the level.
        return x, self.mass(ring) - ring(level), self.at(ring, Quantity.STOP_LOSS, x)

    def _crossing(self, ring: Ring, level: fmpq, from_above: bool) -> Element:
        if not isinstance(ring, Balls):
            raise NotExactError("this quantile has no closed form: ask for its digits")
        if self.is_nonnegative:
            return only_crossing(self, ring, level, from_above=from_above)
        if ring not in self._cells:
            self._cells[ring] = Cells(self.sketch(ring), accuracy(ring))
        rest = self.mass(ring) - level
        found = first_crossing(self._cells[ring], rest if from_above else ring(level))
        is_remote = abs(rest).min(ring(level)) < arb(2) ** -_REMOTE_BITS
        if is_remote and found.rel_accuracy_bits() < ring.bits // 4:
            raise LimitError("this level is too far in the tail for a quantile of a signed approximation")
        return found
