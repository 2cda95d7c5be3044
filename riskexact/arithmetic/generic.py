"""Functions that work on any number type, so that a formula is written once.

An element is an `fmpq`, an `arb` or `acb` ball, an mpmath number, a sympy expression or a series. Rationals
are not closed under exp and log: where a result would leave them, `NotExactError` is raised.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpz

from riskexact import limits
from riskexact.arithmetic.scalars import is_sympy, to_sympy
from riskexact.errors import InputError, NotExactError

Element: TypeAlias = Any


def exp(x: Element) -> Element:
    if isinstance(x, int | fmpq):
        if x != 0:
            raise NotExactError("the exponential of a nonzero rational is not rational")
        return fmpq(1)
    return _apply("exp", x)


def log(x: Element) -> Element:
    if isinstance(x, int | fmpq):
        if x != 1:
            raise NotExactError("the logarithm of a rational other than 1 is not rational")
        return fmpq(0)
    return _apply("log", x)


def expm1(x: Element) -> Element:
    """exp(x) - 1, without the cancellation that would cost a ball its digits."""
    return x.expm1() if hasattr(x, "expm1") else exp(x) - 1


def sqrt(x: Element) -> Element:
    return power(x, fmpq(1, 2))


def power(x: Element, exponent: int | fmpq | Element) -> Element:
    """x to an integer, rational or symbolic power, with 0^0 = 1."""
    if is_sympy(x) or is_sympy(exponent):
        base = to_sympy(x)
        if base.is_Rational and isinstance(exponent, int | fmpq):
            _require_room(fmpq(base.p, base.q), fmpq(exponent))
        return base ** to_sympy(exponent)
    if not isinstance(exponent, int | fmpq):
        return x**exponent
    exponent = fmpq(exponent)
    if isinstance(x, int | fmpq):
        return _rational_power(fmpq(x), exponent)
    if isinstance(x, arb) and exponent.q == 1 and exponent >= 0 and holds_zero(x):
        # arb's ** gives nan for a ball around zero.
        return repeated_product(x, int(exponent.p), arb(1))
    if exponent.q == 1:
        return x ** int(exponent.p)
    if hasattr(x, "context"):
        return x ** (x.context.mpf(int(exponent.p)) / int(exponent.q))
    return x**exponent


def repeated_product(x: Element, times: int, one: Element) -> Element:
    """x^times by repeated squaring."""
    result = one
    for bit in f"{times:b}":
        result = result * result * x if bit == "1" else result * result
    return result


def holds_zero(ball: arb) -> bool:
    """Whether it is neither certainly positive nor certainly negative. True of nan."""
    return not (ball > 0 or ball < 0)


def maximum(values: Iterable[Element]) -> Element:
    """The largest value. For balls it encloses the true maximum, which the built-in `max` does not."""
    first, *others = values
    if isinstance(first, arb):
        return reduce(arb.max, others, first)
    if is_sympy(first):
        import sympy

        return sympy.Max(first, *others)
    return max([first, *others])


def minimum(values: Iterable[Element]) -> Element:
    return -maximum(-value for value in values)


def summation(term: Callable[[Element], Element], first: Element, last: Element) -> Element:
    """term(first) + ... + term(last); a sympy `Sum` if a limit is symbolic or infinite."""
    if all(isinstance(limit, int) or limit.is_Integer for limit in (first, last)):
        return sum(term(k) for k in range(first, last + 1))
    import sympy

    index = sympy.Dummy("k", integer=True, positive=sympy.Gt(first, 0) is sympy.true or None)
    return sympy.Sum(term(index), (index, first, last))


def _apply(function: str, x: Element) -> Element:
    if is_sympy(x):
        import sympy

        return getattr(sympy, function)(x)
    if hasattr(x, "context"):
        return getattr(x.context, function)(x)
    return getattr(x, function)()


def _require_room(x: fmpq, exponent: fmpq) -> None:
    if x not in (0, 1, -1):
        bits = x.height_bits() * abs(int(exponent.p)) // int(exponent.q)
        limits.require_memory(bits, "an exact power", "ask for digits instead")


def _rational_power(x: fmpq, exponent: fmpq) -> fmpq:
    if x == 0 and exponent < 0:
        raise InputError("division by zero")
    if exponent == 0 or x == 1:
        return fmpq(1)
    if x == 0:
        return x
    _require_room(x, exponent)
    if exponent.q != 1:
        x = fmpq(_exact_root(x.p, int(exponent.q)), _exact_root(x.q, int(exponent.q)))
    return x ** int(exponent.p % 2 if x == -1 else exponent.p)


def _exact_root(n: fmpz, degree: int) -> fmpz:
    if n == 1:
        return n
    if n > 0 and degree < n.bit_length() and (root := n.root(degree)) ** degree == n:
        return root
    raise NotExactError("this root of a rational is not rational")
