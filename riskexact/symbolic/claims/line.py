"""One variable: root isolation where it is complete, and otherwise subdivision in balls with Taylor bounds."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import sympy
from flint import arb, arb_series, fmpq

from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.scalars import to_sympy
from riskexact.symbolic.claims.algebra import HIGH_DEGREE
from riskexact.symbolic.claims.balls import ball_at, enclosure, ends, sign_of
from riskexact.symbolic.claims.boxes import Range, bounds, inner_ends, samples, simplest_between
from riskexact.symbolic.claims.expansion import Expander, TooWide
from riskexact.symbolic.claims.proof import ROOTS, SUBDIVISION, Proof
from riskexact.symbolic.claims.roots import Breakpoints, cut
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Total, Unresolved, substituted
from riskexact.symbolic.parsing import Expr

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover

_LENGTHS = (4, 10, 24, 48)
_REACH_BITS = (5, 8, 14, 26, 50, 100, 200, 400, 800)
_TAYLOR_ORDERS = (6, 24)
_MOST_INTERVALS = 20_000
_SIMPLE_BITS = 32
_DEEPEST = 3000
_LEVELS_BETWEEN_GUESSES = 16


class Finding(NamedTuple):
    """Whether the goal is proved, and if not, a point at which it fails, if one turned up."""

    is_proved: bool = False
    failure: Expr = None


def on_a_line(task: Task) -> Iterator[Proof]:
    if len(task.box) != 1 or task.value.has(Total, Lerch):
        return
    prover, value, (span,), strict, _ = task
    breakpoints = Breakpoints(span.variable, [value])
    if breakpoints.is_complete:
        points = (samples(piece)[0] for piece in cut(span, breakpoints.points, prover.compare))
        signs = (prover.constant_sign(substituted(value, {span.variable: point})) for point in points)
        if all(sign is not None and sign >= strict for sign in signs):
            yield ROOTS
    elif task.form.numerator.total_degree() > HIGH_DEGREE and task.depth < 2:
        return
    elif scan(prover, value, span, strict).is_proved:
        yield SUBDIVISION


@lru_cache(maxsize=256)
def scan(prover: "Prover", value: Expr, span: Range, strict: bool) -> Finding:
    """Whether `value` is positive on a range, or if not `strict` zero at a few points and positive elsewhere."""
    x, low, high = span
    try:
        # A finite end of a range of integers is a value like any other.
        sides = ((low, 1), (high, -1))
        margins = [None if x.is_integer and end.is_finite else _margin(prover, value, span, way) for end, way in sides]
        for margin in margins:
            if margin and margin[1] < 0:
                return Finding(failure=to_sympy(margin[0]))
        a, b = (margin[0] if margin else bounds(end, 64)[0] for margin, end in zip(margins, (low, high), strict=True))
        return _subdivide(prover, value, span, (a, b), strict)
    except Unresolved:
        return Finding()


def _margin(prover: "Prover", value: Expr, span: Range, way: int) -> tuple[fmpq, int]:
    """A rational of the range, and the one sign that the value has from the low end (way 1), or the high, up to it."""
    x, low, high = span
    end, other = (low, high) if way > 0 else (high, low)
    for length in _LENGTHS:
        for bits in _REACH_BITS:
            reach = fmpq(1, 2**bits)
            try:
                with flint_settings(bits=256 + 2 * bits):
                    sign = Expander(arb(reach), length, prover.constant_sign).sign(value, x, end, way)
            except TooWide:
                continue
            except Unresolved:
                break
            if end.is_infinite:
                beyond = abs(bounds(other, 64)[0]).ceil() * 2 + 2 if other.is_finite else 0
                return -way * max(1 / reach, fmpq(beyond)), sign
            if other.is_finite:
                a, b = inner_ends(low, high)
                reach = min(reach, (b - a) / 3)
            near, far = end + way * to_sympy(reach) / 2, end + way * to_sympy(reach)
            return simplest_between(*(inner_ends(near, far) if way > 0 else inner_ends(far, near))), sign
    raise Unresolved


def _subdivide(prover: "Prover", value: Expr, span: Range, middle: tuple[fmpq, fmpq], strict: bool) -> Finding:
    x, low, high = span
    pending = deque([(*middle, 0)])
    for _ in range(_MOST_INTERVALS):
        if not pending:
            return Finding(is_proved=True)
        a, b, level = pending.popleft()
        bits = 192 + 8 * max(level, a.height_bits(), b.height_bits())
        if _is_positive(value, x, a, b, bits):
            continue
        if x.is_integer and a == b:
            sign = prover.constant_sign(substituted(value, {x: to_sympy(a)}))
            if sign is None or sign < strict:
                return Finding(failure=to_sympy(a))
            continue
        cut_at = _cutting_point(a, b)
        if x.is_integer:
            cut_at = fmpq(cut_at.floor())
            pending += [(a, cut_at, level + 1), (cut_at + 1, b, level + 1)]
            continue
        if sign_of(ball_at(value, {x: to_sympy(cut_at)}, bits)) == -1:
            return Finding(failure=to_sympy(cut_at))
        if (
            level % _LEVELS_BETWEEN_GUESSES == 0
            and (touch := _touching_point(prover, value, span, a, b, bits)) is not None
        ):
            if strict:
                return Finding(failure=touch)
            left = scan(prover, value, Range(x, low, touch), strict)
            return scan(prover, value, Range(x, touch, high), strict) if left.is_proved else left
        if level > _DEEPEST:
            break
        pending += [(a, cut_at, level + 1), (cut_at, b, level + 1)]
    return Finding()


def _cutting_point(a: fmpq, b: fmpq) -> fmpq:
    """Near the middle, or near the geometric mean if the ends differ by orders of magnitude."""
    if b <= 0:
        return -_cutting_point(-b, -a)
    if a > 0 and b > 64 * a:
        return a * fmpq(2) ** ((b / a).floor().bit_length() // 2)
    if max(a.height_bits(), b.height_bits()) > _SIMPLE_BITS:
        return (a + b) / 2
    return simplest_between((5 * a + 3 * b) / 8, (3 * a + 5 * b) / 8)


def _is_positive(value: Expr, x: Expr, a: fmpq, b: fmpq, bits: int) -> bool:
    """On a <= x <= b: by the value on the whole ball, or by Taylor's formula about the middle."""
    with flint_settings(bits=bits, series_length=_TAYLOR_ORDERS[-1] + 1):
        whole = arb(a).union(arb(b))
        with suppress(Unresolved):
            if enclosure(value, {x: whole}) > 0:
                return True
        with suppress(Unresolved):
            for order in _TAYLOR_ORDERS:
                at_middle = enclosure(value, {x: arb_series([whole.mid(), 1], prec=order)})
                anywhere = enclosure(value, {x: arb_series([whole, 1], prec=order + 1)})
                sizes = [abs(at_middle[n]) for n in range(1, order)] + [abs(anywhere[order]).upper()]
                if at_middle[0] > sum(size * whole.rad() ** n for n, size in enumerate(sizes, 1)):
                    return True
    return False


