"""How a user's numbers enter a series' ring, and how its elements come back out."""

from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import DEFAULT_DIGITS, bits_for, checked_digits
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Floats, Ring
from riskexact.arithmetic.scalars import Number, is_sympy, scalar, to_fraction
from riskexact.errors import InputError, NotExactError

GUARD_BITS = 16


def choose_ring(name: str | None, digits: int | None, values: Sequence[Number]) -> Ring:
    """The ring named, or else the smallest that holds the values."""
    if name is None:
        names = {_home_of(value) for value in values}
        name = next((wide for wide in ("ball", "mpmath", "sympy") if wide in names), "rational")
        name = "ball" if digits is not None and name in ("rational", "sympy") else name
    if name in ("rational", "sympy"):
        if digits is not None:
            raise InputError(f"the {name} ring is exact, so it takes no digits")
        return RATIONALS if name == "rational" else EXPRESSIONS
    if name not in ("ball", "mpmath"):
        raise InputError(f"unknown ring {name!r}: choose rational, ball, mpmath or sympy")
    bits = bits_for(checked_digits(DEFAULT_DIGITS if digits is None else digits)) + GUARD_BITS
    if digits is None:
        bits = max([bits, *map(_bits_held, values)])
    return Balls(bits) if name == "ball" else Floats(bits)


def to_element(ring: Ring, value: Number) -> Element:
    home = _home_of(value)
    if home == ring.name and not ring.is_exact:
        if not (value.is_finite() if home == "ball" else value.context.isfinite(value)):
            raise InputError(f"a coefficient must be finite, not {value}")
        return ring(value)
    if home == "ball":
        raise InputError(f"a ball stands for an interval, so it cannot enter the {ring.name} ring")
    try:
        return ring(scalar(value, "a coefficient"))
    except NotExactError as error:
        raise InputError(f'{error}: use ring="sympy"') from None


def to_user(x: Element) -> Any:
    """A `Fraction`, an `arb`, an `mpf` or a sympy expression."""
    if isinstance(x, int | fmpq):
        return to_fraction(fmpq(x))
    if hasattr(x, "context"):
        import mpmath

        return mpmath.mp.make_mpf(x._mpf_)
    return x


def _home_of(value: Number) -> str:
    if isinstance(value, arb):
        return "ball"
    if is_sympy(value):
        return "rational" if value.is_Rational or value.is_Float else "sympy"
    return "mpmath" if hasattr(value, "_mpf_") else "rational"


def _bits_held(value: Number) -> int:
    if isinstance(value, arb):
        return value.bits()
    return int(value._mpf_[3]) if _home_of(value) == "mpmath" else 0
