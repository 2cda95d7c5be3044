"""The checked arguments of a distribution's questions: amounts, levels and orders, one or many."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.scalars import Number, brief, integer, rational
from riskexact.errors import InputError


def is_many(argument: Any) -> bool:
    return isinstance(argument, Iterable) and not isinstance(argument, str | bytes) and getattr(argument, "ndim", 1) > 0


def listed(argument: Any) -> list[Number]:
    """One number, or any collection of them, as a list."""
    if not is_many(argument):
        return [argument[()] if getattr(argument, "ndim", None) == 0 else argument]
    most = limits.TABLE_ROWS
    items = argument[: most + 1] if isinstance(argument, range) else list(islice(argument, most + 1))
    limits.require_at_most(len(items), most, "the number of values", "ask for a part at a time")
    return list(items)


def as_amount(value: Number) -> fmpq:
    return rational(value, "an amount")


def as_width(value: Number) -> fmpq:
    if (width := rational(value, "the width")) < 0:
        raise InputError(f"the width must not be negative, not {brief(width)}")
    return width


def as_level(value: Number) -> fmpq:
    if not 0 <= (level := rational(value, "a level")) <= 1:
        raise InputError(f"a level must lie between 0 and 1, not {brief(level)}")
    return level


def as_inner_level(value: Number) -> fmpq:
    if (level := as_level(value)) in (0, 1):
        raise InputError(f"the level of a TVaR or CTE must lie strictly between 0 and 1, not {level}")
    return level


def as_cumulant_order(value: Number) -> int:
    order = integer(value, "the order of a cumulant", least=1)
    limits.require_at_most(order, limits.CUMULANT_ORDER, "the order of a cumulant", "ask for a lower one")
    return order
