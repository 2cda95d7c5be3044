"""A normal form on a box, in which equal things tend to look alike.

Logs and powers are split over the irreducible factors of their arguments, absolute values are dropped and sums
are closed. Each rule is used only where the signs that it needs have been proved.
"""

from typing import TYPE_CHECKING

import sympy

from riskexact.symbolic.claims.algebra import prime_powers, quotient
from riskexact.symbolic.claims.boxes import Box
from riskexact.symbolic.claims.sums import aligned, closed_sum
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Total, Unresolved
from riskexact.symbolic.parsing import Expr, require_modest_power

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover


def normal_form(prover: "Prover", value: Expr, box: Box) -> Expr:
    """An expression equal to `value`, which must be defined on all of the box."""
    if value.has(sympy.nan, sympy.zoo, sympy.I):
        raise Unresolved
    if isinstance(value, Total):
        return closed_sum(prover, value, box)
    if not value.args:
        return value
    parts = [prover.normal(part, box) for part in value.args]
    if value.is_Pow:
        return _power(prover, parts[0], parts[1], box)
    if isinstance(value, sympy.exp):
        return _exponential(parts[0])
    if isinstance(value, sympy.log):
        return _logarithm(prover, parts[0], box)
    if isinstance(value, Magnitude | sympy.Abs):
        sign = prover.sign(parts[0], box, strict=False)
        return Magnitude(parts[0]) if sign is None else sign * parts[0]
    if isinstance(value, Lerch) and parts[0] == 0:
        return parts[2] ** -parts[1]
    return aligned(prover, value.func(*parts), box)


def _power(prover: "Prover", base: Expr, exponent: Expr, box: Box) -> Expr:
    require_modest_power(base, exponent)
    if exponent.is_Integer:
        return base**exponent
    sign = prover.sign(base, box)
    if sign == 1:
        return _exponential(exponent * _logarithm(prover, base, box))
    if sign == -1 and exponent.is_integer:
        return _alternating(exponent) * _exponential(exponent * _logarithm(prover, -base, box))
    if sign == 0:
        if (direction := prover.sign(exponent, box)) not in (0, 1):
            raise Unresolved(exponent)
        return sympy.Integer(direction == 0)
    if exponent.is_Rational:
        return base**exponent
    raise Unresolved(base)


def _alternating(exponent: Expr) -> Expr:
    """(-1)**exponent, for an integer exponent."""
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(_expanded(exponent))]
    if not all(number.is_Integer and rest.is_integer for number, rest in terms):
        raise Unresolved
    return sympy.Mul(*(sympy.S.NegativeOne**rest for number, rest in terms if number % 2))


def _logarithm(prover: "Prover", argument: Expr, box: Box) -> Expr:
    """Of a positive argument, which is the product of the absolute values of its factors."""
    number, factors = quotient(argument).factors
    signs = [prover.sign(factor, box) for factor, _ in factors]
    if number == 0:
        raise Unresolved
    if not all(signs):
        return sympy.log(argument)
    positive = [(sign * factor, count) for sign, (factor, count) in zip(signs, factors, strict=True)]
    return sympy.Add(
        *(count * _log_of_factor(prover, each, box) for each, count in prime_powers(abs(number)) + positive)
    )


def _log_of_factor(prover: "Prover", factor: Expr, box: Box) -> Expr:
    if isinstance(factor, sympy.exp):
        return factor.exp
    if factor.is_Pow and prover.sign(factor.base, box) == 1:
        return factor.exp * _logarithm(prover, factor.base, box)
    return sympy.log(factor)


def _exponential(exponent: Expr) -> Expr:
    factors = []
    for term in sympy.Add.make_args(_expanded(exponent)):
        logs = [part for part in sympy.Mul.make_args(term) if isinstance(part, sympy.log)]
        if len(logs) == 1:
            require_modest_power(logs[0].args[0], term / logs[0])
        factors.append(logs[0].args[0] ** (term / logs[0]) if len(logs) == 1 else sympy.exp(term))
    return sympy.Mul(*factors)


def _expanded(value: Expr) -> Expr:
    """As a sum of terms, with the generators themselves left alone."""
    form = quotient(value)
    below = form.expression(form.denominator)
    if below.is_Add:
        whole, rest = divmod(form.numerator, form.denominator)
        return form.expression(whole) + sympy.Add(
            *(term / below for term in sympy.Add.make_args(form.expression(rest)))
        )
    return sympy.Add(*(term / below for term in sympy.Add.make_args(form.expression(form.numerator))))
