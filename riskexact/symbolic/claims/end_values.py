"""Finite limits at the end of a range, with the other variables held fixed, by a few safe rules."""

from typing import TYPE_CHECKING

import sympy

from riskexact.symbolic.claims.algebra import is_exponential, linear_parts, quotient
from riskexact.symbolic.claims.boxes import Box
from riskexact.symbolic.claims.terms import Lerch, Total, Unresolved, substituted
from riskexact.symbolic.parsing import Expr

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover


def end_value(prover: "Prover", value: Expr, x: Expr, end: Expr, rest: Box) -> Expr:
    """The limit as x goes to `end`. It is defined on all of `rest`, the box of the other variables."""
    if not value.has(x):
        return value
    if end.is_finite and _is_continuous(prover, value, x, end, rest):
        return substituted(value, {x: end})
    if end.is_infinite and _is_rational(value, x):
        return _of_rational(prover, value, x, rest)
    if isinstance(value, Total):
        term, index, first, last = value.args
        line = linear_parts(last, x)
        if end is sympy.oo and line and line[0].is_positive and not term.has(x) and not first.has(x):
            return prover.normal(Total(term, index, first, sympy.oo), rest)
        raise Unresolved
    if _vanishes(prover, sympy.Mul.make_args(value), x, end, rest):
        return sympy.S.Zero
    if value.is_Mul:
        plain = sympy.Mul(*(each for each in value.args if _is_rational(each, x)))
        others = [each for each in value.args if not _is_rational(each, x)]
        if others:
            return sympy.Mul(*(end_value(prover, each, x, end, rest) for each in (plain, *others)))
    elif value.is_Add or value.is_Pow or isinstance(value, sympy.exp | sympy.log):
        parts = [end_value(prover, part, x, end, rest) for part in value.args]
        if value.is_Add or isinstance(value, sympy.exp) or prover.sign(parts[0], rest) == 1:
            return value.func(*parts)
    raise Unresolved


def _is_continuous(prover: "Prover", value: Expr, x: Expr, end: Expr, rest: Box) -> bool:
    """A formula is continuous where it is defined, unless a base vanishes while its exponent moves."""
    if not prover.is_defined(value, rest, {x: end}):
        return False
    needed = [each.base for each in value.atoms(sympy.Pow) if each.exp.has(x)]
    needed += [1 - each.args[0] ** 2 for each in value.atoms(Lerch) if each.has(x)]
    return all(prover.shows(substituted(each, {x: end}), rest, strict=True) for each in needed)


def _is_rational(value: Expr, x: Expr) -> bool:
    return all(generator == x or not generator.has(x) for generator in quotient(value).generators)


def _of_rational(prover: "Prover", value: Expr, x: Expr, rest: Box) -> Expr:
    form = quotient(value)
    above, below = form.coefficients(x), form.coefficients(x, below=True)
    if len(above) > len(below) or not prover.sign(below[-1], rest):
        raise Unresolved
    return above[-1] / below[-1] if len(above) == len(below) else sympy.S.Zero


def _vanishes(prover: "Prover", factors: tuple[Expr, ...], x: Expr, end: Expr, rest: Box) -> bool:
    """A decaying exponential outweighs any rational function, and a rational function that decays any log of one."""
    plain, rate = sympy.S.One, sympy.S.Zero
    for factor in factors:
        base, exponent = (factor.base, factor.exp) if factor.is_Pow or is_exponential(factor) else (factor, sympy.S.One)
        if _is_rational(factor, x):
            plain *= factor
        elif not base.has(x) and (line := linear_parts(exponent, x)) and end.is_infinite:
            if base != -1 and prover.sign(base, rest) != 1:
                return False
            rate += line[0] * sympy.log(base) if base != -1 else 0
        elif not (
            isinstance(base, sympy.log) and _is_rational(base.args[0], x) and exponent.is_Integer and exponent > 0
        ):
            return False
    if rate != 0:
        return bool(prover.shows(-sympy.sign(end) * rate, rest, strict=True))
    if end.is_infinite:
        return bool(_of_rational(prover, plain, x, rest) == 0)
    return _is_continuous(prover, plain, x, end, rest) and prover.sign(substituted(plain, {x: end}), rest) == 0
