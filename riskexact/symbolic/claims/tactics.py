"""The order in which tactics are tried. Each gives proofs, or None for an attempt that failed."""

from collections.abc import Iterator

from riskexact.errors import LimitError
from riskexact.symbolic.claims import calculus, cases, line, signs
from riskexact.symbolic.claims.proof import Proof
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Unresolved

# These need a normal form without a denominator. The final ones cost no depth.
_FINAL = (signs.by_coefficients, line.on_a_line, signs.by_alternation, signs.of_one_generator)
_ON_NORMAL_FORMS = (
    signs.by_squaring,
    signs.by_range_of_a_generator,
    signs.by_discriminant,
    signs.by_logarithms,
    signs.term_by_term,
    cases.without_roots,
    cases.at_touching_values,
    calculus.by_monotonicity,
    calculus.by_convexity,
)
_ON_ANYTHING = (cases.by_parity, cases.by_first_value, cases.by_ordering, cases.as_real)


def attempts(task: Task, *, is_normal: bool = True) -> Iterator[Proof]:
    is_normal = is_normal and task.form.denominator.is_one()
    final, further = (_FINAL, _ON_NORMAL_FORMS + _ON_ANYTHING) if is_normal else ((), _ON_ANYTHING)
    for tactic in final + further if task.depth > 0 else final:
        try:
            yield from tactic(task)
        except (Unresolved, LimitError):
            continue
