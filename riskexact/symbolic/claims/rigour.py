"""sympy's automatic simplification, without its guesses.

sympy takes the sign of a constant from a few floating-point digits. It holds 10**30*log(1 + 10**-30) - 1/2 to be
negative, and so would make the square root of its square negative too. While a claim is decided, it gets such signs
from balls. Only the child process decides claims, so a user's own sympy is left alone.

The hooks are private to sympy. If a version lacks one, nothing is decided. If it goes round one, or estimates in a new
place, it meets a public `evalf` that refuses.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy
from sympy.core import relational

from riskexact.errors import RiskExactError
from riskexact.symbolic.claims.balls import ball_at, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS
from riskexact.symbolic.claims.terms import Lerch, Root, Unresolved
from riskexact.symbolic.parsing import Expr

_sympys_power_of_power: Any = getattr(sympy.Pow, "_eval_power", None)
_sympys_evalf = sympy.Expr.evalf


class EstimateRefused(Unresolved):
    """sympy asked for the digits of a formula."""


@contextmanager
def rigorous_signs() -> Iterator[None]:
    changes = [
        (sympy.Expr, "_eval_is_extended_positive_negative", _has_sign),
        (sympy.Expr, "_eval_is_comparable", lambda value: bool(value.is_number and value.is_extended_real)),
        (sympy.Expr, "__complex__", _roughly),
        (sympy.Pow, "_eval_power", _power_of_power),
        # Without a numerical difference, a comparison falls back on the sign of the exact one.
        (relational, "_n2", lambda *_: None),
        (sympy.Expr, "evalf", _no_estimate),
        (sympy.Expr, "n", _no_estimate),
    ]
    if missing := [name for owner, name, _ in changes if not hasattr(owner, name)]:
        raise RiskExactError(
            f"claims cannot be decided rigorously with sympy {sympy.__version__}, which lacks {missing[0]}: "
            "install sympy 1.14"
        )
    originals = [(owner, name, getattr(owner, name)) for owner, name, _ in changes]
    try:
        for change in changes:
            setattr(*change)
        yield
    finally:
        for original in originals:
            setattr(*original)


def _no_estimate(value: Expr, *args: Any, **options: Any) -> Expr:
    if not value.is_Number:
        raise EstimateRefused
    return _sympys_evalf(value, *args, **options)


def _has_sign(value: Expr, positive: bool) -> bool | None:
    if not value.is_number or value.has(Lerch, Root):
        return None
    sign = sign_of(ball_at(value, {}, PRECISIONS[1]))
    return None if sign is None else sign == (1 if positive else -1)


def _roughly(value: Expr) -> complex:
    """sympy orders terms by this, and its own estimate may divide by a zero that is none."""
    if value.has(Lerch, Root) or (ball := ball_at(value, {}, PRECISIONS[0])) is None:
        raise TypeError
    return complex(float(ball))


def _power_of_power(power: Expr, exponent: Expr) -> Expr:
    """For a constant base of unknown sign, sympy would choose the branch by an estimate of its complex argument."""
    base = power.base
    is_unsure = base.is_number and not (base.is_positive or base.is_negative or base.is_zero)
    return None if is_unsure and not exponent.is_integer else _sympys_power_of_power(power, exponent)
