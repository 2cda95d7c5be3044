"""The terms that claims need beside sympy's own. sympy knows nothing about them, so it cannot rewrite them."""

from typing import Any

import sympy

from riskexact.symbolic.parsing import Expr, require_modest_power

_Function: Any = sympy.Function
_Atom: Any = sympy.AtomicExpr


class Unresolved(Exception):
    """A step cannot be justified. It might be on a part of the domain where `obstacle` keeps one sign."""

    def __init__(self, obstacle: Expr = None) -> None:
        self.obstacle = obstacle


class _Opaque(_Function):  # type: ignore[misc]
    is_commutative = True

    @classmethod
    def _should_evalf(cls, _argument: Expr) -> int:
        return -1

    def _eval_evalf(self, _bits: int) -> None:
        return None


class Magnitude(_Opaque):
    """The absolute value of a real number."""

    def _eval_derivative(self, _variable: Expr) -> Expr:
        raise Unresolved(self.args[0])

    def _sympystr(self, printer: Any) -> str:
        return f"abs({printer.doprint(self.args[0])})"


class Total(_Opaque):
    """Total(term, index, first, last): a sum, with last >= first - 1."""

    is_number = False

    @property
    def free_symbols(self) -> set[Expr]:
        term, index, first, last = self.args
        return set((term.free_symbols - {index}) | first.free_symbols | last.free_symbols)

    def _eval_derivative(self, variable: Expr) -> Expr:
        term, index, first, last = self.args
        if last is sympy.oo or first.has(variable) or last.has(variable):
            raise Unresolved
        return Total(term.diff(variable), index, first, last)

    def _sympystr(self, printer: Any) -> str:
        return "Sum({}, ({}, {}, {}))".format(*map(printer.doprint, self.args))


class Lerch(_Opaque):
    """Lerch(z, s, a), the sum of z**k/(k + a)**s over k >= 0, for -1 <= z <= 1, an integer s >= 1 and 0 < a <= 1.

    For z = s = 1 it is the sum of 1/(k + a) - 1/(k + 1).
    """

    def _eval_derivative(self, variable: Expr) -> Expr:
        z, s, a = self.args
        lower = Lerch(z, s - 1, a) if s > 1 else 1 / (1 - z)
        return z.diff(variable) * (lower - a * self) / z


class Root(_Atom):  # type: ignore[misc]
    """The real root of an irreducible integer polynomial that has `index` real roots below it."""

    is_commutative = is_real = is_number = True
    coefficients: tuple[int, ...]
    index: int

    def __new__(cls, coefficients: tuple[int, ...], index: int) -> Any:
        root = super().__new__(cls)
        root.coefficients, root.index = coefficients, index
        return root

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.coefficients, self.index

    def _eval_evalf(self, _bits: int) -> None:
        return None

    def _sympystr(self, _printer: Any) -> str:
        return f"CRootOf({self.polynomial(sympy.Symbol('x'))}, {self.index})"

    def polynomial(self, x: Expr) -> Expr:
        return sympy.Add(*(coefficient * x**power for power, coefficient in enumerate(self.coefficients)))


def substituted(value: Expr, values: dict[Expr, Expr]) -> Expr:
    """`xreplace`, but sparing the index of a sum, and refusing to compute a huge power."""
    if value in values:
        return values[value]
    if isinstance(value, Total):
        term, index, first, last = value.args
        free = {name: each for name, each in values.items() if name != index}
        if any(each.has(index) for each in free.values()):
            index = free[value.args[1]] = sympy.Dummy("k", integer=True)
        return Total(substituted(term, free), index, substituted(first, values), substituted(last, values))
    parts = [substituted(part, values) for part in value.args]
    if all(new is old for new, old in zip(parts, value.args, strict=True)):
        return value
    if value.is_Pow:
        require_modest_power(*parts)
    return value.func(*parts)
