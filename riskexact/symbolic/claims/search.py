"""Points at which a claim may fail. These are only guesses, to be checked."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import sympy

from riskexact.errors import LimitError
from riskexact.symbolic.claims.algebra import quotient
from riskexact.symbolic.claims.boxes import Box, Range, sample_points, samples, without
from riskexact.symbolic.claims.domain import Domain, pieces_of
from riskexact.symbolic.claims.line import scan
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.roots import Breakpoints, cut
from riskexact.symbolic.claims.statement import Goal, Point, Statement
from riskexact.symbolic.claims.terms import Total, Unresolved

_MOST_BOXES = 200
_LARGE_INTEGERS = (*range(5, 40), 64, 100, 256, 1000, 10_000)


def simple_points(domain: Domain, count: int) -> Iterator[Point]:
    for box in _boxes(domain):
        with suppress(Unresolved):
            yield from sample_points(box, count)


def points_on_lines(prover: Prover, statement: Statement, domain: Domain, count: int) -> Iterator[Point]:
    """With all variables but one fixed, the methods for one variable find even a very narrow failure."""
    for box in _boxes(domain):
        for span in box:
            for fixed in sample_points(without(box, span.variable), count) if not span.is_point else ():
                with suppress(Unresolved, LimitError):
                    yield from (fixed | {span.variable: x} for x in _on_line(prover, statement.at(fixed), span))


def stationary_points(statement: Statement) -> Iterator[Point]:
    """Where a polynomial goal, or one of its conditions, has a flat spot."""
    names = statement.variables
    for value in (goal.value for claim in statement.claims for goal in claim.goals):
        # The condition of a sum may hold its index, which is no variable.
        if len(value.free_symbols) < 2 or not value.free_symbols <= set(names) or value.has(Total):
            continue
        if value.is_polynomial(*names) and sympy.total_degree(value, *names) <= 4:
            with suppress(NotImplementedError, sympy.BasePolynomialError, Unresolved):
                for solution in sympy.solve_poly_system([value.diff(x) for x in names], *names) or ():
                    if all(each.is_Rational for each in solution):
                        yield dict(zip(names, solution, strict=True))


def _boxes(domain: Domain) -> list[Box]:
    """Interiors first: a failure there says more than one on an edge."""
    return sorted(islice(domain.boxes, _MOST_BOXES), key=lambda box: sum(span.is_point for span in box))


def _on_line(prover: Prover, statement: Statement, span: Range) -> Iterator[sympy.Expr]:
    pieces = pieces_of(prover, [*statement.givens, *statement.claims], span)
    pieces.sort(key=lambda piece: (piece.is_point, not piece.low.is_Rational))
    yield from (samples(piece)[0] for piece in pieces)
    goals = [goal for claim in statement.claims for goal in claim.goals if goal.value.free_symbols == {span.variable}]
    for piece in (piece for piece in pieces if not piece.is_point):
        for goal in dict.fromkeys(goals):
            with suppress(Unresolved):
                yield from _failures(prover, goal, piece)
        if span.variable.is_integer and piece.low.is_finite and any(goal.value.has(Total) for goal in goals):
            yield from (piece.low + step for step in _LARGE_INTEGERS if piece.low + step <= piece.high)


def _failures(prover: Prover, goal: Goal, span: Range) -> Iterator[sympy.Expr]:
    value = goal.value
    with suppress(Unresolved):
        value = prover.normal(value, (span,))
        pieces = cut(span, Breakpoints(span.variable, [value]).points, prover.compare)
        yield from (samples(piece)[0] for piece in pieces)
    if goal.relation in ("integer", "converges") or not value.free_symbols:
        return
    factors = [factor for factor, _ in quotient(value).factors[1] if factor.free_symbols]
    for factor in factors:
        for way in (1, -1):
            if (failure := scan(prover, way * factor, span, True).failure) is not None:
                yield failure
    if (failure := scan(prover, value, span, False).failure) is not None:
        yield failure
