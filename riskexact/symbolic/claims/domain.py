"""The set that the givens describe: boxes that hold it, and the facts that the boxes leave out."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import sympy

from riskexact.symbolic.claims.algebra import linear_parts
from riskexact.symbolic.claims.boxes import Box, Range, samples
from riskexact.symbolic.claims.points import truth_of
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.roots import Breakpoints, cut
from riskexact.symbolic.claims.statement import Goal, Point, Relation, Statement
from riskexact.symbolic.claims.terms import Unresolved, substituted
from riskexact.symbolic.parsing import Expr

_NEVER = Goal(sympy.S.Zero, "!=")


class Domain(NamedTuple):
    ranges: list[list[Range]]
    """For each variable, the pieces of its line that are not ruled out."""
    facts: tuple[Goal, ...]

    @property
    def boxes(self) -> Iterator[Box]:
        return product(*self.ranges)


def without_equations(statement: Statement) -> tuple[Statement, Point]:
    """With each given such as p = 1 - q solved and put in, and the solutions in terms of the variables left."""
    solved: Point = {}
    while change := next(_solutions(statement), None):
        statement = statement.at(change)
        solved = {name: substituted(value, change) for name, value in solved.items()} | change
    return statement, solved


def _solutions(statement: Statement) -> Iterator[Point]:
    """Only where the equation's own conditions and goal, which stay among the givens, say if a solution exists."""
    for given in statement.givens:
        named_first = sorted(statement.variables, key=lambda x: x not in given.sides)
        for x in named_first if given.goal.relation == "==" else ():
            if (line := linear_parts(given.goal.value, x)) and line[0].is_Rational and line[0] != 0:
                solution = -line[1] / line[0]
                if solution.is_integer or not x.is_integer:
                    yield {x: solution}


def domain_of(prover: Prover, statement: Statement) -> Domain:
    ranges = []
    used = {given for given in statement.givens if not given.variables and truth_of(prover, given, {})[0]}
    for x in statement.variables:
        own = [given for given in statement.givens if given.variables == {x} and is_isolated(given, x)]
        try:
            pieces = pieces_of(prover, own, Range(x, -sympy.oo, sympy.oo))
            truths = [[truth_of(prover, given, {x: samples(piece)[0]})[0] for given in own] for piece in pieces]
        except Unresolved:
            ranges.append([Range(x, -sympy.oo, sympy.oo)])
            continue
        kept = [(piece, truth) for piece, truth in zip(pieces, truths, strict=True) if False not in truth]
        used |= {given for place, given in enumerate(own) if all(truth[place] for _, truth in kept)}
        ranges.append(_joined([piece for piece, _ in kept]))
    left = [given for given in statement.givens if given not in used]
    goals = [goal for given in left for goal in _implied(given) if goal.value.free_symbols or goal == _NEVER]
    # Having no facts vouches that the boxes are the whole truth, and so that solved variables are defined on them.
    return Domain(ranges, tuple(dict.fromkeys(goals or [Goal(sympy.S.One, ">")] * len(left))))


def is_isolated(relation: Relation, x: Expr) -> bool:
    """Whether the relation is true, false or undefined throughout each of its pieces."""
    if any(condition.spans for condition in relation.conditions):
        return False
    moving = [goal for goal in relation.goals if goal.value.has(x)]
    if any(
        goal.relation == "converges" or (goal.relation == "integer" and not goal.value.is_integer) for goal in moving
    ):
        return False
    return Breakpoints(x, [goal.value for goal in moving]).is_complete


def pieces_of(prover: Prover, relations: list[Relation], span: Range) -> list[Range]:
    values = [goal.value for relation in relations for goal in relation.goals]
    return cut(span, Breakpoints(span.variable, values).points, prover.compare)


def _implied(given: Relation) -> Iterator[Goal]:
    yield given.goal
    for condition in given.conditions:
        with suppress(ValueError):
            ((goal,),) = condition.options
            if not condition.spans and goal.relation in (">", ">=", "!="):
                yield goal


def _joined(pieces: list[Range]) -> list[Range]:
    """Neighbouring ranges of integers as one, and likewise two intervals and the point between them."""
    result: list[Range] = []
    for piece in pieces:
        x, low, high = piece
        if x.is_integer and result and result[-1].high + 1 == low:
            result[-1] = Range(x, result[-1].low, high)
        elif not x.is_integer and len(result) > 1 and result[-2].high == result[-1].low == result[-1].high == low:
            result[-2:] = [Range(x, result[-2].low, high)]
        else:
            result.append(piece)
    return result
