"""sympy's automatic simplification, without its guesses.

sympy takes the sign of a constant from a few floating-point digits. It holds 10**30*log(1 + 10**-30) - 1/2 to be
negative, and so would make the square root of its square negative too. While a claim is decided, it gets such signs
from balls. Only the child process decides claims, so a user's own sympy is left alone.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy
from sympy.core import relational

from riskexact.symbolic.claims.balls import ball_at, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS
from riskexact.symbolic.claims.terms import Lerch, Root
from riskexact.symbolic.parsing import Expr


@contextmanager
def rigorous_signs() -> Iterator[None]:
    guesses = sympy.Expr._eval_is_extended_positive_negative, relational._n2
    # Without a numerical difference, a comparison falls back on the sign of the exact one.
    sympy.Expr._eval_is_extended_positive_negative, relational._n2 = _has_sign, lambda *_: None
    try:
        yield
    finally:
        sympy.Expr._eval_is_extended_positive_negative, relational._n2 = guesses


def _has_sign(value: Expr, positive: bool) -> bool | None:
    if not value.is_number or value.has(Lerch, Root):
        return None
    sign = sign_of(ball_at(value, {}, PRECISIONS[1]))
    return None if sign is None else sign == (1 if positive else -1)
