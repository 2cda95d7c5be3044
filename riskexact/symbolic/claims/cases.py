"""Cases and changes of variable. Every new box maps into the old one, and together they fill it."""

from collections.abc import Iterator
from itertools import combinations

import sympy

from riskexact.symbolic.claims.boxes import Range, replaced
from riskexact.symbolic.claims.proof import SIGNS, Proof, every
from riskexact.symbolic.claims.roots import cut
from riskexact.symbolic.claims.statement import Goal
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Total, substituted

_FEW_VALUES = 64
_ZERO = sympy.S.Zero


def by_parity(task: Task) -> Iterator[Proof]:
    signed = [power.exp for power in task.value.atoms(sympy.Pow) if power.base.could_extract_minus_sign()]
    for n, low, high in task.box:
        if n.is_integer and any(each.has(n) for each in signed):
            halves = [Range(n, sympy.ceiling((low - odd) / 2), sympy.floor((high - odd) / 2)) for odd in (0, 1)]
            yield every(
                task.shows(substituted(task.value, {n: 2 * n + odd}), replaced(task.box, half))
                for odd, half in enumerate(halves)
            )


def by_first_value(task: Task) -> Iterator[Proof]:
    """An integer's first value is often special. A few values are taken one by one."""
    for n, low, high in task.box:
        if not n.is_integer:
            continue
        if high - low < _FEW_VALUES:
            pieces = [Range(n, low + step, low + step) for step in range(high - low + 1)]
        elif low.is_finite:
            pieces = [Range(n, low, low), Range(n, low + 1, high)]
        elif high.is_finite:
            yield task.shows(substituted(task.value, {n: -n}), replaced(task.box, Range(n, -high, sympy.oo)))
            continue
        else:
            pieces = [Range(n, _ZERO, high), Range(n, low, -sympy.S.One)]
        yield every(task.on(replaced(task.box, piece), cost=1) for piece in pieces)


def as_real(task: Task) -> Iterator[Proof]:
    """What holds for all real values holds for the integers."""
    for n, low, high in task.box:
        if n.is_integer and not task.value.has(Total):
            x = sympy.Dummy(n.name, real=True)
            box = tuple(Range(x, low, high) if span.variable == n else span for span in task.box)
            if task.prover.is_defined(task.value, box, {n: x}):
                between = task.shows(substituted(task.value, {n: x}), box)
                edges = (replaced(task.box, Range(n, end, end)) for end in (low, high) if end.is_finite)
                yield between and every((task.on(edge, cost=1) for edge in edges), between)


def at_touching_values(task: Task) -> Iterator[Proof]:
    """Cut a range where both sides agree whatever the other variables are."""
    for span in task.box if len(task.box) > 1 else ():
        for point in map(sympy.Integer, (0, 1, -1)):
            pieces = cut(span, [point], task.prover.compare)
            there = replaced(task.box, Range(span.variable, point, point))
            if len(pieces) == 3 and task.prover.holds(Goal(task.value, "=="), there, 0):
                yield every(task.on(replaced(task.box, piece)) for piece in pieces)


def without_roots(task: Task) -> Iterator[Proof]:
    """Put x**d for each positive variable x whose d-th root occurs."""
    orders = {each.base: each.exp.q for each in task.form.present if each.is_Pow and each.exp.is_Rational}
    change, box = {}, task.box
    for x, low, high in task.box:
        if x in orders and not x.is_integer and low.is_finite and task.prover.compare(low, _ZERO) >= 0:
            change[x] = x ** orders[x]
            box = replaced(box, Range(x, sympy.root(low, orders[x]), sympy.root(high, orders[x])))
    if change:
        yield task.shows(substituted(task.value, change), box)


def by_ordering(task: Task) -> Iterator[Proof]:
    """Of two variables with one range, either they are equal or one is the larger."""
    for first, second in combinations(task.box, 2):
        x, _, high = first
        y = second.variable
        if first[1:] != second[1:] or x.is_integer != y.is_integer or (x.is_integer and high.is_finite):
            continue
        gap = (sympy.S.One, sympy.oo) if x.is_integer else (_ZERO, sympy.S.One if high.is_finite else sympy.oo)
        cases = [({y: x}, task.box)] + [
            ({b: a + b * (high - a if high.is_finite else 1)}, replaced(task.box, Range(b, *gap)))
            for a, b in ((x, y), (y, x))
        ]
        yield every((task.shows(substituted(task.value, change), box) for change, box in cases), SIGNS)
