"""The search for a proof that an expression keeps its sign on a box.

One rule holds throughout: whoever asks about an expression has made sure that it is defined on all of the box.
Sample points only prune the search, by showing that a goal is false.
"""

from collections.abc import Callable
from typing import Any

import sympy

from riskexact.errors import LimitError
from riskexact.symbolic.claims.algebra import quotient
from riskexact.symbolic.claims.balls import ball_at, is_below, sign_of
from riskexact.symbolic.claims.boxes import PRECISIONS, Box, Range, replaced, sample_points
from riskexact.symbolic.claims.normal import normal_form
from riskexact.symbolic.claims.proof import ALGEBRA, BALLS, Proof, every, some
from riskexact.symbolic.claims.regions import under
from riskexact.symbolic.claims.roots import Breakpoints, cut
from riskexact.symbolic.claims.separation import separation_bits
from riskexact.symbolic.claims.signs import by_logarithms_first
from riskexact.symbolic.claims.statement import Condition, Goal, Point, conditions_of, within
from riskexact.symbolic.claims.tactics import attempts
from riskexact.symbolic.claims.tails import sum_ball
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Lerch, Total, Unresolved, substituted
from riskexact.symbolic.parsing import Expr

_SIDE_DEPTH = 1
_SCREENING_POINTS = 12
_SCREENING_BITS = 128


