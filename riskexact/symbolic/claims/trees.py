"""Relations as nested tuples. Pickling a sympy expression evaluates it, and would turn q/q into 1."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import sympy

from riskexact.arithmetic.scalars import rational
from riskexact.errors import InputError
from riskexact.symbolic.parsing import Expr

Tree: TypeAlias = tuple[Any, ...]

_OPERATIONS = {sympy.Add: "+", sympy.Mul: "*", sympy.Pow: "**", sympy.exp: "exp", sympy.log: "log", sympy.Abs: "abs"}
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_ZERO = ("number", 0, 1)


def from_sympy(claim: Any, givens: list[Any]) -> tuple[list[Any], list[Any]]:
    """Trees for all that is not text. What a symbol assumes, such as `positive=True`, joins the givens."""
    givens = [each for each in givens if each is not sympy.true]
    if any(each is sympy.false for each in givens):
        raise InputError("the givens contradict each other: sympy has already found one of them false")
    trees = [[each] if isinstance(each, str) else list(relation_trees(each)) for each in (claim, *givens)]
    symbols = {symbol for each in (claim, *givens) if not isinstance(each, str) for symbol in each.free_symbols}
    names = [symbol.name for symbol in symbols]
    if repeated := sorted(name for name in names if names.count(name) > 1):
        raise InputError(f"two different symbols are both named {repeated[0]}")
    assumed = [tree for symbol in sorted(symbols, key=str) for tree in _assumptions(symbol)]
    return trees[0], [tree for each in trees[1:] for tree in each] + assumed


def relation_trees(relation: Any) -> Iterator[Tree]:
    if isinstance(relation, sympy.And):
        for part in relation.args:
            yield from relation_trees(part)
    elif isinstance(relation, sympy.Rel):
        yield relation.rel_op, _tree(relation.lhs), _tree(relation.rhs)
    elif isinstance(relation, sympy.Contains) and relation.args[0].is_Symbol and relation.args[1] == sympy.Integers:
        yield "integer", _tree(relation.args[0])
    elif isinstance(relation, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(
            f"the relation was evaluated to {relation} before it could be examined: "
            "pass it as text, or build it with sympy.Eq(a, b, evaluate=False), sympy.Le(a, b, evaluate=False) and so on"
        )
    else:
        raise InputError(f"a claim or a given must be text or a sympy relation, not {type(relation).__name__}")


def _tree(value: Expr, indices: tuple[Expr, ...] = ()) -> Tree:
    if value.is_Rational or value.is_Float:
        number = rational(value)
        return "number", int(number.p), int(number.q)
    if value.is_Symbol:
        return ("index", indices[::-1].index(value)) if value in indices else ("symbol", value.name)
    if value is sympy.E:
        return "exp", ("number", 1, 1)
    if isinstance(value, sympy.Sum):
        return _sum_tree(value.function, value.limits, indices)
    if type(value) in _OPERATIONS and not (isinstance(value, sympy.log) and len(value.args) > 1):
        return _OPERATIONS[type(value)], *(_tree(part, indices) for part in value.args)
    name = value.func.__name__ if value.args else value
    raise InputError(f"{name} is not allowed in a claim: use rationals, + - * / **, exp, log, sqrt, Abs and Sum")


def _sum_tree(term: Expr, spans: tuple[Expr, ...], indices: tuple[Expr, ...]) -> Tree:
    """An index is written as the number of sums between it and its own, so that no name can be captured."""
    if not spans:
        return _tree(term, indices)
    index, first, last = spans[-1]
    end = ("oo",) if last is sympy.oo else _tree(last, indices)
    return "sum", _sum_tree(term, spans[:-1], (*indices, index)), index.name, _tree(first, indices), end


def _assumptions(symbol: Expr) -> Iterator[Tree]:
    facts = {fact: truth for fact, truth in symbol.assumptions0.items() if truth is not None}
    sign = next((fact for fact in _SIGNS if facts.get(fact)), None)
    kept = {"real": True} | {fact: True for fact in ("integer", sign) if fact and facts.get(fact)}
    understood = sympy.Symbol("x", **kept).assumptions0
    if others := [fact for fact, truth in sorted(facts.items()) if understood.get(fact) != truth]:
        fact = next((fact for fact in others if facts[fact]), others[0])
        raise InputError(f"{symbol} assumes {fact}={facts[fact]}: a variable can only be real or integer, with a sign")
    if facts.get("integer"):
        yield "integer", ("symbol", symbol.name)
    if sign:
        yield _SIGNS[sign], ("symbol", symbol.name), _ZERO
