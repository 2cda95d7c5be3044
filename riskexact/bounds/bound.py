"""One bound, as the user gets it."""

from functools import cached_property
from typing import Any

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula, bits_for, certify, closed_form
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.rounding import Rounding
from riskexact.bounds.statement import Pointwise, Uniform
from riskexact.errors import InputError, LimitError, NotExactError, PrecisionError

_EXTRA_BITS = 2048
_NO_FORM = "it needs numbers in place of symbols"


def _outward(formula: Formula, digits: int, rounding: Rounding) -> Certified:
    """Balls never settle a value that cancels to exactly 0. In the end the safe side of a ball will do for a bound."""

    def guarded(ring: Ring) -> Element:
        value = formula(ring)
        if not isinstance(ring, Balls) or ring.bits <= 4 * bits_for(digits) + _EXTRA_BITS:
            return value
        ball = ring(value)
        if not (ball.is_finite() and ball.contains(0) and ball.rad() < 2.0**-1000):
            return ball
        return ball.upper() if rounding is Rounding.UP else ball.lower()

    return certify(guarded, digits, rounding)


class _Cited:
    _statement: Uniform | Pointwise

    @property
    def name(self) -> str:
        """Paper and equation, such as "kornya2007-1.12"."""
        return self._statement.name

    @property
    def source(self) -> str:
        return self._statement.source

    @property
    def conditions(self) -> str:
        return self._statement.conditions


class Bound(_Cited):
    """A guarantee that the error in `measure` is at most `value`."""

    _statement: Uniform

    def __init__(self, statement: Uniform, digits: int) -> None:
        self._statement = statement
        self._digits = min(digits, statement.most_digits or digits)

    @property
    def measure(self) -> str:
        """One of "l1", "kolmogorov", "set", "stop_loss" and "weighted_l1"."""
        return self._statement.measure.value

    @cached_property
    def value(self) -> Certified:
        """Rounded upward."""
        return _outward(self._statement.formula, self._digits, Rounding.UP)

    @property
    def symbolic(self) -> Any:
        """The exact form, as a sympy expression. A bound that has none raises `NotExactError`."""
        return closed_form(self._statement.formula)

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.measure} <= {shown(self)}>"


class Interval(_Cited):
    """A guarantee that a true value lies between `lower` and `upper`, which are rounded outward."""

    _statement: Pointwise

    def __init__(self, statement: Pointwise, amount: fmpq, width: fmpq | None, digits: int) -> None:
        self._statement, self._amount, self._width, self._digits = statement, amount, width, digits
        self._ends: dict[Ring, tuple[Element, Element]] = {}

    @cached_property
    def lower(self) -> Certified:
        return _outward(lambda ring: self._both(ring)[0], self._digits, Rounding.DOWN)

    @cached_property
    def upper(self) -> Certified:
        return _outward(lambda ring: self._both(ring)[1], self._digits, Rounding.UP)

    @property
    def symbolic(self) -> tuple[Any, Any]:
        """Both ends in exact form. An interval that has none raises `NotExactError`."""
        return closed_form(lambda ring: self._both(ring)[0]), closed_form(lambda ring: self._both(ring)[1])

    def _both(self, ring: Ring) -> tuple[Element, Element]:
        if ring not in self._ends:
            self._ends[ring] = self._statement.ends(ring, self._amount, self._width)
        return self._ends[ring]

    def __repr__(self) -> str:
        ends: tuple[Any, Any]
        try:
            ends = self.lower, self.upper
        except InputError:
            try:
                ends = self.symbolic
            except (NotExactError, LimitError):
                return f"<{self.name}: {_NO_FORM}>"
        return f"<{self.name}: {ends[0]} <= {self._statement.quantity} <= {ends[1]}>"


def obstacle(bound: Bound) -> str | None:
    """Why a bound that holds is too costly to evaluate; None if it has a value."""
    try:
        _ = bound.value
    except (LimitError, PrecisionError) as error:
        return str(error)
    return None


def shown(bound: Bound) -> str:
    """The digits, or the closed form where the model has symbols."""
    try:
        return obstacle(bound) or str(bound.value)
    except InputError:
        try:
            return str(bound.symbolic)
        except (NotExactError, LimitError):
            return _NO_FORM
