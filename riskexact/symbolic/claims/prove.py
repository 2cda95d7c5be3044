"""Prove or refute a claim."""

from collections.abc import Iterable
from typing import Any

from riskexact import limits
from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits
from riskexact.arithmetic.scalars import Number, brief, rational
from riskexact.errors import InputError
from riskexact.symbolic.claims.verdict import Verdict
from riskexact.symbolic.claims.worker import decide_within

DEFAULT_TIME_LIMIT = 30
_LONGEST_TIME_LIMIT = 1_000_000


def prove(
    claim: Any, given: Any = (), *, time_limit: Number = DEFAULT_TIME_LIMIT, digits: int = DEFAULT_DIGITS
) -> Verdict:
    """Decide whether `claim` is defined and true for all real values of its variables that meet `given`.

    The claim is text or a sympy relation, and `given` is one of these or several. A variable is an integer if
    `given` says "integer(n)", if its sympy symbol is one, or if it stands in the limit of a sum. After
    `time_limit` seconds the verdict is "undecided". A refutation gives the gap between the sides as a short
    fraction, or else correctly rounded to `digits`.

    >>> prove("q/(1-q) < 2*q", given="0 < q < 1/2")
    proved: by root isolation
    >>> prove("(q - 1/7)**2 > 0", given="0 < q < 1/2").counterexample
    {'q': 1/7}
    """
    seconds = rational(time_limit, "the time limit")
    if seconds <= 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {brief(seconds)}")
    limits.require_at_most(int(seconds.ceil()), _LONGEST_TIME_LIMIT, "the time limit", "give fewer seconds")
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    givens = list(given) if is_several else [] if given is None else [given]
    if all(isinstance(each, str) for each in (claim, *givens)):
        request = [claim], givens
    else:
        from riskexact.symbolic.claims.trees import from_sympy

        request = from_sympy(claim, givens)
    return decide_within(float(seconds), *request, checked_digits(digits))
