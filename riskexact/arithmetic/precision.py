"""The one precision loop: evaluate a formula in balls, ever more finely, until its answer is certain.

Balls cannot settle an exact zero or a tie. When one is suspected the same formula is evaluated exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from flint import arb, fmpq

from riskexact import limits
from riskexact.arithmetic.certified import Certified, Rounder
from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.generic import Element, holds_zero
from riskexact.arithmetic.rings import EXPRESSIONS, RATIONALS, Balls, Ring
from riskexact.arithmetic.rounding import Rounded, Rounding
from riskexact.arithmetic.scalars import Number, integer, to_sympy
from riskexact.errors import LimitError, NotExactError, PrecisionError

Key = TypeVar("Key")
Answer = TypeVar("Answer")
Formula = Callable[[Ring], Element]
Formulas = Callable[[Ring, Sequence[Key]], Sequence[Element]]
"""A family of formulas that are cheaper together: one value for each key."""

DEFAULT_DIGITS = 20
_GUARD_BITS = 64
_SIGN_BITS = 32
# A ball around zero is more often cancellation than a true zero, and a few doublings cost less than exactness.
_ROUNDS_BEFORE_EXACT = 3
# A wide one is nearly always cancellation: the series of a signed approximation can lose thousands of bits.
_ROUNDS_BEFORE_EXACT_IF_WIDE = 7
# A bound may be too large in its last digit; it must not cost hours to find out whether it is.
_ROUNDS_FOR_DIRECTED_TIE = 2


def checked_digits(digits: Number) -> int:
    count = integer(digits, "digits", least=1)
    limits.require_at_most(count, limits.DIGITS, "the number of digits", "ask for fewer")
    return count


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def certify(formula: Formula, digits: int = DEFAULT_DIGITS, rounding: Rounding = Rounding.NEAREST) -> Certified:
    """The value of a formula, correctly rounded."""
    return certify_all(_as_family(formula), [None], digits, rounding)[0]


def certify_all(
    formulas: Formulas[Key],
    keys: Sequence[Key],
    digits: int = DEFAULT_DIGITS,
    rounding: Rounding = Rounding.NEAREST,
    *,
    zeros_are_exact: bool = False,
) -> list[Certified]:
    """The value at each key, correctly rounded. Only the keys still in doubt are computed again.

    With `zeros_are_exact` the caller vouches that a true zero always comes as the exact ball 0. Rounded up
    or down, a value that may be a tie and has no exact form gets the safe one of the two candidates.
    """
    digits = checked_digits(digits)

    def refine(key: Key, rounder: Rounder) -> Rounded:
        return settle(formulas, [key], rounder, bits_for(digits), zeros_are_exact=zeros_are_exact)[0]

    def judge(enclosure: Enclosure) -> tuple[Enclosure, Rounded] | None:
        rounded = enclosure.to_digits(digits, rounding)
        return None if rounded is None else (enclosure, rounded)

    def safe_side(enclosure: Enclosure) -> tuple[Enclosure, Rounded] | None:
        end = enclosure.high if rounding is Rounding.UP else enclosure.low
        rounded = Enclosure(end, end, enclosure.shift).to_digits(digits, rounding)
        return None if rounded is None else (enclosure, rounded)

    on_tie = None if rounding is Rounding.NEAREST else safe_side
    answers = settle(formulas, keys, judge, bits_for(digits), zeros_are_exact=zeros_are_exact, on_tie=on_tie)
    return [
        Certified(enclosure, rounded, digits, rounding, partial(refine, key))
        for key, (enclosure, rounded) in zip(keys, answers, strict=True)
    ]


def sign(formula: Formula) -> int:
    """The sign of a formula's value: -1, 0 or 1."""
    return signs(_as_family(formula), [None])[0]


def signs(formulas: Formulas[Key], keys: Sequence[Key]) -> list[int]:
    def judge(enclosure: Enclosure) -> int | None:
        low, high = ((end > 0) - (end < 0) for end in (enclosure.low, enclosure.high))
        return low if low == high else None

    return settle(formulas, keys, judge, _SIGN_BITS)


def closed_form(formula: Formula) -> Any:
    """The exact value of a formula, as a sympy expression."""
    return to_sympy(exact_values(_as_family(formula), [None])[0])


