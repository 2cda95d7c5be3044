"""Monotonicity, induction and convexity in one variable, with the others held fixed."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import sympy

from riskexact.symbolic.claims.algebra import is_exponential, linear_parts, quotient
from riskexact.symbolic.claims.balls import ball_at
from riskexact.symbolic.claims.boxes import PRECISIONS, Range, replaced, sample_points, samples, without
from riskexact.symbolic.claims.end_values import end_value
from riskexact.symbolic.claims.proof import CONVEXITY, INDUCTION, MONOTONICITY, Proof, every
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Unresolved, substituted
from riskexact.symbolic.parsing import Expr


def by_monotonicity(task: Task) -> Iterator[Proof]:
    """A function that starts from zero or more at one end, and rises from there. For an integer this is induction.

    It is first divided by one of its own terms, which the derivative or the difference then loses.
    """
    if task.value.has(Magnitude):
        return
    for span in sorted(task.box, key=lambda span: bool(span.variable.is_integer)):
        if span.variable.is_integer or _is_smooth(task, span.variable):
            for terms in _rescaled(task, span.variable):
                for way in (1, -1):
                    with suppress(Unresolved):
                        yield _rises(task, terms, span, way)


def _rises(task: Task, terms: list[Expr], span: Range, way: int) -> Proof:
    x, low, high = span
    value, rest, end = sympy.Add(*terms), without(task.box, x), low if way > 0 else high
    if _falls_somewhere(task, value, span, way):
        return None
    is_attained = x.is_integer and end.is_finite
    if is_attained:
        start = substituted(value, {x: end})
    else:
        start = sympy.Add(*(end_value(task.prover, term, x, end, rest) for term in terms))
    if not (base := task.shows(start, rest, strict=False)):
        return None
    if x.is_integer:
        slope, box = substituted(value, {x: x + 1}) - value, replaced(task.box, Range(x, low, high - 1))
    else:
        slope, box = value.diff(x), task.box
    method = base | (INDUCTION if x.is_integer else MONOTONICITY)
    if not task.strict or task.shows(start, rest):
        return every([task.shows(way * slope, box, strict=False)], method)
    return None if is_attained else every([task.shows(way * slope, box)], method)


def _falls_somewhere(task: Task, value: Expr, span: Range, way: int) -> bool:
    """A look at a few values, which spares most of the limits and derivatives."""
    steps = sorted(samples(span))[::way]
    for point in sample_points(without(task.box, span.variable), 4):
        balls = [ball_at(value, point | {span.variable: step}, PRECISIONS[1]) for step in steps]
        if any(a is not None and b is not None and a > b for a, b in pairwise(balls)):
            return True
    return False


def _rescaled(task: Task, x: Expr) -> Iterator[list[Expr]]:
    """The terms of the value over a positive divisor, for several divisors."""
    groups = task.form.collected(lambda generator: generator.has(x) and generator != x)
    divisors = [sympy.S.One]
    for key, scale in groups.items():
        growth = sympy.Mul(*(each**n for each, n in key if is_exponential(each) and task.sign(each.base) == 1))
        moving = sympy.Mul(*(each**n for each, n in quotient(scale).factors[1] if each.has(x)))
        way = task.sign(moving)
        divisors += [way * moving * growth, growth] if way else [growth]
    for divisor in dict.fromkeys(divisors):
        yield [_cancelled(scale * sympy.Mul(*(each**n for each, n in key)) / divisor) for key, scale in groups.items()]


def _cancelled(value: Expr) -> Expr:
    number, factors = quotient(value).factors
    return sympy.Mul(number, *(factor**n for factor, n in factors))


def _is_smooth(task: Task, x: Expr) -> bool:
    """A formula that is defined can fail to have derivatives only at the zero of an absolute value or of a base."""
    if any(each.has(x) for each in task.value.atoms(Magnitude, sympy.Abs)):
        return False
    if not all(task.sign(each.args[0] - each.args[0] ** 3) for each in task.value.atoms(Lerch) if each.has(x)):
        return False
    powers = [each for each in task.value.atoms(sympy.Pow) if each.has(x) and not each.exp.is_Integer]
    return all(task.sign(each.base) in ((1, -1) if each.exp.is_integer else (1,)) for each in powers)


def by_convexity(task: Task) -> Iterator[Proof]:
    """A concave function is least at an end, and a convex one where its derivative vanishes."""
    for x, low, high in task.box:
        if x.is_integer or not _is_smooth(task, x):
            continue
        slope, rest = task.value.diff(x), without(task.box, x)
        with suppress(Unresolved):
            for point in _stationary_points(task, task.prover.normal(slope, task.box), x):
                room = [way * (point - end) for end, way in ((low, 1), (high, -1)) if end.is_finite]
                is_inside = all(task.prover.shows(each, rest, strict=True) for each in room)
                if is_inside and (bend := task.shows(slope.diff(x), strict=False)):
                    yield every([task.shows(substituted(task.value, {x: point}), rest)], bend | CONVEXITY)
        with suppress(Unresolved):
            if low.is_finite and high.is_finite and (bend := task.shows(-slope.diff(x), strict=False)):
                edges = (task.shows(end_value(task.prover, task.value, x, end, rest), rest) for end in (low, high))
                yield every(edges, bend | CONVEXITY)


def _stationary_points(task: Task, slope: Expr, x: Expr) -> Iterator[Expr]:
    """Zeros of the factors a*g**n + b, where g is x, log(x), a power of x or exp(c*x)."""
    for factor, count in quotient(slope).factors[1]:
        form = quotient(factor)
        moving = [generator for generator in form.present if generator.has(x)]
        line = form.coefficients(moving[0]) if count > 0 and len(moving) == 1 else []
        if len(line) < 2 or any(each != 0 for each in line[1:-1]) or not task.sign(line[-1]):
            continue
        generator, level = moving[0], -line[0] / line[-1]
        if len(line) > 2:
            if task.sign(level) != 1:
                continue
            level = sympy.root(level, len(line) - 1)
        if generator == x:
            yield level
        elif generator == sympy.log(x):
            yield sympy.exp(level)
        elif task.sign(level) != 1:
            continue
        elif generator.is_Pow and generator.base == x and not generator.exp.has(x) and task.sign(generator.exp):
            yield level ** (1 / generator.exp)
        elif isinstance(generator, sympy.exp) and (rate := linear_parts(generator.exp, x)) and task.sign(rate[0]):
            yield (sympy.log(level) - rate[1]) / rate[0]