@lru_cache(maxsize=64)
def _flat_points(value: Expr, x: Expr) -> list[Expr]:
    inner = [each.args[0] - int(isinstance(each, sympy.log)) for each in value.atoms(sympy.exp, sympy.log, Magnitude)]
    divisors = [] if value.has(Magnitude) else [1, *sorted(value.atoms(sympy.exp), key=sympy.default_sort_key)]
    slopes = [(value / each).diff(x) for each in divisors]
    return list(Breakpoints(x, [*slopes, *sorted(inner, key=sympy.default_sort_key)]).points)


def _touching_point(prover: "Prover", value: Expr, span: Range, a: fmpq, b: fmpq, bits: int) -> Expr:
    """An exact zero near a..b, looked for among the x for which x, exp(x), log(x) or x**2 is a simple rational,
    and among the known zeros of the derivative."""
    x, low, high = span
    a, b = 2 * a - b, 2 * b - a
    guesses = [to_sympy(simplest_between(a, b))]
    views = [
        (arb.exp, sympy.log),
        (arb.log, sympy.exp),
        (lambda t: t * t, lambda t: sympy.sqrt(t) * (1 if a > 0 else -1)),
    ]
    for there, back in views if abs(a) + abs(b) < 1000 else ():
        with flint_settings(bits=bits):
            image = there(arb(a).union(arb(b)))
        if image.is_finite() and (back is sympy.exp or image > 0):
            guess = simplest_between(*ends(image))
            guesses += [back(to_sympy(guess))] if guess.height_bits() < _SIMPLE_BITS else []
    with suppress(Unresolved):
        guesses += _flat_points(value, x)
    for guess in guesses:
        if sign_of(ball_at(value, {x: guess}, 4 * bits)) in (0, None):
            is_inside = all(end.is_infinite or prover.compare(guess, end) == way for end, way in ((low, 1), (high, -1)))
            if is_inside and prover.constant_sign(substituted(value, {x: guess})) == 0:
                return guess
    return None
