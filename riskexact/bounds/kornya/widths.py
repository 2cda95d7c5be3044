"""Theorems 1.1 to 1.6 of Kornya (2007): bounds on the cdf from the widths of the approximation itself.

Rows that are kept exact are part of the approximation whose widths are taken, and belong to no class.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.bounds import conditions
from riskexact.bounds.dhaene_depril.key_values import de_pril_epsilon, hipp_epsilon
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Statement, Uniform
from riskexact.bounds.subject import Subject, sum_over_group
from riskexact.bounds.widths import Widths
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.model.grouping import PolicyGroup
from riskexact.model.severity import LatticeSeverity, Severity

_CONDITIONS = f"{conditions.BELOW_HALF}; amounts on a lattice, with a largest"


class _Theorem(NamedTuple):
    number: str
    pointwise: str
    uniform: str
    is_by_class: bool


_HIPP = (_Theorem("1.1", "1.6", "1.7", False), _Theorem("1.2", "1.11", "1.12", True))
_POISSON = (_Theorem("1.3", "1.14", "1.15", False), _Theorem("1.4", "1.17", "1.18", True))
_KORNYA = (_Theorem("1.5", "1.21", "1.22", False), _Theorem("1.6", "1.24", "1.25", True))


def statements(subject: Subject, method: str, order: int) -> Iterator[Statement]:
    measure = subject.measure
    failure = conditions.needs_below_half(subject) or conditions.needs_bounded_policies(subject)
    theorems = _KORNYA if method == "kornya" else _HIPP + _POISSON if order == 1 else _HIPP
    if failure or not isinstance(measure, LatticeMeasure):
        for theorem in theorems:
            for equation in (theorem.pointwise, theorem.uniform):
                yield Omitted(f"kornya2007-{equation}", failure or "it needs amounts on a lattice")
        return
    bounds = _WidthBounds(subject, measure, method, order)
    for theorem in theorems:
        yield from bounds.statements(theorem)


class _WidthBounds:
    def __init__(self, subject: Subject, measure: LatticeMeasure, method: str, order: int) -> None:
        self._subject, self._measure, self._method, self._order = subject, measure, method, order
        self._widths = Widths(measure)
        self._no_tails = conditions.needs_largest_amounts(leaf.severity for leaf in measure.function.leaves())
        self._shares: Callable[[Ring], list[Element]] = cache(self._class_shares)

    def statements(self, theorem: _Theorem) -> Iterator[Statement]:
        def ends(ring: Ring, amount: fmpq, width: fmpq | None) -> tuple[Element, Element]:
            point = int((amount / self._measure.step).floor())
            cdf, error = self._measure.at_points(ring, Quantity.CDF, [point])[0], ring(0)
            if spans := self._spans(theorem):
                widths, epsilon = self._widths.up_to(ring, point, spans, has_tails=not self._no_tails)
                error = self._bound(ring, theorem, widths, epsilon)
            return cdf - error, cdf + error

        def formula(ring: Ring) -> Element:
            if not (spans := self._spans(theorem)):
                return ring(0)
            epsilon = self._widths.negative_mass(ring)
            return self._bound(ring, theorem, [self._widths.concentration(ring, span) for span in spans], epsilon)

        source = f"Kornya (2007), Theorem {theorem.number}, eq."
        yield Pointwise(f"kornya2007-{theorem.pointwise}", "cdf", f"{source} {theorem.pointwise}", _CONDITIONS, ends)
        name = f"kornya2007-{theorem.uniform}"
        if self._no_supremum:
            yield Omitted(name, self._no_supremum)
        else:
            yield Uniform(name, ErrorMeasure.KOLMOGOROV, f"{source} {theorem.uniform}", _CONDITIONS, formula)

    @cached_property
    def _no_supremum(self) -> str | None:
        """Why the suprema over the whole support cannot be taken."""
        failure = conditions.needs_numbers_in_every_row(self._subject) or self._no_tails
        return failure or (self._widths.obstacle(max(self._classes)) if self._classes else None)

    @cached_property
    def _classes(self) -> dict[int, list[PolicyGroup[Severity]]]:
        """The groups of policies by their largest amount in steps, ascending. Eq. 1.10."""
        classes: dict[int, list[PolicyGroup[Severity]]] = {}
        for group in self._subject.grouping.policies:
            assert isinstance(group.severity, LatticeSeverity)
            assert group.severity.largest is not None
            classes.setdefault(int((group.severity.largest / self._measure.step).p), []).append(group)
        return dict(sorted(classes.items()))

    def _spans(self, theorem: _Theorem) -> list[int]:
        return list(self._classes)[0 if theorem.is_by_class else -1 :]

    def _class_shares(self, ring: Ring) -> list[Element]:
        """Each class's delta_l or gamma_l. Eqs. 1.13 and 1.26."""
        share = de_pril_epsilon if self._method == "kornya" else hipp_epsilon
        return [
            ring.sum(sum_over_group(ring, group, lambda q, mu: share(q, self._order)) for group in groups)
            for groups in self._classes.values()
        ]

    def _bound(self, ring: Ring, theorem: _Theorem, widths: Sequence[Element], epsilon: Element) -> Element:
        shares = self._shares(ring)
        if self._method == "kornya":
            if theorem.is_by_class:
                return kornya_formulas.kornya_width_by_class(shares, widths, epsilon, self._order)
            return kornya_formulas.kornya_width(ring.sum(shares), widths[-1], epsilon, self._order)
        if theorem.is_by_class:
            return kornya_formulas.hipp_width_by_class(shares, widths, epsilon)
        return kornya_formulas.hipp_width(ring.sum(shares), widths[-1], epsilon)
