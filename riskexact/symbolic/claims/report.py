"""The words of a refutation."""

from contextlib import suppress

import sympy

from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.precision import bits_for
from riskexact.arithmetic.rounding import Rounding, round_to_digits
from riskexact.arithmetic.scalars import rational
from riskexact.errors import LimitError
from riskexact.symbolic.claims.algebra import quotient
from riskexact.symbolic.claims.balls import ball_at
from riskexact.symbolic.claims.boxes import PRECISIONS
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.statement import Condition, Point, Relation, Statement
from riskexact.symbolic.claims.terms import Magnitude, Root, Total, Unresolved, substituted
from riskexact.symbolic.claims.verdict import Verdict
from riskexact.symbolic.parsing import Expr, evaluated

_LONGEST_FRACTION_BITS = 64
_NOT_CONSTANTS = dict.fromkeys("eE", ": write exp(1) for Euler's number") | {"pi": ", not 3.14159..."}


def note_on_integers(statement: Statement) -> str:
    return f", for integer {', '.join(statement.implied_integers)}" if statement.implied_integers else ""


def refutation(
    prover: Prover, statement: Statement, claim: Relation, broken: Condition | None, point: Point, digits: int
) -> Verdict:
    values = sorted((name.name, _in_plain_sympy(value)) for name, value in point.items())
    place = f"at {', '.join(f'{name} = {value}' for name, value in values)} " if values else ""
    finding = f"the claim is undefined: {broken.complaint}" if broken else _comparison(prover, claim, point, digits)
    constrained = {name.name for given in statement.givens for name in given.variables}
    for name, _ in values:
        if name in _NOT_CONSTANTS and name not in constrained:
            finding += f" ({name} is a variable{_NOT_CONSTANTS[name]})"
    return Verdict("refuted", place + finding, tuple(values))


def _comparison(prover: Prover, claim: Relation, point: Point, digits: int) -> str:
    finding = "the relation is false"
    with suppress(Unresolved, LimitError):
        left, right = (substituted(evaluated(side), point) for side in claim.sides)
        sign = prover.compare(left, right)
        if sign == 0:
            return "both sides are equal"
        finding = f"the left side is {'larger' if sign > 0 else 'smaller'}"
        finding += f" by {_size(prover, sign * (left - right), digits)}"
    return finding


def _size(prover: Prover, gap: Expr, digits: int) -> str:
    with suppress(Unresolved, LimitError):
        gap = prover.normal(gap, ())
        number, factors = quotient(gap).factors
        if not factors and max(number.p, number.q).bit_length() <= _LONGEST_FRACTION_BITS:
            return str(number)
        if not factors:
            # No ball could settle a tie.
            return f"about {round_to_digits(rational(number), digits, Rounding.NEAREST)}"
    for bits in (bits_for(digits) + extra for extra in PRECISIONS):
        ball = ball_at(gap, {}, bits)
        if ball is not None and ball > 0:
            with flint_settings(bits=bits):
                if rounded := Enclosure.of_ball(ball).to_digits(digits, Rounding.NEAREST):
                    return f"about {rounded}"
    raise Unresolved


def _in_plain_sympy(value: Expr) -> Expr:
    x = sympy.Symbol("x")
    value = value.xreplace({root: sympy.CRootOf(root.polynomial(x), root.index) for root in value.atoms(Root)})
    return value.replace(Magnitude, sympy.Abs).replace(Total, lambda term, *span: sympy.Sum(term, span))
