"""Proofs under facts that tie variables together, such as x <= y.

A fact is used by a change of variable, y = x + d, which gives a box that holds the whole region, or by setting
it off against the goal.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy

from riskexact.errors import LimitError
from riskexact.symbolic.claims.algebra import linear_parts, quotient
from riskexact.symbolic.claims.boxes import Box, Range, without
from riskexact.symbolic.claims.proof import SIGNS, Proof, every, some
from riskexact.symbolic.claims.statement import Goal, Point
from riskexact.symbolic.claims.terms import Unresolved

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover

_ZERO = sympy.S.Zero
_SIMPLE_MULTIPLES = (sympy.S.One, sympy.S.Half, sympy.Integer(2))


def under(prover: "Prover", goal: Goal, box: Box, facts: tuple[Goal, ...], depth: int) -> Proof:
    """That a goal holds wherever the facts do. It must be defined there, and with no facts on all of the box."""
    try:
        if not facts or goal.relation == "integer":
            return prover.holds(goal, box, depth)
        return some(_attempts(prover, goal, box, facts, depth))
    except (Unresolved, LimitError):
        return None


def _attempts(prover: "Prover", goal: Goal, box: Box, facts: tuple[Goal, ...], depth: int) -> Iterator[Proof]:
    usable = [fact for fact in facts if prover.is_defined(fact.value, box)]
    yield some(_is_false(prover, fact, box, depth) for fact in usable)
    is_defined = _is_defined(prover, goal, box)
    if is_defined:
        yield prover.holds(goal, box, depth)
    for fact in usable:
        others = tuple(each for each in facts if each != fact)
        if fact.relation == "!=":
            sides = (Goal(way * fact.value, ">") for way in (1, -1))
            yield every(under(prover, goal, box, (side, *others), depth) for side in sides)
        elif fact.relation == "==":
            yield under(prover, goal, box, (Goal(fact.value, ">="), Goal(-fact.value, ">="), *others), depth)
        else:
            for change, boxes in _covers(prover, fact, box):
                moved, rest = goal.at(change), tuple(each.at(change) for each in others)
                yield every(_on_cover(prover, moved, part, rest, depth) for part in boxes)
            if is_defined and depth > 0 and goal.relation in (">", ">="):
                yield _set_off(prover, goal, fact, box, others, depth - 1)


def _on_cover(prover: "Prover", goal: Goal, box: Box, facts: tuple[Goal, ...], depth: int) -> Proof:
    """A cover may reach beyond the region, to where the goal is not known to be defined."""
    return under(prover, goal, box, facts, depth) if facts or _is_defined(prover, goal, box) else None


def _is_defined(prover: "Prover", goal: Goal, box: Box) -> bool:
    return not goal.value.has(sympy.nan, sympy.zoo, sympy.I) and prover.is_defined(goal.value, box)


def _is_false(prover: "Prover", fact: Goal, box: Box, depth: int) -> Proof:
    opposite = {">": ">=", ">=": ">", "==": "!=", "!=": "=="}[fact.relation]
    return prover.holds(Goal(-fact.value, opposite), box, depth)


def _covers(prover: "Prover", fact: Goal, box: Box) -> Iterator[tuple[Point, list[Box]]]:
    form = quotient(fact.value)
    side = prover.sign(form.expression(form.denominator), box)
    value = form.expression(form.numerator) * side if side else fact.value
    if not prover.is_defined(value, box):
        value = fact.value
    for x, low, high in reversed(box):
        line = linear_parts(value, x) if low != high else None
        if not line or not (way := prover.sign(line[0], box)):
            continue
        bound, far, rest = -line[1] / line[0], high if way > 0 else low, without(box, x)
        if x.is_integer:
            if bound.is_integer:
                yield {x: bound + way * (x + int(fact.relation == ">"))}, [(*rest, Range(x, _ZERO, sympy.oo))]
            continue
        edge = [(*rest, Range(x, _ZERO, _ZERO))] if fact.relation == ">=" else []
        if far.is_finite:
            yield {x: bound + (far - bound) * x}, [(*rest, Range(x, _ZERO, sympy.S.One)), *edge]
        else:
            yield {x: bound + way * x}, [(*rest, Range(x, _ZERO, sympy.oo)), *edge]


def _set_off(prover: "Prover", goal: Goal, fact: Goal, box: Box, others: tuple[Goal, ...], depth: int) -> Proof:
    """The goal is at least a multiple of the fact."""
    form = quotient(goal.value / fact.value) if fact.value != 0 else quotient(_ZERO)
    ratio = form.expression(form.numerator) / form.expression(form.denominator)
    terms = fact.value.expand().as_coefficients_dict()
    matches = [
        number / terms[term] for term, number in goal.value.expand().as_coefficients_dict().items() if terms[term]
    ]
    for multiple in dict.fromkeys([ratio, *matches, *_SIMPLE_MULTIPLES]):
        if prover.is_defined(multiple, box) and (positive := prover.shows(multiple, box, strict=True)):
            rest = Goal(goal.value - multiple * fact.value, ">=" if fact.relation == ">" else goal.relation)
            if proof := under(prover, rest, box, others, depth):
                return proof | positive | SIGNS
    return None
