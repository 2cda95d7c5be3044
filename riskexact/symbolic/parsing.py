"""Formulas from text. Python's `ast` reads the text and an allow-list builds the result, so nothing is run as code."""

import ast
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, TypeAlias

import sympy

from riskexact import limits
from riskexact.arithmetic.scalars import rational, to_sympy
from riskexact.errors import InputError, LimitError

Expr: TypeAlias = Any

_LONGEST_TEXT = 20_000
_DEEPEST_NESTING = 50
_LARGEST_POWER_BITS = 1_000_000

_SPELLINGS = {
    "^": "**",
    "\N{MINUS SIGN}": "-",
    "\N{MIDDLE DOT}": "*",
    "\N{DOT OPERATOR}": "*",
    "\N{MULTIPLICATION SIGN}": "*",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "∞": "oo",
}
# A keyword in Python, and a Poisson rate to everyone else.
_LAMBDA = "_lambda_"
_DECLARATION = re.compile(r"(^|[,(] ?|\band )(\w+) (?:is (?:an )?)?integer\b(?! ?\()")
_RELATIONS = {
    ast.Lt: sympy.Lt,
    ast.LtE: sympy.Le,
    ast.Gt: sympy.Gt,
    ast.GtE: sympy.Ge,
    ast.Eq: sympy.Eq,
    ast.NotEq: sympy.Ne,
}
_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "exp": sympy.exp,
    "log": sympy.log,
    "ln": sympy.log,
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "Abs": sympy.Abs,
}
_SUMS = ("Sum", "sum")
_INFINITY = ("oo", "inf", "infinity", "Infinity")


def parse_expression(text: str, symbols: Mapping[str, Expr] | None = None) -> Expr:
    """The formula in `text`. A name stands for its entry in `symbols`, or else for a plain symbol."""
    reader = _Reader(text, symbols or {})
    value = evaluated(reader.expression(reader.tree))
    if value.has(sympy.nan, sympy.zoo, sympy.I):
        raise InputError(f"{_quoted(text)} has no real value")
    return value


def parse_relations(text: str, symbols: Mapping[str, Expr] | None = None) -> list[Expr]:
    """The relations that `text` asserts, exactly as written: `q/q` stays a quotient.

    `integer(n)` becomes `Contains(n, Integers)`.
    """
    reader = _Reader(text, symbols or {})
    return reader.relations(reader.tree)


def evaluated(written: Expr) -> Expr:
    """An expression after sympy's automatic simplification, unless that would compute a huge power."""
    if not written.args:
        return written
    parts = [evaluated(part) for part in written.args]
    if written.is_Pow:
        require_modest_power(*parts)
    elif isinstance(written, sympy.exp):
        # sympy turns exp(n*log(b)) into b**n.
        for term in sympy.Add.make_args(parts[0]):
            for logarithm in term.atoms(sympy.log):
                require_modest_power(logarithm.args[0], term.as_coeff_Mul()[0])
    return written.func(*parts)


def require_modest_power(base: Expr, exponent: Expr) -> None:
    if exponent.is_Rational and base not in (0, 1, -1):
        bits = max((max(abs(n.p), n.q).bit_length() for n in base.atoms(sympy.Rational)), default=1)
        size = bits * abs(exponent.p) // exponent.q
        limits.require_at_most(size, _LARGEST_POWER_BITS, "the number of bits in a power", "use a smaller exponent")


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}")


