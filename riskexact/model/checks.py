"""Checks shared by the parts of a model. Conditions on free symbols are the user's to keep."""

from collections.abc import Iterable

from flint import fmpq

from riskexact.arithmetic.precision import sign
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS
from riskexact.arithmetic.scalars import Number, Scalar, brief, has_symbols, scalar, to_sympy
from riskexact.errors import InputError


def known_sign(value: Scalar) -> int | None:
    """-1, 0 or 1; None if it depends on a symbol."""
    if isinstance(value, fmpq):
        return (value > 0) - (value < 0)
    if has_symbols(value):
        return 1 if value.is_positive else -1 if value.is_negative else None
    return sign(lambda ring: ring(value))


def probability(value: Number, name: str) -> Scalar:
    exact = scalar(value, name)
    if known_sign(exact) == -1 or known_sign(1 - exact) == -1:
        raise InputError(f"{name} must lie between 0 and 1, not {brief(exact)}")
    return exact


def nonnegative(value: Number, name: str) -> Scalar:
    exact = scalar(value, name)
    if known_sign(exact) == -1:
        raise InputError(f"{name} must not be negative, not {brief(exact)}")
    return exact


def combined(values: Iterable[Scalar], *, product: bool = False) -> Scalar:
    """The sum, or product, of scalars: a rational wherever it is one."""
    values = list(values)
    ring = RATIONALS if all(isinstance(value, fmpq) for value in values) else EXPRESSIONS
    result = ring.tidy((ring.product if product else ring.sum)(map(ring, values)))
    return scalar(result)


def require_total_one(probabilities: Iterable[Scalar], name: str) -> None:
    total = combined(probabilities)
    if total == 1 or (not isinstance(total, fmpq) and to_sympy(total - 1).simplify() == 0):
        return
    gap = f"{brief(total - 1)} too much" if known_sign(total - 1) == 1 else f"{brief(1 - total)} is missing"
    raise InputError(f"{name} sum to {brief(total)}, not 1: {gap}")
