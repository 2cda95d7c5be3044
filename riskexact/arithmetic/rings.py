"""The four number types in which a formula can be evaluated.

A ring turns exact scalars into its own native elements. A formula is a function of a ring: it converts its
inputs with `ring(x)`, and from there on uses only operators and the functions of `generic`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import mul
from typing import Any, ClassVar

from flint import arb, fmpq, fmpz

from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.enclose import enclose
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import Scalar, has_symbols, to_sympy
from riskexact.errors import InputError, NotExactError


class Ring(ABC):
    name: ClassVar[str]
    is_exact: ClassVar[bool]

    @abstractmethod
    def __call__(self, value: Scalar) -> Element:
        """The element for an int, an `fmpq` or a sympy expression."""

    def active(self) -> AbstractContextManager[object]:
        """The context in which this ring's elements may be operated on."""
        return nullcontext()

    def is_zero(self, x: Element) -> bool:
        """Whether x is known to be exactly zero."""
        return bool(x == 0)

    def tidy(self, x: Element) -> Element:
        """x in a normal form, in which a zero is recognisable."""
        return x

    def sum(self, terms: Iterable[Element]) -> Element:
        return sum(terms, self(0))

    def product(self, factors: Iterable[Element]) -> Element:
        return reduce(mul, factors, self(1))


@dataclass(frozen=True)
class Rationals(Ring):
    """Elements are `fmpq`. A formula with an irrational value raises `NotExactError`."""

    name = "rational"
    is_exact = True

    def __call__(self, value: Scalar) -> fmpq:
        if isinstance(value, int | fmpz | fmpq):
            return fmpq(value)
        if value.is_Rational:
            return fmpq(value.p, value.q)
        raise NotExactError("a value is not a rational number")


@dataclass(frozen=True)
class Balls(Ring):
    """Elements are `arb` balls, each of which contains the true value, with midpoints of `bits` bits."""

    bits: int
    name = "ball"
    is_exact = False

    def __call__(self, value: Scalar) -> arb:
        if isinstance(value, int | fmpz | fmpq):
            return arb(value)
        return value if isinstance(value, arb) else enclose(value)

    def active(self) -> AbstractContextManager[object]:
        return flint_settings(bits=self.bits)

    def is_zero(self, x: Element) -> bool:
        return bool(x.is_zero())


@dataclass(frozen=True)
class Floats(Ring):
    """Elements are mpmath numbers of `bits` bits, in a context of their own. They carry no error bound."""

    bits: int
    name = "mpmath"
    is_exact = False

    def __call__(self, value: Scalar) -> Element:
        from mpmath import libmp

        context = _mpmath_context(self.bits)
        if isinstance(value, int | fmpz | fmpq):
            exact = fmpq(value)
            return context.make_mpf(libmp.from_rational(int(exact.p), int(exact.q), self.bits, "n"))
        if has_symbols(value):
            raise InputError(f"{value} has symbols, and so no numerical value")
        return context.mpf(value.evalf(context.dps + 5) if hasattr(value, "evalf") else value)


@dataclass(frozen=True)
class Expressions(Ring):
    """Elements are sympy expressions."""

    name = "sympy"
    is_exact = True

    def __call__(self, value: Scalar) -> Element:
        return to_sympy(value)

    def tidy(self, x: Element) -> Element:
        import sympy

        if x.is_Atom:
            return x
        divides = any(power.exp.is_negative and power.base.is_Add for power in x.atoms(sympy.Pow))
        return sympy.cancel(x) if divides else sympy.expand(x, power_exp=False, power_base=False, log=False)

    def sum(self, terms: Iterable[Element]) -> Element:
        import sympy

        return sympy.Add(*terms)


RATIONALS = Rationals()
EXPRESSIONS = Expressions()


@lru_cache(maxsize=32)
def _mpmath_context(bits: int) -> Any:
    import mpmath

    context = mpmath.MPContext()
    context.prec = bits
    return context