class _Reader:
    def __init__(self, text: str, symbols: Mapping[str, Expr]) -> None:
        limits.require_at_most(len(text), _LONGEST_TEXT, "the length of a formula", "shorten it")
        self._text, self._symbols = text, symbols
        source = " ".join(text.translate(str.maketrans(_SPELLINGS)).split())
        source = _DECLARATION.sub(r"\1integer(\2)", source)
        source = re.sub(r"\blambda\b", _LAMBDA, re.sub(r"(?<![<>=!])=(?!=)", "==", source))
        self._source = source.encode(errors="replace")
        if "#" in source:
            self._refuse("# is not allowed")
        if re.search(r"\w integer\b(?! ?\()|\binteger (?!and\b)\w", source):
            self._refuse("declare an integer and its range as in integer(n), n >= 1")
        if "|" in source:
            self._refuse("| is not allowed: write an absolute value as abs(x)")
        # Python would read q with a raised n as the name qn.
        for mark in source:
            if unicodedata.decomposition(mark).startswith(("<super>", "<sub>")):
                self._refuse(f"{mark} is not allowed: write a power as q^n, and an index as q_n")
        if product := re.search(r"(?<![\w.])\.?[0-9][0-9.]*(?![eE][-+]?[0-9])[^\W\d]\w*", source):
            self._refuse(f"{_quoted(product[0])} is not a number: write a product with *, as in 2*q")
        try:
            self.tree = ast.parse(self._source, mode="eval").body
        except (RecursionError, MemoryError):
            raise LimitError(f"{_quoted(text)} has too many terms, or is nested too deeply: shorten it") from None
        except (SyntaxError, ValueError) as error:
            cause = re.split(r"[.;:] ", getattr(error, "msg", str(error)))[0]
            rest = source[(getattr(error, "offset", 0) or len(source) + 1) - 1 :].replace(_LAMBDA, "lambda")
            self._refuse(f"{cause}, at {_quoted(rest) if rest else 'the end'}" if source else "it is empty")

    def relations(self, node: ast.expr) -> list[Expr]:
        match node:
            case ast.BoolOp(ast.And(), parts) | ast.Tuple(parts) if parts:
                return [relation for part in parts for relation in self.relations(part)]
            case ast.Compare(first, operators, rest) if all(type(each) in _RELATIONS for each in operators):
                return [self._link(*link) for link in zip([first, *rest], operators, rest, strict=False)]
            case ast.Call(ast.Name("integer"), names, []) if names and all(isinstance(n, ast.Name) for n in names):
                return [sympy.Contains(self.expression(name), sympy.S.Integers, evaluate=False) for name in names]
        return self._refuse(
            f"{self._shown(node)} is not a relation such as a < b, a = b or integer(n), or several with 'and'"
        )

    def _link(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Expr:
        rise = 1 if isinstance(operator, ast.Lt | ast.LtE) else -1 if isinstance(operator, ast.Gt | ast.GtE) else None
        # All that x < oo says is that x has a value, and so does x <= x.
        if _direction(right) == rise:
            right = left
        elif -_direction(left) == rise:
            left = right
        else:
            return _RELATIONS[type(operator)](self.expression(left), self.expression(right), evaluate=False)
        return sympy.Le(self.expression(left), self.expression(right), evaluate=False)

    def expression(self, node: ast.expr, depth: int = 0) -> Expr:
        if depth > _DEEPEST_NESTING:
            raise LimitError(f"{_quoted(self._text)} is nested past the limit of {_DEEPEST_NESTING} levels")
        depth += 1
        match node:
            case ast.Constant(value) if type(value) in (int, float):
                return to_sympy(rational(self._spelling(node), "a number in a formula"))
            case ast.Name(name) if name in _INFINITY:
                self._refuse("oo can only be the upper limit of a sum, or a bound as in 0 < x < oo")
            case ast.Name(name) if name not in _FUNCTIONS:
                name = "lambda" if name == _LAMBDA else name
                return self._symbols.get(name, sympy.Symbol(name))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.expression(operand, depth)
            case ast.UnaryOp(ast.USub(), operand):
                return _negated(self.expression(operand, depth))
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                return sympy.Add(*self._chain(node, ast.Add, ast.Sub, _negated, depth), evaluate=False)
            case ast.BinOp(_, ast.Mult() | ast.Div()):
                return sympy.Mul(*self._chain(node, ast.Mult, ast.Div, _inverted, depth), evaluate=False)
            case ast.BinOp(base, ast.Pow(), exponent):
                return sympy.Pow(self.expression(base, depth), self.expression(exponent, depth), evaluate=False)
            case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
                return _FUNCTIONS[name](self.expression(argument, depth), evaluate=False)
            case ast.Call(ast.Name(name), [term, ast.Tuple([ast.Name() as index, first, last])], []) if name in _SUMS:
                end = sympy.oo if _direction(last) == 1 else self.expression(last, depth)
                span = (self.expression(index, depth), self.expression(first, depth), end)
                return sympy.Sum(self.expression(term, depth), span)
            case ast.Call(ast.Name(name)) if name in _SUMS:
                self._refuse("write a sum as Sum(term, (k, first, last))")
            case ast.Call(ast.Name(name)) | ast.Name(name) if name in _FUNCTIONS:
                self._refuse(f"{name} takes one argument, as in {name}(x)")
            case ast.Call(ast.Name(name)):
                self._refuse(f"there is no function {_quoted(name)}: use exp, log, sqrt, abs or Sum, and * to multiply")
            case ast.Call(ast.Constant() | ast.BinOp() | ast.UnaryOp() | ast.Call()):
                self._refuse(f"{self._shown(node)} lacks a *: write a product as in 2*(1 - q)")
        return self._refuse(
            f"{self._shown(node)} is not allowed: use numbers, names, + - * / **, exp, log, sqrt, abs and Sum"
        )

    def _chain(
        self, node: ast.expr, direct: type, inverse: type, invert: Callable[[Expr], Expr], depth: int
    ) -> list[Expr]:
        """The operands of a - b + c, gathered in a loop so that a long sum does not count as deep nesting."""
        operands = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, direct | inverse):
            operand = self.expression(node.right, depth)
            operands.append(invert(operand) if isinstance(node.op, inverse) else operand)
            node = node.left
        return [self.expression(node, depth), *reversed(operands)]

    def _spelling(self, node: ast.expr) -> str:
        return self._source[node.col_offset : node.end_col_offset].decode().replace(_LAMBDA, "lambda")

    def _shown(self, node: ast.expr) -> str:
        return _quoted(self._spelling(node))

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read {_quoted(self._text)}: {cause}") from None


def _direction(node: ast.expr) -> int:
    """1 for oo, -1 for -oo, and 0 for anything else."""
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub) and isinstance(node.operand, ast.Name):
        return -_direction(node.operand)
    return int(isinstance(node, ast.Name) and node.id in _INFINITY)


def _negated(value: Expr) -> Expr:
    return -value if value.is_Rational else sympy.Mul(-1, value, evaluate=False)


def _inverted(value: Expr) -> Expr:
    return 1 / value if value.is_Rational and value != 0 else sympy.Pow(value, -1, evaluate=False)
