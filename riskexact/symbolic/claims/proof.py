"""What is kept of a proof: the names of the methods that it used. None stands for no proof."""

from collections.abc import Iterable
from typing import TypeAlias

Proof: TypeAlias = frozenset[str] | None

ALGEBRA = frozenset({"simplification"})
BALLS = frozenset({"ball arithmetic"})
ROOTS = frozenset({"root isolation"})
SUBDIVISION = frozenset({"subdivision with Taylor bounds"})
SIGNS = frozenset({"sign arguments"})
MONOTONICITY = frozenset({"monotonicity"})
CONVEXITY = frozenset({"convexity"})
INDUCTION = frozenset({"induction"})

_IN_ORDER = (INDUCTION, MONOTONICITY, CONVEXITY, SIGNS, SUBDIVISION, ROOTS)


def every(proofs: Iterable[Proof], method: frozenset[str] = ALGEBRA) -> Proof:
    """A proof from all of its parts. It stops at the first that is missing."""
    for proof in proofs:
        if proof is None:
            return None
        method |= proof
    return method


def some(proofs: Iterable[Proof]) -> Proof:
    return next(filter(None, proofs), None)


def described(proof: frozenset[str]) -> str:
    main = [method for method in _IN_ORDER if method <= proof] or [BALLS if proof >= BALLS else ALGEBRA]
    if len(main) > 1:
        main = [method for method in main if method != ROOTS]
    *others, last = (name for method in main for name in method)
    return f"by {', '.join(others)} and {last}" if others else f"by {last}"