def exact_values(formulas: Formulas[Key], keys: Sequence[Key]) -> list[Element]:
    """The exact value at each key: an `fmpq` if it is rational, and otherwise a sympy expression."""
    try:
        return list(formulas(RATIONALS, keys))
    except NotExactError:
        values = map(EXPRESSIONS, formulas(EXPRESSIONS, keys))
        return [RATIONALS(value) if value.is_Rational else value for value in values]


def settle(
    formulas: Formulas[Key],
    keys: Sequence[Key],
    judge: Callable[[Enclosure], Answer | None],
    bits: int,
    *,
    zeros_are_exact: bool = False,
    on_tie: Callable[[Enclosure], Answer | None] | None = None,
) -> list[Answer]:
    """Narrow the enclosure at each key until `judge` gives an answer; `bits` is the accuracy that it needs.

    `on_tie` answers in place of `judge` for an enclosure that is far narrower than needed and still undecided.
    """
    answers: dict[int, Answer] = {}
    tried_exactly: set[int] = set()

    def record(index: int, answer: Answer | None) -> None:
        if answer is not None:
            answers[index] = answer

    for attempt, ring in enumerate(_finer_and_finer(bits)):
        pending = [index for index in range(len(keys)) if index not in answers]
        if not pending:
            break
        suspects = []
        with ring.active():
            balls = formulas(ring, [keys[index] for index in pending])
            for index, ball in zip(pending, map(ring, balls), strict=True):
                if ball.is_finite():
                    enclosure = Enclosure.of_ball(ball)
                    record(index, judge(enclosure))
                    is_narrow = ball.rel_accuracy_bits() > bits + _GUARD_BITS // 2
                    is_stuck = on_tie is not None and is_narrow and attempt >= _ROUNDS_FOR_DIRECTED_TIE
                    if on_tie is not None and is_stuck and index not in answers:
                        record(index, on_tie(enclosure))
                else:
                    is_narrow = False
                may_be_zero = not zeros_are_exact and _is_suspected_zero(ball, attempt, bits)
                if (is_narrow or may_be_zero) and index not in answers and index not in tried_exactly:
                    suspects.append(index)
        tried_exactly.update(suspects)
        for index, value in zip(suspects, _rational_values(formulas, [keys[i] for i in suspects]), strict=True):
            if value is not None:
                record(index, judge(Enclosure(value, value)))
    if len(answers) < len(keys):
        raise PrecisionError(
            f"a value is still in doubt at {limits.PRECISION_BITS:,} bits of working precision: "
            "it may be exactly zero or a rounding tie that is too large to settle exactly"
        )
    return [answers[index] for index in range(len(keys))]


def _finer_and_finer(bits: int) -> Iterator[Balls]:
    # Whole machine words, so that nearby requests share what the engines have cached.
    working = -(-(bits + _GUARD_BITS) // 64) * 64
    while working <= limits.PRECISION_BITS:
        yield Balls(working)
        working *= 2


def _is_suspected_zero(ball: arb, attempt: int, bits: int) -> bool:
    if attempt < _ROUNDS_BEFORE_EXACT or not holds_zero(ball):
        return False
    is_wide = ball.is_finite() and ball.rad() > arb(2) ** -bits
    return not is_wide or attempt >= _ROUNDS_BEFORE_EXACT_IF_WIDE


def _rational_values(formulas: Formulas[Key], keys: Sequence[Key]) -> list[fmpq | None]:
    """Each exact value that is rational and within reach."""
    if not keys:
        return []
    try:
        values = exact_values(formulas, keys)
    except (NotExactError, LimitError):
        # One key out of reach must not cost the others their answer.
        half = len(keys) // 2
        return _rational_values(formulas, keys[:half]) + _rational_values(formulas, keys[half:]) if half else [None]
    tidied = [value if isinstance(value, int | fmpq) else EXPRESSIONS.tidy(value) for value in values]
    return [RATIONALS(value) if isinstance(value, int | fmpq) or value.is_Rational else None for value in tidied]


def _as_family(formula: Formula) -> Formulas[None]:
    return lambda ring, keys: [formula(ring) for _ in keys]
