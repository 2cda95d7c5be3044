"""Dhaene and Sundt (1997), sections 5E and 5F: truncated and capped laws."""

from collections.abc import Iterator
from functools import cache

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Ring
from riskexact.bounds.dhaene_sundt import formulas
from riskexact.bounds.dhaene_sundt.sums import around_premium, premium_of, uniform
from riskexact.bounds.statement import ErrorMeasure, Statement
from riskexact.bounds.subject import Subject
from riskexact.methods.cutting import Cut
from riskexact.model.cuts import mass_up_to
from riskexact.model.frequency import Frequency
from riskexact.model.severity import LatticeSeverity, Severity

_ANY = "any laws"


def for_truncated(subject: Subject, cut: Cut) -> Iterator[Statement]:
    """The approximation lies below the truth everywhere, so its errors are the mass and the mean that it lacks."""

    def missing_mass(ring: Ring) -> Element:
        return 1 - subject.measure.mass(ring)

    def missing_mean(ring: Ring) -> Element:
        return subject.truth.mean(ring) - subject.measure.mean(ring)

    yield uniform("5.13", ErrorMeasure.L1, _ANY, missing_mass)
    yield uniform(_equation(cut, "5F", "5.10", "3.1"), ErrorMeasure.L1, _ANY, _mass_beyond(cut))
    yield uniform("5.12", ErrorMeasure.WEIGHTED_L1, _ANY, missing_mean)
    yield uniform("5E", ErrorMeasure.STOP_LOSS, _ANY, missing_mean)


def for_capped(subject: Subject, cut: Cut) -> Iterator[Statement]:
    """The mass beyond a cap is moved onto it, and so counts twice in l1."""
    beyond, eta, equation = _mass_beyond(cut), _premium_beyond(cut), _equation(cut, "5.15", "5.16", "3.2")
    yield uniform(_equation(cut, "5.1", "5.10", "3.1"), ErrorMeasure.L1, _ANY, lambda ring: 2 * beyond(ring))
    yield uniform(equation, ErrorMeasure.STOP_LOSS, _ANY, eta)
    yield around_premium(subject, equation, _ANY, lambda ring, amount: (0, eta(ring)))


def _equation(cut: Cut, for_counts: str, for_amounts: str, for_both: str) -> str:
    return for_counts if cut.amount is None else for_amounts if cut.claims is None else for_both


def _mass_beyond(cut: Cut) -> Formula:
    def formula(ring: Ring) -> Element:
        @cache
        def of_severity(severity: Severity) -> Element:
            if cut.amount is None or not cut.cuts_severity(severity):
                return ring(0)
            assert isinstance(severity, LatticeSeverity)
            return 1 - mass_up_to(severity, ring, cut.amount)

        def of_count(law: Frequency) -> Element:
            return 1 - ring.sum(law.masses(ring, cut.claims + 1)) if cut.claims and cut.cuts_count(law) else ring(0)

        return ring.sum(
            row.count
            * (of_count(row.frequency) + formulas.severity_error(row.frequency.mean(ring), of_severity(row.severity)))
            for row in cut.changed
        )

    return formula


def _premium_beyond(cut: Cut) -> Formula:
    def formula(ring: Ring) -> Element:
        @cache
        def of_severity(severity: Severity) -> Element:
            return ring(0) if cut.amount is None else premium_of(severity, ring, cut.amount)

        def of_count(law: Frequency) -> Element:
            if cut.claims is None or not cut.cuts_count(law):
                return ring(0)
            shortfall = ring.sum((cut.claims - n) * mass for n, mass in enumerate(law.masses(ring, cut.claims)))
            return law.mean(ring) - cut.claims + shortfall

        return ring.sum(
            row.count * formulas.capped_count_eta(row.severity.moment(ring, 1), of_count(row.frequency))
            + row.count * formulas.severity_error(row.frequency.mean(ring), of_severity(row.severity))
            for row in cut.changed
        )

    return formula
