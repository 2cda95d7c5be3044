"""The public power series."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any, overload

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Floats
from riskexact.arithmetic.scalars import Number, integer, is_sympy, rational, to_sympy
from riskexact.errors import BeyondLengthError, InputError
from riskexact.series import norms, printing
from riskexact.series.power_series import PowerSeries
from riskexact.series.ring_choice import GUARD_BITS, choose_ring, to_element, to_user


class Series:
    """An immutable power series in u, known up to but not including u^length.

    `ring` is "rational", "ball" (Arb), "mpmath" or "sympy", and by default follows from the coefficients;
    `digits` is the working precision of the two inexact rings. Coefficients come back as `Fraction`, `arb`,
    `mpf` or sympy expressions. A result is as long as its operands determine.

    >>> Series([1, "1/9"], length=4).log()
    1/9*u - 1/162*u^2 + 1/2187*u^3 + O(u^4)
    >>> Series([2, 1], length=3).log()
    log(2) + 1/2*u - 1/8*u^2 + O(u^3)
    """

    __slots__ = ("_series",)
    # Keeps numpy from treating a series as an array when a numpy scalar is the left operand.
    __array_ufunc__ = None

    def __init__(
        self,
        coefficients: Iterable[Number],
        length: int | None = None,
        *,
        ring: str | None = None,
        digits: int | None = None,
    ) -> None:
        is_unordered_or_text = isinstance(coefficients, str | bytes | Mapping | Set)
        if is_unordered_or_text or not isinstance(coefficients, Iterable) or getattr(coefficients, "ndim", 1) != 1:
            raise InputError("the coefficients must be a list of numbers, from the constant term up")
        values = list(coefficients)
        chosen = choose_ring(ring, digits, values)
        length = integer(len(values) if length is None else length, "the length", least=1)
        if isinstance(coefficients, Series):
            coefficients.truncate(length)
        with chosen.active():
            self._series = PowerSeries.of(chosen, (to_element(chosen, value) for value in values), length)

    @property
    def length(self) -> int:
        return len(self._series)

    @property
    def ring(self) -> str:
        return self._series.ring.name

    @property
    def digits(self) -> int | None:
        """The working precision, or None for an exact ring."""
        ring = self._series.ring
        return int((ring.bits - GUARD_BITS) * math.log10(2)) if isinstance(ring, Balls | Floats) else None

    def to(self, ring: str, *, digits: int | None = None) -> "Series":
        """The same series over another ring."""
        return Series(self, ring=ring, digits=digits)

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(self.length))

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if not isinstance(index, slice):
            return to_user(self._series[operator.index(index)])
        stop = self.length if index.stop is None else index.stop
        if stop < 0 or (index.step or 1) < 0:
            raise BeyondLengthError("a series has no last coefficient to count back from")
        return [self[k] for k in range(index.start or 0, stop, index.step or 1)]

    def __add__(self, other: "Series | Number") -> "Series":
        return self._combine(operator.add, other)

    def __sub__(self, other: "Series | Number") -> "Series":
        return self._combine(operator.sub, other)

    def __mul__(self, other: "Series | Number") -> "Series":
        return self._combine(operator.mul, other)

    def __truediv__(self, other: "Series | Number") -> "Series":
        return self._combine(operator.truediv, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Number) -> "Series":
        return (-self).__add__(other)

    def __rtruediv__(self, other: Number) -> "Series":
        return (self**-1).__mul__(other)

    def __neg__(self) -> "Series":
        return self._map(operator.neg)

    def __pow__(self, exponent: Number) -> "Series":
        """Any rational power that is itself a power series."""
        exact = rational(exponent, "the exponent")
        return self._map(lambda series: series**exact)

    def log(self) -> "Series":
        """The logarithm. The constant term must be positive; over the rationals its log is kept apart."""
        return self._map(PowerSeries.log)

    def exp(self) -> "Series":
        """The exponential. Over the rationals, the exp of the constant term is kept apart."""
        return self._map(PowerSeries.exp)

    def compose(self, inner: "Series") -> "Series":
        """self(inner(u)), where the constant term of `inner` is 0."""
        if not isinstance(inner, Series):
            raise InputError("a truncated series has no value at a number: it composes only with a Series")
        return self._combine(PowerSeries.compose, inner)

    __call__ = compose

    def derivative(self) -> "Series":
        """The derivative, which is one coefficient shorter."""
        return self._map(PowerSeries.derivative)

    def integral(self) -> "Series":
        """The integral from 0, which is one coefficient longer."""
        return self._map(PowerSeries.integral)

    def partial_sums(self) -> "Series":
        """self / (1 - u): the cdf of a pmf. Kornya (2007), eq. 2.3."""
        return self._map(PowerSeries.partial_sums)

    def truncate(self, length: int) -> "Series":
        return self._map(lambda series: series.truncate(integer(length, "the length", least=1)))

    def l1_norm(self) -> Any:
        """The sum of |a(n)| over the known coefficients. Kornya (2007), eq. 3.1."""
        return self._norm(norms.l1)

    def kolmogorov_norm(self) -> Any:
        """The largest |a(0) + ... + a(n)|. Kornya (2007), eq. 3.2."""
        return self._norm(norms.kolmogorov)

    def width(self, k: int | None = None, *, at: int | None = None, lookback: int = 0) -> Any:
        """The largest |sum of at most k consecutive coefficients|, with no limit if k is None.

        With `at`, only sums that end in at - lookback .. at count. Kornya (2007), eqs. 3.5 to 3.8.
        """
        span = self.length if k is None else integer(k, "k", least=0)
        if at is None:
            return self._norm(lambda a: maximum(norms.widths(a, span)))
        last = integer(at, "at", least=0)
        first = max(0, last - integer(lookback, "lookback", least=0))
        return self.truncate(last + 1)._norm(lambda a: maximum(norms.widths(a, span)[first:]))

    def negative_mass(self) -> Any:
        """The sum of |a(n)| over the negative coefficients. Kornya (2007), eq. 1.9."""
        return self._norm(norms.negative_mass)

    def concentration(self, r: Number) -> Any:
        """The largest absolute mass on an interval [x, x + r), for r > 0. Hipp (1986), after eq. 4."""
        if (span := int(rational(r, "r").ceil())) < 1:
            raise InputError(f"r must be positive, not {r}")
        return self._norm(lambda a: norms.concentration(a, span))

    def __eq__(self, other: object) -> bool:
        """The same length and coefficients. Balls are equal if their midpoints and radii are."""
        if not isinstance(other, Series):
            return NotImplemented
        if self.length != other.length:
            return False
        if self._series.ring.is_exact and other._series.ring.is_exact:
            pairs = ((self._series[k], other._series[k]) for k in range(self.length))
            return all(x == y or _same_expression(x, y) for x, y in pairs)
        return self.ring == other.ring and self._portable() == other._portable()

    def __hash__(self) -> int:
        # Equal expressions can be spelled differently, so the coefficients stay out of it.
        return hash((Series, self.length))

    def __repr__(self) -> str:
        with self._series.ring.active():
            return printing.as_text(self._series, self.digits or 0)

    def _repr_latex_(self) -> str:
        with self._series.ring.active():
            return f"${printing.as_latex(self._series, self.digits or 0)}$"

    def __reduce__(self) -> tuple[Any, ...]:
        series = self._series
        return _unpickle, (self.ring, self.digits, self._portable(), series.scale, series.offset)

    def _portable(self) -> list[Any]:
        if self.ring == "ball":
            return [[tuple(map(int, part.man_exp())) for part in (c.mid(), c.rad())] for c in self._series.body]
        return [(int(c.p), int(c.q)) if isinstance(c, fmpq) else to_user(c) for c in self._series.body]

    def _map(self, operation: Callable[[PowerSeries], PowerSeries]) -> "Series":
        with self._series.ring.active():
            return _wrapped(operation(self._series))

    def _combine(self, operation: Callable[[Any, Any], PowerSeries], other: "Series | Number") -> "Series":
        if not isinstance(other, Series):
            own = self.ring if self.ring != "rational" else None
            other = Series([other], self.length, ring=own, digits=self.digits)
        rings = {self._series.ring, other._series.ring} - {RATIONALS} or {RATIONALS}
        if len({ring.name for ring in rings}) > 1:
            raise InputError(f"cannot mix a {self.ring} series with a {other.ring} series: convert one with .to()")
        ring = min(rings, key=lambda ring: getattr(ring, "bits", 0))
        with ring.active():
            a, b = (x._series if ring.is_exact else x._series.over(ring) for x in (self, other))
            return _wrapped(operation(a, b))

    def _norm(self, norm: Callable[[list[Element]], Element]) -> Any:
        series = self._series if self._series.offset == 0 else self._series.over(EXPRESSIONS)
        with series.ring.active():
            value = norm(list(series.body))
            return to_user(value if series.scale == 1 else abs(series.scale) * to_sympy(value))


def _wrapped(series: PowerSeries) -> Series:
    if series.ring.name == "ball" and not all(c.is_finite() for c in series.body):
        raise InputError("the result is undefined for a part of the constant term's ball: use more digits")
    result = object.__new__(Series)
    result._series = series
    return result


def _same_expression(x: Element, y: Element) -> bool:
    return (is_sympy(x) or is_sympy(y)) and EXPRESSIONS.tidy((to_sympy(x) - to_sympy(y)).expand()) == 0


def _unpickle(name: str, digits: int | None, body: list[Any], scale: Any, offset: Any) -> Series:
    """Stored pickles name this function, so it keeps its place and its arguments."""
    ring = choose_ring(name, digits, [])
    restore: dict[str, Callable[[Any], Element]] = {"ball": lambda c: arb(*c), "rational": lambda c: fmpq(*c)}
    with ring.active():
        return _wrapped(PowerSeries(ring, tuple(map(restore.get(name, ring), body)), scale, offset))
