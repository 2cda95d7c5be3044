"""A ball around the value of a sympy expression, at the ambient precision."""

from collections.abc import Mapping
from functools import reduce
from operator import mul
from typing import Any

from flint import arb, fmpq

from riskexact.arithmetic import generic
from riskexact.errors import InputError


def enclose(expression: Any, values: Mapping[Any, arb] | None = None) -> arb:
    """Enclose an expression, with `values` for its symbols. Outside a function's domain the ball is nan."""
    import sympy

    constants = {sympy.pi: arb.pi, sympy.E: arb.const_e}
    functions = {
        sympy.Add: lambda *terms: sum(terms),
        sympy.Mul: lambda *factors: reduce(mul, factors),
        sympy.Pow: pow,
        sympy.exp: arb.exp,
        sympy.log: arb.log,
        sympy.Abs: abs,
        sympy.Max: lambda *balls: generic.maximum(balls),
        sympy.Min: lambda *balls: generic.minimum(balls),
        sympy.erf: arb.erf,
        sympy.erfc: arb.erfc,
        sympy.gamma: arb.gamma,
    }

    def walk(node: Any) -> Any:
        if node.is_Rational:
            return arb(fmpq(node.p, node.q))
        if node.is_Symbol:
            if values is None or node not in values:
                raise InputError(f"{node} is a symbol, so there are no digits to give: use .symbolic")
            return values[node]
        if node in constants:
            return constants[node]()
        if node.is_Pow and node.exp.is_Rational:
            return generic.power(walk(node.base), fmpq(node.exp.p, node.exp.q))
        if node.func not in functions:
            raise InputError(f"no rigorous value is available for {node}")
        function: Any = functions[node.func]
        return function(*map(walk, node.args))

    ball: arb = walk(expression)
    return ball
