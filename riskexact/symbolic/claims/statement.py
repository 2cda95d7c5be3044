"""A claim and its givens, with every condition under which they are defined made explicit.

The conditions are read off the formula as written, innermost first. Only then may sympy simplify it: its
rules keep the value wherever the written formula has one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy

from riskexact.errors import InputError
from riskexact.symbolic.claims.terms import Magnitude, Total, substituted
from riskexact.symbolic.claims.trees import Tree, relation_trees
from riskexact.symbolic.parsing import Expr, evaluated, parse_relations

Point = dict[Expr, Expr]

_BUILDERS = {"+": sympy.Add, "*": sympy.Mul, "**": sympy.Pow, "exp": sympy.exp, "log": sympy.log, "abs": Magnitude}
_REVERSED = {"<": ">", "<=": ">="}


class Goal(NamedTuple):
    """`value` is ">", ">=", "==" or "!=" zero, or is an "integer", or, if an infinite sum, "converges"."""

    value: Expr
    relation: str

    def at(self, point: Point) -> "Goal":
        return Goal(substituted(self.value, point), self.relation)


@dataclass(frozen=True)
class Condition:
    """All the goals of one of the `options` hold, for each value of the indices (index, first, last) in `spans`."""

    options: tuple[tuple[Goal, ...], ...]
    complaint: str
    spans: tuple[tuple[Expr, Expr, Expr], ...] = ()

    @property
    def goals(self) -> list[Goal]:
        return [goal for option in self.options for goal in option]

    def at(self, point: Point) -> "Condition":
        options = tuple(tuple(goal.at(point) for goal in option) for option in self.options)
        spans = tuple((index, substituted(a, point), substituted(b, point)) for index, a, b in self.spans)
        return Condition(options, self.complaint, spans)


@dataclass(frozen=True)
class Relation:
    conditions: tuple[Condition, ...]
    goal: Goal
    sides: tuple[Expr, Expr]
    symbol: str

    @property
    def variables(self) -> set[Expr]:
        indices = {span[0] for condition in self.conditions for span in condition.spans}
        limits = [limit for condition in self.conditions for span in condition.spans for limit in span[1:]]
        values = [*(goal.value for goal in self.goals), *limits]
        return {symbol for value in values for symbol in value.free_symbols} - indices

    @property
    def goals(self) -> list[Goal]:
        return [*(goal for condition in self.conditions for goal in condition.goals), self.goal]

    def at(self, point: Point) -> "Relation":
        """The same relation after a substitution; `sides` stay as they were written."""
        return replace(self, conditions=tuple(each.at(point) for each in self.conditions), goal=self.goal.at(point))


@dataclass(frozen=True)
class Statement:
    claims: tuple[Relation, ...]
    givens: tuple[Relation, ...]
    variables: tuple[Expr, ...]
    implied_integers: tuple[str, ...] = ()
    """The variables that are integers only because they stand in the limit of a sum."""

    def at(self, point: Point) -> "Statement":
        claims, givens = (tuple(each.at(point) for each in group) for group in (self.claims, self.givens))
        return Statement(claims, givens, tuple(each for each in self.variables if each not in point))


def within(index: Expr, first: Expr, last: Expr) -> tuple[Goal, ...]:
    """What is known of the index of a sum."""
    return Goal(index - first, ">="), *([] if last is sympy.oo else [Goal(last - index, ">=")])


def read_statement(claims: list[Any], givens: list[Any]) -> Statement:
    """From texts and trees."""
    claimed, assumed = ([tree for each in group for tree in _trees(each)] for group in (claims, givens))
    if any(tree[0] == "integer" for tree in claimed):
        raise InputError("integer(...) belongs among the givens, not in the claim")
    names: dict[str, bool] = {}
    for tree in (*claimed, *assumed):
        for name, is_integer in _names(tree):
            names[name] = names.get(name, False) or is_integer
    symbols = {
        name: sympy.Symbol(name, integer=True) if names[name] else sympy.Symbol(name, real=True)
        for name in sorted(names)
    }
    return Statement(
        tuple(_relation(tree, symbols) for tree in claimed),
        tuple(_relation(tree, symbols) for tree in assumed if tree[0] != "integer"),
        tuple(symbols.values()),
        tuple(name for name in symbols if names[name] and ("integer", ("symbol", name)) not in assumed),
    )


def conditions_of(value: Expr) -> Iterator[Condition]:
    """What must hold for `value` to be a real number. Each condition makes sense once those before it hold."""
    if isinstance(value, Total):
        yield from _conditions_of_sum(value)
        return
    for part in value.args:
        yield from conditions_of(part)
    if isinstance(value, sympy.log):
        argument = evaluated(value.args[0])
        yield _only(Goal(argument, ">"), f"it takes the log of {_shown(argument)}, which is not positive")
    elif value.is_Pow:
        yield from _conditions_of_power(*map(evaluated, value.args))


def _conditions_of_power(base: Expr, exponent: Expr) -> Iterator[Condition]:
    if base.is_Rational and base > 0:
        return
    if exponent.is_Integer:
        if exponent < 0:
            yield _only(Goal(base, "!="), f"it divides by {_shown(base)}, which is zero")
        return
    complaint = f"{_shown(sympy.Pow(base, exponent, evaluate=False))} has no real value"
    if exponent.is_Rational:
        yield _only(Goal(base, ">=" if exponent > 0 else ">"), complaint)
        return
    whole, upward = Goal(exponent, "integer"), Goal(exponent, ">=")
    options = (Goal(base, ">"),), (whole, upward), (whole, Goal(base, "!=")), (Goal(base, ">="), upward)
    yield Condition(options, complaint)


def _conditions_of_sum(total: Expr) -> Iterator[Condition]:
    term, index, first, last = total.args
    for limit in (first, last):
        if limit is not sympy.oo:
            yield from conditions_of(limit)
            end = evaluated(limit)
            yield _only(Goal(end, "integer"), f"the limit {_shown(end)} of a sum is not an integer")
    first, last = evaluated(first), evaluated(last)
    if last is not sympy.oo:
        yield _only(Goal(last - first + 1, ">="), f"the sum from {_shown(first)} to {_shown(last)} runs backwards")
    for condition in conditions_of(term):
        yield replace(condition, spans=((index, first, last), *condition.spans))
    if last is sympy.oo:
        yield _only(Goal(evaluated(total), "converges"), f"{_shown(evaluated(total))} diverges")


def _only(goal: Goal, complaint: str) -> Condition:
    return Condition(((goal,),), complaint)


class _Printer(sympy.StrPrinter):  # type: ignore[misc]
    def _print_Dummy(self, symbol: Expr) -> str:
        return str(symbol.name)


def _shown(value: Expr) -> str:
    text: str = _Printer({"order": "none"} if sympy.count_ops(value) > 50 else {}).doprint(value)
    return text if len(text) <= 80 else f"{text[:50]}...{text[-20:]}"


def _trees(source: Any) -> list[Tree]:
    if isinstance(source, str):
        return [tree for relation in parse_relations(source) for tree in relation_trees(relation)]
    return [source]


def _names(tree: Tree, is_integer: bool = False) -> Iterator[tuple[str, bool]]:
    if tree[0] == "symbol":
        yield tree[1], is_integer
    for place, part in enumerate(tree):
        if isinstance(part, tuple):
            yield from _names(part, is_integer or tree[0] == "integer" or (tree[0] == "sum" and place > 1))


def _relation(tree: Tree, symbols: dict[str, Expr]) -> Relation:
    symbol, left, right = tree[0], _written(tree[1], symbols, ()), _written(tree[2], symbols, ())
    conditions = tuple(dict.fromkeys([*conditions_of(left), *conditions_of(right)]))
    difference = evaluated(left) - evaluated(right)
    goal = Goal(-difference, _REVERSED[symbol]) if symbol in _REVERSED else Goal(difference, symbol)
    return Relation(conditions, goal, (left, right), symbol)


def _written(tree: Tree, symbols: dict[str, Expr], indices: tuple[Expr, ...]) -> Expr:
    match tree:
        case ("number", numerator, denominator):
            return sympy.Rational(numerator, denominator)
        case ("symbol", name):
            return symbols[name]
        case ("index", distance):
            return indices[-1 - distance]
        case ("oo",):
            return sympy.oo
        case ("sum", term, name, first, last):
            index = sympy.Dummy(name, integer=True)
            limits = (_written(limit, symbols, indices) for limit in (first, last))
            return Total(_written(term, symbols, (*indices, index)), index, *limits)
    return _BUILDERS[tree[0]](*(_written(part, symbols, indices) for part in tree[1:]), evaluate=False)
