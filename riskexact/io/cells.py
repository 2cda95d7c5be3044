"""What a table's cell can hold, and its spelling in each format.

A cell is None (empty), a str of our own, a `Certified`, an amount (int, `Fraction` or `fmpq`, shown as a decimal
where it is one), an `Exact` value, or a `UserText`.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.scalars import Scalar, plain_text, rational

Cell: TypeAlias = Any

_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "∞": r"$\infty$",
    "\u00d7": r"$\times$",
}


@dataclass(frozen=True)
class Exact:
    """A rational shown as a/b, or a sympy expression."""

    value: Scalar

    def __repr__(self) -> str:
        return str(self.value)


class UserText(str):
    """Text that came from the user, which no spreadsheet may take for a formula."""

    __slots__ = ()


def is_number(cell: Cell) -> bool:
    return isinstance(cell, Certified | int | Fraction | fmpq | float) or (
        isinstance(cell, str) and _NUMBER.fullmatch(cell) is not None
    )


def as_text(cell: Cell) -> str:
    if isinstance(cell, int | Fraction | fmpq):
        return plain_text(rational(cell))
    return "" if cell is None else str(cell)


def printable(text: str) -> str:
    """Control characters spelled out, so that a terminal shows them and does not obey them."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def as_csv(cell: Cell) -> str:
    text = as_text(cell)
    if not isinstance(cell, UserText):
        return text
    looks_like_formula = text.lstrip()[:1] in ("=", "+", "-", "@") and not is_number(cell)
    return "'" * looks_like_formula + printable(text)


def as_latex(cell: Cell) -> str:
    if isinstance(cell, Exact):
        if not isinstance(value := cell.value, fmpq):
            import sympy

            return f"${sympy.latex(value)}$"
        return f"${value}$" if value.q == 1 else rf"${'-' * (value < 0)}\frac{{{abs(value.p)}}}{{{value.q}}}$"
    text = as_text(cell)
    if not is_number(cell):
        return "".join(_LATEX.get(c, c) for c in printable(text))
    mantissa, _, exponent = text.lower().replace("inf", r"\infty").partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"
