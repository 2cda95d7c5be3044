"""Numbers whose every printed digit is right."""

import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from riskexact.arithmetic.enclosure import Enclosure, shifted
from riskexact.arithmetic.rounding import Rounded, Rounding
from riskexact.arithmetic.scalars import rational, to_fraction, to_sympy
from riskexact.errors import InputError, PrecisionError

Rounder = Callable[[Enclosure], Rounded | None]
Refiner = Callable[[Rounder], Rounded]

_FORMAT = re.compile(r"(?P<layout>.*?)(?:\.(?P<precision>[0-9]+))?(?P<kind>[eEfFgG%]?)", re.DOTALL)


class Certified:
    """A real number, correctly rounded to `digits` significant digits from a rigorous enclosure.

    `lower` and `upper` are exact, and the true value lies between them. The number compares and hashes as
    the decimal that it prints. `format` rounds the true value anew, never the printed one.
    """

    __slots__ = ("_digits", "_enclosure", "_refine", "_rounded", "_rounding")

    def __init__(
        self,
        enclosure: Enclosure,
        rounded: Rounded,
        digits: int,
        rounding: Rounding,
        refine: Refiner | None = None,
    ) -> None:
        self._enclosure = enclosure
        self._rounded = rounded
        self._digits = digits
        self._rounding = rounding
        self._refine = refine

    @property
    def digits(self) -> int:
        return self._digits

    @property
    def lower(self) -> Fraction:
        return to_fraction(self._enclosure.ends[0])

    @property
    def upper(self) -> Fraction:
        return to_fraction(self._enclosure.ends[1])

    def as_decimal(self) -> Decimal:
        """The printed value."""
        return Decimal(str(self))

    def __str__(self) -> str:
        return str(self._rounded)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = str(self).partition("e")
        return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"

    def __format__(self, spec: str) -> str:
        match = _FORMAT.fullmatch(spec)
        assert match is not None
        if match["precision"] is None:
            if match["kind"]:
                return format(self.as_decimal(), spec)
            # Decimal would respell the number, so its rules apply only where a sign or a separator needs them.
            is_padding = re.fullmatch(r"(.?[<>^])?([1-9][0-9]*)?", spec, re.DOTALL)
            aligned = spec if re.search("[<>^]", spec) else f">{spec}"
            return format(str(self), aligned) if is_padding else format(self.as_decimal(), f"{spec}g")
        precision, kind = int(match["precision"]), match["kind"].lower()
        if kind in ("f", "%"):
            place = -precision - 2 * (kind == "%")
            rounded = self._round(lambda enclosure: enclosure.to_place(place, self._rounding))
        else:
            digits = max(1, precision + (kind == "e"))
            rounded = self._round(lambda enclosure: enclosure.to_digits(digits, self._rounding))
        if rounded.mantissa == 0:
            return format(0.0, spec)
        return format(Decimal(f"{rounded.mantissa}e{rounded.exponent}"), spec if kind else f"{spec}g")

    def _round(self, rounder: Rounder) -> Rounded:
        if (rounded := rounder(self._enclosure)) is not None:
            return rounded
        if self._refine is None:
            raise PrecisionError(f"{self} is not known well enough for this format: compute it with more digits")
        return self._refine(rounder)

    def __float__(self) -> float:
        enclosure = self._enclosure
        if abs(enclosure.shift) > 1000:
            return float(str(self))
        low, high = enclosure.ends
        try:
            return float(to_fraction((low + high) / 2))
        except OverflowError:
            return float(str(self))

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        import mpmath
        from mpmath import libmp

        middle = (self._enclosure.low + self._enclosure.high) / 2
        value = libmp.from_rational(int(middle.p), int(middle.q), prec + 32, "n")
        scale = libmp.mpf_pow_int(libmp.from_int(10), self._enclosure.shift, prec + 32, "n")
        return mpmath.mp.make_mpf(libmp.mpf_mul(value, scale, prec, rounding))

    def _sympy_(self) -> Any:
        return to_sympy(shifted(*self._rounded))

    def __bool__(self) -> bool:
        return bool(self._rounded.mantissa != 0)

    def __hash__(self) -> int:
        return hash(self.as_decimal())

    def _compare(self, other: object, relation: Callable[[Any, Any], bool]) -> Any:
        if isinstance(other, Certified):
            return relation(self.as_decimal(), other.as_decimal())
        if isinstance(other, Decimal):
            return not other.is_nan() and relation(self.as_decimal(), other)
        if isinstance(other, float):
            return other == other and relation(self.as_decimal(), Decimal(float.__repr__(other)))
        if isinstance(other, str):
            return NotImplemented
        try:
            exact = rational(other)
        except InputError:
            return NotImplemented
        return relation(self.as_decimal(), to_fraction(exact))

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)

    def __reduce__(self) -> tuple[Any, ...]:
        # Hexadecimal text and plain integers keep a pickle independent of flint and of our internal classes.
        low, high = self._enclosure.low, self._enclosure.high
        parts = (low.p, low.q, high.p, high.q, self._enclosure.shift, *self._rounded)
        return _unpickle, (*(hex(int(part)) for part in parts), self._digits, self._rounding.name)


def _unpickle(*fields: Any) -> Certified:
    """Stored pickles name this function, so it keeps its place and its arguments."""
    *parts, digits, rounding = fields
    low_p, low_q, high_p, high_q, shift, mantissa, exponent = (int(part, 16) for part in parts)
    enclosure = Enclosure(rational(low_p) / low_q, rational(high_p) / high_q, shift)
    return Certified(enclosure, Rounded(rational(mantissa).p, exponent), digits, Rounding[rounding])