class Prover:
    """`depth` is the number of tactics that a proof may still stack up."""

    def __init__(self) -> None:
        self._normal: dict[tuple[Expr, Box], Any] = {}
        self._constants: dict[Expr, int | None] = {}
        self._proofs: dict[tuple[Expr, Box, bool], Proof] = {}
        self._failed_at: dict[tuple[Expr, Box, bool], float] = {}

    def normal(self, value: Expr, box: Box) -> Expr:
        value, box = _narrowed(value, box)
        if (value, box) not in self._normal:
            self._normal[value, box] = Unresolved()
            try:
                self._normal[value, box] = normal_form(self, value, box)
            except Unresolved as error:
                self._normal[value, box] = error
        if isinstance(result := self._normal[value, box], Unresolved):
            raise Unresolved(result.obstacle)
        return result

    def constant_sign(self, value: Expr) -> int | None:
        if value.is_Rational:
            return int(sympy.sign(value))
        if value not in self._constants:
            self._constants[value] = None
            self._constants[value] = self._sign_of_constant(value)
        return self._constants[value]

    def compare(self, a: Expr, b: Expr) -> int:
        if (sign := self.constant_sign(a - b)) is None:
            raise Unresolved
        return sign

    def sign(self, value: Expr, box: Box, *, strict: bool = True, depth: int = _SIDE_DEPTH) -> int | None:
        """1 or -1 for a sign that is kept, if not `strict` with zeros allowed, and 0 for zero throughout."""
        if not value.free_symbols:
            return self.constant_sign(value)
        if found := next((way for way in (1, -1) if self.shows(way * value, box, strict=strict, depth=depth)), None):
            return found
        return 0 if self.holds(Goal(value, "=="), box, 0) else None

    def shows(self, value: Expr, box: Box, *, strict: bool, depth: int = _SIDE_DEPTH) -> Proof:
        """That `value` is positive, or if not `strict` at least zero."""
        try:
            value, box = _narrowed(value, box)
        except (Unresolved, LimitError):
            return None
        if not box:
            sign = self.constant_sign(value)
            return None if sign is None or sign < strict else BALLS if sign and not value.is_Rational else ALGEBRA
        if proof := self._proofs.get((value, box, True)):
            return proof
        key = value, box, strict
        if key in self._proofs or self._failed_at.get(key, -1) >= depth:
            return self._proofs.get(key)
        is_false = key not in self._failed_at and _fails_at_a_sample(value, box, strict)
        # Recorded beforehand, so that an argument cannot go round in a circle.
        self._failed_at[key] = float("inf") if is_false else depth
        if not is_false and (proof := self._search(Task(self, value, box, strict, depth))):
            self._proofs[key] = proof
        return self._proofs.get(key)

    def holds(self, goal: Goal, box: Box, depth: int = _SIDE_DEPTH) -> Proof:
        value, relation = goal
        if relation in (">", ">="):
            return self.shows(value, box, strict=relation == ">", depth=depth)
        if relation == "==":
            return every(self.shows(way * value, box, strict=False, depth=depth) for way in (1, -1))
        if relation == "integer":
            return ALGEBRA if value.is_integer else None
        try:
            if relation == "converges":
                self.normal(value, box)
                return ALGEBRA
            if proof := some(self.shows(way * value, box, strict=True, depth=depth) for way in (1, -1)):
                return proof
        except Unresolved as error:
            value = error.obstacle
        return self.piecewise(box, value, lambda piece: self.holds(goal, piece, depth))

    def meets(self, condition: Condition, box: Box, depth: int = _SIDE_DEPTH, facts: tuple[Goal, ...] = ()) -> Proof:
        """That a condition holds wherever the `facts` do. This alone may be asked of what is not known to be defined,
        provided that the conditions before it hold on all of the box."""
        for index, first, last in condition.spans:
            box = (*box, Range(index, -sympy.oo, sympy.oo))
            facts += within(index, first, last)
        return some(every(under(self, goal, box, facts, depth) for goal in option) for option in condition.options)

    def is_defined(self, value: Expr, box: Box, substitution: Point | None = None) -> bool:
        """Whether `value`, as it stands, is defined on all of the box once the substitution is made."""
        try:
            return all(self.meets(each.at(substitution or {}), box) for each in conditions_of(value))
        except (Unresolved, LimitError):
            return False

    def piecewise(self, box: Box, obstacle: Expr, prove_on: Callable[[Box], Proof]) -> Proof:
        """A proof by cases, if a factor of `obstacle` in one variable has a root inside the box."""
        try:
            factors = [] if obstacle is None else [factor for factor, _ in quotient(obstacle).factors[1]]
            for span in box:
                own = [factor for factor in factors if factor.free_symbols == {span.variable}]
                pieces = cut(span, Breakpoints(span.variable, own).points, self.compare)
                if len(pieces) > 1:
                    return every(prove_on(replaced(box, piece)) for piece in pieces)
        except Unresolved:
            pass
        return None

    def _search(self, task: Task) -> Proof:
        try:
            if proof := by_logarithms_first(task):
                return proof
            try:
                value = self.normal(task.value, task.box)
            except Unresolved as error:
                cases = self.piecewise(task.box, error.obstacle, task.on)
                return cases or some(attempts(task, is_normal=False))
            if value.free_symbols != task.value.free_symbols:
                return task.shows(value, cost=0)
            return self._by_factors(task._replace(value=value))
        except (Unresolved, LimitError):
            return None

    def _by_factors(self, task: Task) -> Proof:
        number, factors = quotient(task.value).factors
        if number == 0:
            return None if task.strict else ALGEBRA
        sign, proof, mixed = sympy.sign(number), ALGEBRA, []
        if [exponent for _, exponent in factors] == [1]:
            return some(attempts(task._replace(value=sign * factors[0][0])))
        for factor, exponent in factors:
            # What stands below the line is known not to vanish.
            strict = task.strict and exponent > 0
            if exponent % 2 == 0:
                part = self.holds(Goal(factor, "!="), task.box, task.depth) if strict else ALGEBRA
                if part is None:
                    return None
                proof |= part
                continue
            for way in (1, -1):
                if part := task.shows(way * factor, strict=strict, cost=0):
                    sign, proof = sign * way, proof | part
                    break
            else:
                mixed.append(factor)
        if not mixed and sign > 0:
            return proof
        if cases := self.piecewise(task.box, task.value, task.on):
            return cases
        if len(mixed) > 1:
            return every([some(attempts(task._replace(value=sign * sympy.Mul(*mixed))))], proof)
        return some(attempts(task, is_normal=False))

    def _sign_of_constant(self, value: Expr) -> int | None:
        if (sign := sign_of(ball_at(value, {}, PRECISIONS[1]))) is not None:
            return sign
        try:
            value = self.normal(value, ())
            if quotient(value).numerator.is_zero():
                return 0
        except (Unresolved, LimitError):
            pass
        if any(total.args[3] is sympy.oo for total in value.atoms(Total)):
            return self._sign_with_infinite_sums(value)
        gap = separation_bits(value)
        for bits in PRECISIONS[1 : 3 if value.has(Total, Lerch) else None]:
            ball = ball_at(value, {}, bits)
            if (sign := sign_of(ball)) is not None:
                return sign
            if ball is not None and gap is not None and is_below(ball, gap):
                return 0
        return None

    def _sign_with_infinite_sums(self, value: Expr) -> int | None:
        totals = [total for total in value.atoms(Total) if total.args[3] is sympy.oo and not total.free_symbols]
        for fine in (False, True):
            balls = {total: ball for total in totals if (ball := sum_ball(self, total, fine=fine)) is not None}
            if sign := sign_of(ball_at(value, balls, PRECISIONS[1])):
                return sign
        return None


def _narrowed(value: Expr, box: Box) -> tuple[Expr, Box]:
    """With the fixed variables put in, and only the ranges that matter."""
    value = substituted(value, {span.variable: span.low for span in box if span.is_point})
    symbols = value.free_symbols
    box = tuple(span for span in box if span.variable in symbols)
    if len(box) != len(symbols) or value.has(sympy.nan, sympy.zoo, sympy.I):
        raise Unresolved
    return value, box


def _fails_at_a_sample(value: Expr, box: Box, strict: bool) -> bool:
    try:
        signs = (sign_of(ball_at(value, point, _SCREENING_BITS)) for point in sample_points(box, _SCREENING_POINTS))
        return any(sign is not None and sign < strict for sign in signs)
    except Unresolved:
        return False
