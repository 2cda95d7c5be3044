"""The table of approximations' true errors and bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits
from riskexact.arithmetic.scalars import Number, brief, integer, rational
from riskexact.bounds.bound import Bound, obstacle
from riskexact.bounds.coincidence import coincide
from riskexact.bounds.collection import Bounds, checked_measure
from riskexact.bounds.distance import distance
from riskexact.bounds.lattice_distance import LatticeDistance
from riskexact.bounds.subject import Subject
from riskexact.distribution.arguments import listed
from riskexact.distribution.continuous.measure import ContinuousMeasure
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.errors import InputError, LimitError, PrecisionError
from riskexact.io.cells import Cell
from riskexact.io.table import Table
from riskexact.methods.catalogue import METHODS, checked_method, distribution_by_name
from riskexact.methods.exact import exact
from riskexact.model.portfolio import Portfolio
from riskexact.progress import track

COLUMNS = ("method", "order", "measure", "source", "value")
MEASURES = ("l1", "kolmogorov", "set", "stop_loss")
_ORDERS_SHOWN = 3
_HIGHEST_ORDER_SOUGHT = 100
# Bounds fall with the order. After this one a search goes on only if the highest order meets the tolerance.
_ORDER_OF_DOUBT = 12
# No two probability laws are further apart than this in l1.
_VACUOUS = 2
# A method that was not asked for by name must not hold up the others: a divergent one spreads over millions of points.
_MOST_POINTS, _FEW_POINTS, _MOST_SPREAD = 300_000, 5_000, 50


@dataclass
class Comparison:
    """Approximations of one portfolio. What cannot be computed for one of them becomes a note."""

    book: Portfolio
    digits: int = DEFAULT_DIGITS
    engine: str = "auto"
    factors: str | None = None
    _notes: dict[str, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.digits = checked_digits(self.digits)
        self._truth = exact(self.book, engine=self.engine)
        self._shared = Subject(self._truth)

    def in_full(self, methods: Any, orders: Any) -> Table:
        """A row for each true error and each bound."""
        rows: list[tuple[Cell, ...]] = []
        for approximation in track(self._approximations(methods, orders), "Methods"):
            label = approximation.method, approximation.order
            errors, bounds = self._errors(approximation, is_named=methods is not None), self._in_reach(approximation)
            for measure in MEASURES:
                rows += [(*label, measure, "true", errors[measure])] if measure in errors else []
                rows += [(*label, measure, b.name, b.value) for b in bounds if b.measure == measure]
        return self._table(COLUMNS, rows)

    def overview(self, orders: Any, measure: str) -> Table:
        """A row for each method and order: the true errors, and the best bound on one measure."""
        rows = []
        for approximation in track(self._approximations(None, orders), "Methods"):
            errors, best = self._errors(approximation, is_named=False), self._bounds(approximation).best(measure)
            if best is not None and measure != "stop_loss" and best.value >= _VACUOUS:
                self._note(f"the best bound is {_VACUOUS} or more, and is not shown", _label(approximation))
                best = None
            guarantee = (None, None) if best is None else (best.value, best.name)
            rows.append((approximation.method, approximation.order, *map(errors.get, MEASURES), *guarantee))
        return self._table(("method", "order", *MEASURES, f"{measure} at most", "by"), rows)

    def lowest_orders(self, methods: Any, tolerance: Number, measure: str) -> Table:
        """A row for each method that has an order with a bound of at most `tolerance`: the lowest such order."""
        if (most := rational(tolerance, "the tolerance")) <= 0:
            raise InputError(f"the tolerance must be positive, not {brief(most)}")
        rows = []
        for name in track(_names(methods), "Methods"):
            reason = "it has no bound here"
            for order, best in self._best_bounds(name, measure, is_named=methods is not None):
                if best.value <= most:
                    rows.append((name, order, measure, best.name, best.value))
                    break
                reason = f"no order up to {order} is guaranteed to meet {tolerance}"
                if order == _ORDER_OF_DOUBT and not self._meets(name, _HIGHEST_ORDER_SOUGHT, measure, most):
                    self._note(f"{reason}, nor is order {_HIGHEST_ORDER_SOUGHT}", name)
                    break
            else:
                self._note(reason, name)
        return self._table(COLUMNS, rows)

    def _meets(self, name: str, order: int, measure: str, tolerance: fmpq) -> bool:
        """Whether an order meets the tolerance, or is out of reach and so tells nothing of those below it."""
        try:
            approximation = distribution_by_name(self._truth.portfolio, name, order, self.engine)
            best = Bounds(Subject(approximation, self._shared), self.digits).best(measure)
        except (LimitError, PrecisionError):
            return True
        return best is None or best.value <= tolerance

    def _best_bounds(self, name: str, measure: str, *, is_named: bool) -> Iterator[tuple[int, Bound]]:
        for order in METHODS[name].orders[:_HIGHEST_ORDER_SOUGHT]:
            if (approximation := self._build(name, order, is_named=is_named)) is None:
                return
            if (best := Bounds(Subject(approximation, self._shared), self.digits).best(measure)) is not None:
                yield order, best
            elif order > 2:
                return

    def _approximations(self, methods: Any, orders: Any) -> list[Distribution]:
        if isinstance(methods, Distribution):
            methods = [methods]
        given = [] if methods is None else [m for m in listed(methods) if isinstance(m, Distribution)]
        if any(approximation.portfolio != self._truth.portfolio for approximation in given):
            raise InputError("an approximation to compare was made for another portfolio")
        names = _names(methods if methods is None else [m for m in listed(methods) if not isinstance(m, Distribution)])
        wanted = None if orders is None else [integer(order, "the order", least=0) for order in listed(orders)]
        built = (
            self._build(name, order, is_named=methods is not None)
            for name in names
            for order in _orders(name, wanted, names, is_named=methods is not None)
        )
        return [*(approximation for approximation in built if approximation is not None), *given]

    def _build(self, name: str, order: int | None, *, is_named: bool) -> Distribution | None:
        factors = self.factors if METHODS[name].is_corrected else None
        try:
            return distribution_by_name(self._truth.portfolio, name, order, self.engine, factors)
        except InputError as error:
            if is_named:
                raise
            self._note(str(error), name)
            return None

    def _errors(self, approximation: Distribution, *, is_named: bool) -> dict[str, Certified]:
        errors: dict[str, Certified] = {}
        try:
            if not is_named and self._is_slow(approximation):
                self._note("its true errors are a long sum: name the method to have them", _label(approximation))
                return errors
            true = distance(self._truth, approximation, self.digits)
            for measure in MEASURES:
                try:
                    errors[measure] = getattr(true, measure)
                except PrecisionError as error:
                    self._note(f"a true error is left out: {error}", _label(approximation))
        except (LimitError, PrecisionError) as error:
            self._note(f"a true error is left out: {error}", _label(approximation))
        return errors

    def _is_slow(self, approximation: Distribution) -> bool:
        truth, other = measure_of(self._truth), measure_of(approximation)
        if coincide(self._truth, approximation):
            return False
        if not isinstance(truth, LatticeMeasure):
            return any(isinstance(each, ContinuousMeasure) and each.is_slow_to_sketch for each in (truth, other))
        usual = LatticeDistance(truth, truth).extent()
        points = LatticeDistance(truth, other).extent() if isinstance(other, LatticeMeasure) else usual
        return points > min(max(_MOST_SPREAD * usual, _FEW_POINTS), _MOST_POINTS)

    def _bounds(self, approximation: Distribution) -> Bounds:
        bounds = Bounds(Subject(approximation, self._shared), self.digits)
        by_reason: dict[str, list[str]] = {}
        for name, reason in bounds.omitted.items():
            by_reason.setdefault(reason, []).append(name)
        for reason, names in by_reason.items():
            self._note(f"left out {', '.join(names)}: {reason}", _label(approximation))
        return bounds

    def _in_reach(self, approximation: Distribution) -> list[Bound]:
        reasons = {bound: obstacle(bound) for bound in self._bounds(approximation) if bound.measure in MEASURES}
        for bound, reason in reasons.items():
            if reason is not None:
                self._note(f"left out {bound.name}: {reason}", _label(approximation))
        return [bound for bound, reason in reasons.items() if reason is None]

    def _note(self, text: str, about: str) -> None:
        self._notes.setdefault(text, []).append(about)

    def _table(self, columns: Sequence[str], rows: list[tuple[Cell, ...]]) -> Table:
        return Table(
            columns, rows, [f"{', '.join(dict.fromkeys(about))}: {text}" for text, about in self._notes.items()]
        )


def _label(approximation: Distribution) -> str:
    return approximation.method + ("" if approximation.order is None else f" {approximation.order}")


def _names(methods: Any) -> list[str]:
    if methods is None:
        return [name for name, method in METHODS.items() if method.orders]
    return list(dict.fromkeys(map(checked_method, listed(methods))))


def _orders(name: str, wanted: list[int] | None, names: list[str], *, is_named: bool) -> Sequence[int | None]:
    """One range of orders can serve several methods. An order that none of them has is passed on, to be refused."""
    method = METHODS[name]
    if not method.orders:
        return [None]
    if wanted is None:
        return method.orders[: 1 if is_named and method.is_corrected else _ORDERS_SHOWN]
    return [order for order in wanted if order in method.orders or not any(order in METHODS[n].orders for n in names)]


def compare(
    book: Portfolio,
    methods: Any = None,
    orders: Any = None,
    digits: int = DEFAULT_DIGITS,
    *,
    tolerance: Number | None = None,
    measure: str = "kolmogorov",
) -> Table:
    """The true error (source "true") and every bound, for each method, order and measure.

    `methods` are names such as "hipp", or approximations already made; by default all of them. With a
    `tolerance`, the table has each named method's lowest order whose error in `measure` is guaranteed to meet it.
    """
    return compared(Comparison(book, digits), methods, orders, tolerance, measure)


def compared(comparison: Comparison, methods: Any, orders: Any, tolerance: Number | None, measure: str) -> Table:
    checked_measure(measure)
    if tolerance is None:
        return comparison.in_full(methods, orders)
    if orders is not None:
        raise InputError("a tolerance chooses the order, so give one or the other")
    return comparison.lowest_orders(methods, tolerance, measure)
