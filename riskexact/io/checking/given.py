"""A value that is to be checked, as it was given."""

import re
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from typing import Any, Self

from flint import fmpq

from riskexact.arithmetic.scalars import plain_text, rational
from riskexact.distribution.quantity import Quantity
from riskexact.errors import InputError

# As Python, R, C, Excel and SAS spell them.
_NOT_FINITE = re.compile(
    r"[-+]?(?:s?nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#(?:inf|ind|qnan)0*)|<?n/?a>?|null|none|missing|\.|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_FRACTION_DIGITS = 20


def context(digits: int = MAX_PREC) -> Context:
    """Decimal arithmetic in which 1e-400, and 1e-400000000 too, is an ordinary number."""
    return Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


@dataclass(frozen=True, slots=True)
class Given:
    text: str
    value: Decimal | None
    """None for NaN, an infinity, or the like."""
    digits: int = 0
    """Its significant digits, trailing zeros included."""
    is_double: bool = False

    @classmethod
    def of(cls, number: Any, power: int = 0) -> Self:
        """number * 10^power. A binary float is given to the digits of its shortest decimal."""
        text = number if isinstance(number, str) else _spelled(number)
        if is_not_finite(text):
            return cls(text, None)
        if "/" in text:
            exact = rational(text) * fmpq(10) ** power
            top, bottom = Decimal(str(exact.p)), Decimal(str(exact.q))
            return cls(str(exact), context(10 * _FRACTION_DIGITS).divide(top, bottom), _FRACTION_DIGITS)
        value = context().scaleb(Decimal(text), power)
        shown = context().to_sci_string(value).lower() if power else text
        return cls(shown, value, len(value.as_tuple().digits), isinstance(number, float))


@dataclass(frozen=True, slots=True)
class Entry:
    s: fmpq
    quantity: Quantity
    given: Given


def is_not_finite(text: str) -> bool:
    return _NOT_FINITE.fullmatch(text) is not None


def _spelled(number: Any) -> str:
    if isinstance(number, float):
        return float.__repr__(number)
    if isinstance(number, Decimal) or hasattr(number, "as_decimal"):
        return str(number).lower()
    try:
        return plain_text(rational(number))
    except InputError:
        if is_not_finite(str(number)):
            return str(number)
        raise
