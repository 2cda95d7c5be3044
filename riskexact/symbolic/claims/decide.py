"""The plan of attack: look for an easy counterexample, then for a proof, and then harder for each in turn."""

from collections.abc import Iterable
from typing import Any

import sympy

from riskexact.arithmetic.precision import DEFAULT_DIGITS
from riskexact.errors import InputError, LimitError
from riskexact.symbolic.claims import search
from riskexact.symbolic.claims.boxes import samples
from riskexact.symbolic.claims.domain import domain_of, is_isolated, pieces_of, without_equations
from riskexact.symbolic.claims.points import truth_of
from riskexact.symbolic.claims.proof import ROOTS, Proof, described, every
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.regions import under
from riskexact.symbolic.claims.report import note_on_integers, refutation
from riskexact.symbolic.claims.rigour import EstimateRefused, rigorous_signs
from riskexact.symbolic.claims.statement import Goal, Point, Relation, Statement, read_statement
from riskexact.symbolic.claims.terms import Unresolved, substituted
from riskexact.symbolic.claims.verdict import Verdict

# The depths of the search for a proof, and then the numbers of points and of lines in that for a counterexample.
_ROUNDS = (((0, 1, 2), 60, 3), ((3, 4), 300, 12), ((5, 6), 0, 0))
_FIRST_POINTS = 12
_FALSE = Goal(sympy.S.NegativeOne, ">")


class _Refuted(Exception):
    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


@rigorous_signs()
def decide(claims: list[Any], givens: list[Any], digits: int = DEFAULT_DIGITS) -> Verdict:
    """The verdict on texts and trees, however long it takes."""
    try:
        return _Case(read_statement(claims, givens), digits).verdict()
    except _Refuted as refuted:
        return refuted.verdict
    except EstimateRefused:
        return Verdict("undecided", f"sympy {sympy.__version__} would rely on a floating-point estimate")


class _Case:
    def __init__(self, statement: Statement, digits: int = DEFAULT_DIGITS) -> None:
        self._prover, self._original, self._digits = Prover(), statement, digits
        self._statement, self._solved = without_equations(statement)
        self._domain = domain_of(self._prover, self._statement)
        self._is_satisfiable = False
        self._obstacle = ""
        self._tried: set[frozenset[Any]] = set()

    def verdict(self) -> Verdict:
        prover, statement, domain = self._prover, self._statement, self._domain
        self._try(search.simple_points(domain, _FIRST_POINTS))
        if not self._is_satisfiable:
            self._require_consistent_givens()
        proof = self._by_isolation()
        for depths, points, lines in _ROUNDS:
            for depth in depths:
                proof = proof or every(self._proof(claim, depth) for claim in statement.claims)
            if proof and self._is_satisfiable:
                return Verdict("proved", described(proof) + note_on_integers(self._original))
            self._try(search.simple_points(domain, points))
            self._try(search.points_on_lines(prover, statement, domain, lines))
            if not proof and depths == _ROUNDS[1][0]:
                self._try(search.stationary_points(statement))
        if not self._is_satisfiable:
            return Verdict("undecided", "no point was found that meets the givens, which may contradict each other")
        return Verdict("undecided", f"neither a proof nor a counterexample was found{self._obstacle}")

    def _require_consistent_givens(self) -> None:
        prover, domain = self._prover, self._domain
        fixed = [given for given in self._statement.givens if not given.variables]
        is_false = any(truth_of(prover, given, {})[0] is False for given in fixed)
        if is_false or all(under(prover, _FALSE, box, domain.facts, 1) for box in domain.boxes):
            raise InputError("the givens contradict each other: no values meet them all")

    def _by_isolation(self) -> Proof:
        """In one variable, with every root known, one point of each piece of the line speaks for the piece."""
        claims, variables = list(self._statement.claims), self._statement.variables
        if len(variables) != 1 or not all(is_isolated(claim, variables[0]) for claim in claims):
            return None
        try:
            pieces = [piece for span in self._domain.ranges[0] for piece in pieces_of(self._prover, claims, span)]
            points = [{variables[0]: samples(piece)[0]} for piece in sorted(pieces, key=lambda piece: piece.is_point)]
        except (Unresolved, LimitError):
            return None
        self._try(points)
        return ROOTS if all(truth_of(self._prover, claim, point)[0] for claim in claims for point in points) else None

    def _proof(self, claim: Relation, depth: int) -> Proof:
        prover, domain = self._prover, self._domain
        for condition in claim.conditions:
            if not all(prover.meets(condition, box, depth, domain.facts) for box in domain.boxes):
                self._obstacle = f"; it could not be ruled out that {condition.complaint}"
                return None
        self._obstacle = ""
        return every(under(prover, claim.goal, box, domain.facts, depth) for box in domain.boxes)

    def _try(self, points: Iterable[Point]) -> None:
        """Check points against the statement as it was written, and stop at a counterexample."""
        for point in points:
            if (key := frozenset(point.items())) in self._tried:
                continue
            self._tried.add(key)
            try:
                point = point | {name: substituted(value, point) for name, value in self._solved.items()}
            except LimitError:
                continue
            if not all(value.is_Integer or not name.is_integer for name, value in point.items()):
                continue
            if not all(truth_of(self._prover, given, point)[0] for given in self._original.givens):
                continue
            self._is_satisfiable = True
            for claim in self._original.claims:
                truth, condition = truth_of(self._prover, claim, point)
                if truth is False:
                    raise _Refuted(refutation(self._prover, self._original, claim, condition, point, self._digits))
