"""Exact input. A scalar is a rational (`fmpq`) or a sympy expression; sympy is imported only for the latter."""

import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from riskexact import limits
from riskexact.errors import InputError

Scalar: TypeAlias = Any
Number: TypeAlias = Any
"""What a user may pass: int, str, float, Fraction, Decimal, mpf, or a sympy or numpy scalar."""

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]{1,18}))?")
_PARTS_PER = {"%": 100, "\N{PER MILLE SIGN}": 1000}
_DOUBLE_BITS = 53


def is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def has_symbols(value: Scalar) -> bool:
    return not isinstance(value, fmpq) and is_sympy(value) and bool(value.free_symbols)


def rational(value: Number, name: str = "the value") -> fmpq:
    """The exact value of a number. A binary float means the shortest decimal that rounds to it."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, bool):
        raise InputError(f"{name} must be a number, not {value}")
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, float):
        return _from_text(float.__repr__(value), name)
    if hasattr(value, "as_decimal"):
        return _from_text(str(value), name)
    if hasattr(value, "_mpf_") and (not is_sympy(value) or value.is_Float):
        return _from_mpf(value, name)
    if isinstance(value, Decimal | numbers.Real):
        return _from_text(str(value), name)
    kind = "a rational number" if is_sympy(value) else "a number"
    raise InputError(f"{name} must be {kind}, not {_abridged(repr(value))}")


def scalar(value: Number, name: str = "the value") -> Scalar:
    """Like `rational`, but a sympy expression that is not a rational number stays as it is."""
    if not is_sympy(value) or value.is_Rational or value.is_Float:
        return rational(value, name)
    import sympy

    infinities = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
    if not isinstance(value, sympy.Expr) or value.has(*infinities) or value.is_real is False:
        raise InputError(f"{name} must be a finite real number or expression, not {value}")
    exact = value.xreplace({x: to_sympy(rational(x, name)) for x in value.atoms(sympy.Float)})
    return rational(exact, name) if exact.is_Rational else exact


def integer(value: Number, name: str, *, least: int) -> int:
    """A whole number that is at least `least`."""
    if type(value) is int and value >= least:
        return value
    exact = rational(value, name)
    if exact.q != 1 or exact < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {brief(exact)}")
    return int(exact.p)


def to_sympy(value: Scalar) -> Any:
    import sympy

    if isinstance(value, fmpq):
        return sympy.Rational.from_coprime_ints(int(value.p), int(value.q))
    return sympy.Integer(int(value)) if isinstance(value, int | fmpz) else value


class _LowestTerms:
    """Lets `Fraction` skip its gcd, which is quadratic in the length of the numbers."""

    def __init__(self, value: fmpq) -> None:
        self.numerator, self.denominator = int(value.p), int(value.q)


numbers.Rational.register(_LowestTerms)


def to_fraction(value: fmpq) -> Fraction:
    terms: Any = _LowestTerms(value)
    return Fraction(terms)


def to_python(value: fmpq) -> int | Fraction:
    return int(value.p) if value.q == 1 else to_fraction(value)


def plain_text(value: Scalar) -> str:
    """An exact value in full: a decimal if it ends, else a/b or an expression."""
    if not isinstance(value, fmpq) or value.q == 1:
        return str(value)
    places = value.q.bit_length()
    shifted = abs(value) * fmpz(10) ** places
    if shifted.q != 1:
        return str(value)
    digits = str(shifted.p).rjust(places + 1, "0")
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def brief(value: Scalar) -> str:
    """An exact value, short enough for a message."""
    return _abridged(plain_text(value))


def _abridged(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:40]}...{text[-10:]}"


def _from_text(text: str, name: str) -> fmpq:
    body = text.strip().replace("\N{MINUS SIGN}", "-")
    divisor = _PARTS_PER.get(body[-1:], 1)
    above, slash, below = (body if divisor == 1 else body[:-1]).partition("/")
    top = _from_decimal(above.strip(), name)
    bottom = _from_decimal(below.strip(), name) if slash else 1
    if top is None or bottom is None:
        raise InputError(f"{name} must be a number such as 0.03, 3/100, 3% or 1e-3, not {_abridged(text)!r}")
    if bottom == 0:
        raise InputError(f"{name} divides by zero: {_abridged(text)!r}")
    return top / (bottom * divisor) if slash or divisor > 1 else top


def _from_decimal(text: str, name: str) -> fmpq | None:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, places, exponent = match.groups("0")
    _require_exponent(int(exponent), name)
    mantissa = -fmpz(whole + places) if sign == "-" else fmpz(whole + places)
    shift = int(exponent) - len(places)
    return fmpq(mantissa * fmpz(10) ** shift) if shift >= 0 else fmpq(mantissa, fmpz(10) ** -shift)


def _require_exponent(exponent: float, name: str) -> None:
    if abs(exponent) > limits.INPUT_EXPONENT:
        what = f"the exponent of {name}"
        limits.require_at_most(abs(exponent), limits.INPUT_EXPONENT, what, "give a less extreme number")


def _from_mpf(value: Any, name: str) -> fmpq:
    """An mpf does not record its precision, so its own length stands in for it, and a double's at least."""
    sign, mantissa, exponent, length = value._mpf_
    if mantissa == 0:
        if exponent != 0:
            raise InputError(f"{name} must be a finite number, not {value}")
        return fmpq(0)
    _require_exponent(int(exponent + length) * 30103 // 100_000, name)
    size = int(mantissa) * fmpq(2) ** int(exponent)
    half_unit = fmpq(2) ** int(exponent + length - max(length, _DOUBLE_BITS) - 1)

    def nearest(places: int) -> fmpq:
        unit = fmpq(10) ** -places
        return fmpq((size / unit + fmpq(1, 2)).floor()) * unit

    too_few = -math.ceil((exponent + length) * math.log10(2)) - 1
    enough = too_few + max(length, _DOUBLE_BITS)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if abs(nearest(middle) - size) < half_unit else (middle, enough)
    return -nearest(enough) if sign else nearest(enough)
