"""Rigorous numerical values. A result also shows that the formula is defined on all of the balls put in."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from flint import acb, arb, arb_series, ctx, fmpq

from riskexact.arithmetic.context import flint_settings
from riskexact.symbolic.claims.isolation import root_ball
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Root, Total, Unresolved
from riskexact.symbolic.parsing import Expr

_MOST_TERMS = 200_000
_LARGEST_EXPONENT_BITS = 100_000


def ball_at(value: Expr, point: Mapping[Expr, Expr], bits: int) -> arb | None:
    """An enclosure of `value` at a point, exact or given by balls, if one can be had."""
    with flint_settings(bits=bits):
        try:
            inputs = {name: each if isinstance(each, arb) else enclosure(each, {}) for name, each in point.items()}
            result: arb = enclosure(value, inputs)
        except Unresolved:
            return None
        return result


def sign_of(ball: arb | None) -> int | None:
    if ball is None:
        return None
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def is_below(ball: arb, bits: int) -> bool:
    """Whether all of a ball is less than 2**-bits in size."""
    with flint_settings(bits=64):
        return bool(abs(ball) < arb(2) ** -bits)


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Exact bounds of a ball of moderate size."""
    if any(abs(part.man_exp()[1]) > 10 * _LARGEST_EXPONENT_BITS for part in (ball.mid(), ball.rad())):
        raise Unresolved
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def enclosure(value: Expr, inputs: Mapping[Expr, Any]) -> Any:
    """At the ambient precision. An input may be an `arb_series`, which gives Taylor coefficients."""
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    if value in inputs:
        return inputs[value]
    result = _of_node(value, inputs)
    if not _leading(result).is_finite():
        raise Unresolved
    return result


def whole_power(base: Any, exponent: int) -> Any:
    """By squaring, as flint's own power of a ball around zero is not finite."""
    if exponent < 0:
        _require(sign_of(_leading(base)) in (1, -1))
        return whole_power(1 / base, -exponent)
    result = arb(1)
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def _of_node(value: Expr, inputs: Mapping[Expr, Any]) -> Any:
    if isinstance(value, Root):
        return root_ball(value.coefficients, value.index, ctx.prec)
    if isinstance(value, Total):
        return _of_sum(value, inputs)
    if value is sympy.E:
        return arb(1).exp()
    parts = [enclosure(part, inputs) for part in value.args]
    if value.is_Add or value.is_Mul:
        return reduce(add if value.is_Add else mul, parts)
    if value.is_Pow:
        return _power(*parts)
    if isinstance(value, sympy.exp):
        return parts[0].exp()
    if isinstance(value, sympy.log):
        _require(_leading(parts[0]) > 0)
        return parts[0].log()
    if isinstance(value, Magnitude | sympy.Abs):
        if isinstance(parts[0], arb):
            return abs(parts[0])
        sign = sign_of(_leading(parts[0]))
        _require(sign in (1, -1))
        return parts[0] * sign
    _require(isinstance(value, Lerch) and isinstance(parts[0], arb))
    z, s, a = parts
    if value.args[0] == 1:
        return arb(1).digamma() - a.digamma() if s == 1 else s.zeta(a)
    _require(abs(z) < 1 or z == -1)
    return acb(z).lerch_phi(acb(s), acb(a)).real


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, arb) and exponent.is_integer() and abs(exponent) < 2**64:
        return whole_power(base, int(exponent.unique_fmpz() or 0))
    _require(_leading(base) > 0)
    return (exponent * base.log()).exp()


def _of_sum(total: Expr, inputs: Mapping[Expr, Any]) -> Any:
    term, index, first, last = total.args
    limits = [enclosure(limit, inputs) for limit in (first, last)]
    _require(all(isinstance(limit, arb) and limit.is_integer() and abs(limit) < 2**64 for limit in limits))
    start, stop = (int(limit.unique_fmpz()) for limit in limits)
    _require(-1 <= stop - start < _MOST_TERMS)
    return sum((enclosure(term, {**inputs, index: arb(k)}) for k in range(start, stop + 1)), arb(0))


def _leading(value: Any) -> Any:
    return value[0] if isinstance(value, arb_series) else value


def _require(condition: bool) -> None:
    if not condition:
        raise Unresolved
