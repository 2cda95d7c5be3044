"""The algebra of truncated power series, on a ring's native elements. `Series` is its public face."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, islice
from typing import Any

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.arithmetic.scalars import has_symbols, is_sympy, to_sympy
from riskexact.errors import BeyondLengthError, InputError, NotExactError
from riskexact.series.kernels import kernel_for


@dataclass(frozen=True, eq=False)
class PowerSeries:
    """offset + scale * (body[0] + body[1] u + ...), known below u^len(body). Use it while its ring is active.

    Only exact rings use `offset` and `scale`: they hold the log, exp or root of a constant term as a sympy
    expression, so that the body stays in its ring. A result that has no such form is a sympy series.
    """

    ring: Ring
    body: tuple[Element, ...]
    scale: Any = 1
    offset: Any = 0

    @staticmethod
    def of(ring: Ring, elements: Iterable[Element], length: int) -> "PowerSeries":
        """A polynomial, cut or padded with zeros to `length` coefficients."""
        require_length(ring, length)
        body = tuple(islice(elements, length))
        return PowerSeries(ring, body + (ring(0),) * (length - len(body)))

    @staticmethod
    def sparse(ring: Ring, terms: Mapping[int, Element], length: int) -> "PowerSeries":
        require_length(ring, length)
        zero = ring(0)
        return PowerSeries(ring, tuple(terms.get(k, zero) for k in range(length)))

    def __len__(self) -> int:
        return len(self.body)

    def __getitem__(self, k: int) -> Element:
        """A coefficient: an element of the ring, or a sympy expression if a constant is kept apart."""
        if not 0 <= k < len(self):
            raise BeyondLengthError(f"coefficient {k} is unknown: this series holds those from 0 to {len(self) - 1}")
        if self.is_plain:
            return self.body[k]
        return self.scale * to_sympy(self.body[k]) + (self.offset if k == 0 else 0)

    def element(self, k: int) -> Element:
        """A coefficient as an element of the ring."""
        return self[k] if self.is_plain else self.ring(self[k])

    @property
    def is_plain(self) -> bool:
        return bool(self.scale == 1 and self.offset == 0)

    def over(self, ring: Ring) -> "PowerSeries":
        """The same series over another ring, with no constant kept apart."""
        if ring == self.ring and self.is_plain:
            return self
        return PowerSeries.of(ring, (ring(self[k]) for k in range(len(self))), len(self))

    def truncate(self, length: int) -> "PowerSeries":
        if length > len(self):
            raise BeyondLengthError(f"a series of length {len(self)} cannot be extended to {length}")
        return replace(self, body=self.body[:length])

    def __neg__(self) -> "PowerSeries":
        return self * -1

    def __add__(self, other: "PowerSeries | Element") -> "PowerSeries":
        a, b = self._aligned(other)
        if a.scale != b.scale:
            a, b = a.over(EXPRESSIONS), b.over(EXPRESSIONS)
        body = tuple(a.ring.tidy(x + y) for x, y in zip(a.body, b.body, strict=True))
        return PowerSeries(a.ring, body, a.scale).plus_constant(a.offset + b.offset)

    def __sub__(self, other: "PowerSeries | Element") -> "PowerSeries":
        return self.__add__(-other)

    def __rsub__(self, other: Element) -> "PowerSeries":
        return (-self).__add__(other)

    def __mul__(self, other: "PowerSeries | Element") -> "PowerSeries":
        if not isinstance(other, PowerSeries):
            factor = self._lifted(other)
            offset = self.offset * to_sympy(factor) if self.offset != 0 else 0
            return PowerSeries(self.ring, tuple(self.ring.tidy(c * factor) for c in self.body), self.scale, offset)
        a, b = self._without_offset()._aligned(other._without_offset())
        body = tuple(kernel_for(a.ring).multiply(a.body, b.body))
        return PowerSeries(a.ring, body).times_constant(a.scale * b.scale)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: "PowerSeries | Element") -> "PowerSeries":
        if not isinstance(other, PowerSeries):
            return self.__mul__(1 / self._invertible(self._lifted(other), "divide by"))
        # A power of u common to both cancels, at the cost of as many coefficients.
        shared = min(self._valuation(), other._valuation(), len(self) - 1, len(other) - 1)
        return self._shifted(-shared) * other._shifted(-shared) ** -1

    def __rtruediv__(self, other: Element) -> "PowerSeries":
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int | fmpq) -> "PowerSeries":
        exponent = fmpq(exponent)
        if exponent.q == 1 and exponent >= 0:
            return self._whole_power(int(exponent.p))
        base = self._without_offset()
        if exponent > 0 and (valuation := base._valuation()) > 0:
            shift = valuation * exponent
            if valuation == len(base) or shift.q != 1:
                raise InputError(f"a series that starts at u^{valuation} has no power series for its power {exponent}")
            return (base._shifted(-valuation) ** exponent)._shifted(int(shift.p))
        constant, unit = base._split_constant(f"take the power {exponent} of", positive=exponent.q != 1)
        if exponent == -1:
            result = replace(unit, body=tuple(kernel_for(unit.ring).inverse(unit.body)))
        else:
            result = (unit.log() * exponent).exp()
        return result.times_constant(_kept_exact(generic.power, constant, exponent))

    def log(self) -> "PowerSeries":
        constant, unit = self._without_offset()._split_constant("take the log of", positive=True)
        body = tuple(kernel_for(unit.ring).log(unit.body))
        logarithm = _kept_exact(generic.log, constant)
        return replace(unit, body=body).plus_constant(logarithm if self.scale == 1 else logarithm.expand())

    def exp(self) -> "PowerSeries":
        h = self if self.scale == 1 else self.over(EXPRESSIONS)
        body = tuple(kernel_for(h.ring).exp((h.ring(0), *h.body[1:])))
        return PowerSeries(h.ring, body).times_constant(_kept_exact(generic.exp, h[0]))

    def compose(self, inner: "PowerSeries") -> "PowerSeries":
        """self(inner(u))."""
        if inner._valuation() == 0:
            raise InputError("the inner series must have a constant term of exactly 0")
        outer, inner = self._aligned(inner if inner.is_plain else inner.over(EXPRESSIONS))
        return replace(outer, body=tuple(kernel_for(outer.ring).compose(outer.body, inner.body)))

    def derivative(self) -> "PowerSeries":
        if len(self) == 1:
            raise BeyondLengthError("nothing is known of the derivative of a series of length 1")
        return PowerSeries(self.ring, tuple(k * c for k, c in enumerate(self.body) if k), self.scale)

    def integral(self) -> "PowerSeries":
        a = self._without_offset()
        return replace(a, body=(a.ring(0), *(c / k for k, c in enumerate(a.body, 1))))

    def partial_sums(self) -> "PowerSeries":
        a = self._without_offset()
        return replace(a, body=tuple(accumulate(a.body, lambda total, c: a.ring.tidy(total + c))))

    def times_constant(self, constant: Any) -> "PowerSeries":
        """Multiply by an element, or by a sympy constant that is then kept apart."""
        if not is_sympy(constant):
            return self if isinstance(constant, int | fmpq) and constant == 1 else self * constant
        if constant.is_Rational:
            return self.times_constant(RATIONALS(constant))
        if self.ring == EXPRESSIONS and constant.free_symbols and constant.is_rational_function():
            return self.__mul__(constant)
        rational_part, scale = (self.scale * constant).as_coeff_Mul()
        return replace(self, scale=scale, offset=self.offset * constant / rational_part).times_constant(rational_part)

    def plus_constant(self, constant: Any) -> "PowerSeries":
        """Add an element, or a sympy constant that is then kept apart."""
        if isinstance(constant, int | fmpq) and constant == 0:
            return self
        if self.ring.is_exact and (self.scale != 1 or is_sympy(constant)):
            offset = self.offset + to_sympy(constant)
            if self.scale != 1 or not (offset.is_Rational or self.ring == EXPRESSIONS):
                return replace(self, offset=offset)
            return PowerSeries(self.ring, (self.body[0] + self.ring(offset), *self.body[1:]))
        return replace(self, body=(self.body[0] + self._lifted(constant), *self.body[1:]))

    def _lifted(self, value: Element) -> Element:
        return self.ring(value) if isinstance(value, int | fmpq) else value

    def _aligned(self, other: "PowerSeries | Element") -> tuple["PowerSeries", "PowerSeries"]:
        if not isinstance(other, PowerSeries):
            return self, PowerSeries.of(self.ring, [self._lifted(other)], len(self))
        length = min(len(self), len(other))
        a, b = self.truncate(length), other.truncate(length)
        if a.ring == b.ring:
            return a, b
        ring = b.ring if a.ring == RATIONALS else a.ring
        return a._body_over(ring), b._body_over(ring)

    def _body_over(self, ring: Ring) -> "PowerSeries":
        return replace(self, ring=ring, body=tuple(map(ring, self.body))) if ring.is_exact else self.over(ring)

    def _without_offset(self) -> "PowerSeries":
        return self if self.offset == 0 else self.over(EXPRESSIONS)

    def _valuation(self) -> int:
        a = self._without_offset()
        return next((k for k, c in enumerate(a.body) if not a.ring.is_zero(a.ring.tidy(c))), len(a))

    def _shifted(self, places: int) -> "PowerSeries":
        """u^places times the series."""
        if places == 0:
            return self
        a = self._without_offset()
        require_length(a.ring, len(a) + places)
        return replace(a, body=(a.ring(0),) * places + a.body[max(0, -places) :])

    def _whole_power(self, times: int) -> "PowerSeries":
        if self.ring.is_exact and not has_symbols(constant := self[0]):
            # Too large a result is refused here, at once, and not after the squarings that lead up to it.
            generic.power(constant, times)
        result: PowerSeries = generic.repeated_product(
            self, times, PowerSeries.of(self.ring, [self.ring(1)], len(self))
        )
        return result

    def _split_constant(self, action: str, *, positive: bool) -> tuple[Element, "PowerSeries"]:
        """(c, unit) with self = c * unit, where unit starts with exactly 1."""
        first = self._invertible(self.body[0], f"{action} a series whose constant term is")
        constant = self[0]
        if positive and (constant.is_negative if is_sympy(constant) else constant < 0):
            raise InputError(f"cannot {action} a series whose constant term is negative")
        rest = (self.ring.tidy(c / first) for c in self.body[1:])
        return constant, PowerSeries(self.ring, (self.ring(1), *rest))

    def _invertible(self, x: Element, action: str) -> Element:
        if self.ring.is_zero(self.ring.tidy(x)):
            raise InputError(f"cannot {action} zero")
        return x


def require_length(ring: Ring, length: int) -> None:
    most = limits.SYMBOLIC_LENGTH if ring == EXPRESSIONS else limits.SERIES_LENGTH
    limits.require_at_most(length, most, f"the length of a {ring.name} series", "use a coarser unit or smaller amounts")
    if isinstance(ring, Balls):
        limits.require_memory(length * ring.bits // 4, "a series to this many digits", "ask for fewer")


def _kept_exact(function: Any, x: Element, *more: Any) -> Element:
    try:
        return function(x, *more)
    except NotExactError:
        return function(to_sympy(x), *more)
