"""What a statement says at one exact point. A counterexample is reported only after this check."""

from collections.abc import Iterable, Iterator
from itertools import islice

import sympy

from riskexact.errors import LimitError
from riskexact.symbolic.claims.balls import ball_at, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS, Range
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.roots import Breakpoints, cut
from riskexact.symbolic.claims.statement import Condition, Goal, Point, Relation
from riskexact.symbolic.claims.sums import diverges
from riskexact.symbolic.claims.terms import Unresolved, substituted

Truth = bool | None
"""None is "cannot tell"."""

_SIGNS = {">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}
_FEW_TERMS = 50
_MOST_TERMS = 5000


def truth_of(prover: Prover, relation: Relation, point: Point) -> tuple[Truth, Condition | None]:
    """Whether a relation is defined and true at a point, with the condition that fails if it is not defined."""
    for condition in relation.conditions:
        if not (truth := _of_condition(prover, condition, point)):
            return truth, condition
    return _of_goal(prover, relation.goal, point), None


def _of_goal(prover: Prover, goal: Goal, point: Point) -> Truth:
    try:
        if goal.relation in _SIGNS:
            sign = sign_of(ball_at(goal.value, point, PRECISIONS[1]))
            if sign is None:
                sign = prover.constant_sign(substituted(goal.value, point))
            return None if sign is None else sign in _SIGNS[goal.relation]
        value = substituted(goal.value, point)
        if goal.relation == "converges":
            return True if prover.holds(Goal(value, "converges"), ()) else False if diverges(prover, value) else None
        if value.is_Rational:
            return bool(value.is_Integer)
        ball = ball_at(value, {}, PRECISIONS[1])
        return None if ball is None or ball.contains_integer() else False
    except (Unresolved, LimitError):
        return None


def _of_condition(prover: Prover, condition: Condition, point: Point) -> Truth:
    if not condition.spans:
        refuted = _all(_not(_all(_of_goal(prover, goal, point) for goal in option)) for option in condition.options)
        return _not(refuted)
    try:
        (index, first, last), *inner = (fixed := condition.at(point)).spans
        each_term = Condition(fixed.options, fixed.complaint, tuple(inner))
        if last - first >= _FEW_TERMS and prover.meets(fixed, ()):
            return True
        if last - first < _MOST_TERMS:
            return _all(_of_condition(prover, each_term, {index: first + n}) for n in range(last - first + 1))
        suspects = _suspects(prover, each_term, Range(index, first, last))
        return False if _all(_of_condition(prover, each_term, {index: k}) for k in suspects) is False else None
    except (Unresolved, LimitError):
        return None


def _suspects(prover: Prover, condition: Condition, span: Range) -> Iterator[sympy.Expr]:
    yield from (span.low + n for n in range(_FEW_TERMS))
    breakpoints = Breakpoints(span.variable, [goal.value for goal in condition.goals])
    yield from (piece.low for piece in islice(cut(span, breakpoints.points, prover.compare), _FEW_TERMS))


def _all(truths: Iterable[Truth]) -> Truth:
    result: Truth = True
    for truth in truths:
        if truth is False:
            return False
        result = result and truth
    return result


def _not(truth: Truth) -> Truth:
    return None if truth is None else not truth
