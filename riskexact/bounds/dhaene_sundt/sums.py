"""From a bound for one risk to a statement about the portfolio: Dhaene and Sundt (1997), section 4.

Errors in l1 add up by eq. 4.1, and those in stop-loss premiums by eqs. 4.2 and 4.3.
"""

from collections.abc import Callable, Iterable
from functools import cache

from flint import fmpq

from riskexact.arithmetic.generic import Element, maximum
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Ring
from riskexact.bounds.dhaene_sundt.counts import Exchange, Exchanges
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.distribution.quantity import Quantity
from riskexact.model.severity import LatticeSeverity, Severity

Share = Callable[[Exchange], Element]
Side = Callable[[Exchange, Element], Element]
"""At least one risk's premium with the count p less that with q, given its severity's premium at the retention."""


def name_of(equation: str) -> str:
    return f"dhaene-sundt1997-{equation}"


def uniform(equation: str, measure: ErrorMeasure, stated: str, formula: Formula, note: str = "") -> Uniform:
    return Uniform(name_of(equation), measure, _source(equation, note), stated, formula)


def summed(exchanges: Exchanges, share: Share) -> Formula:
    return lambda ring: ring.sum(each.count * share(each) for each in exchanges.within(ring))


def around_premium(
    subject: Subject, equation: str, stated: str, reach: Callable[[Ring, fmpq], tuple[Element, Element]], note: str = ""
) -> Pointwise:
    """The true premium is at most reach[0] below the approximate one, and at most reach[1] above it."""

    def ends(ring: Ring, amount: fmpq, width: fmpq | None) -> tuple[Element, Element]:
        premium = subject.measure.values(ring, Quantity.STOP_LOSS, [amount])[0]
        below, above = reach(ring, amount)
        return premium - below, premium + above

    return Pointwise(name_of(equation), "stop_loss", _source(equation, note), stated, ends)


def two_sided(
    subject: Subject, exchanges: Exchanges, equation: str, stated: str, below: Side, above: Side, note: str = ""
) -> Statement:
    """Among other risks, one risk's retention may be anything up to the portfolio's.

    A side is linear in the severity's premium, so it is largest at 0 or at the portfolio's retention.
    """
    if not all(isinstance(severity, LatticeSeverity) for severity in exchanges.severities):
        return Omitted(name_of(equation), "it needs amounts on a lattice")

    def reach(ring: Ring, amount: fmpq) -> tuple[Element, Element]:
        premium = cache(lambda severity: premium_of(severity, ring, max(amount, fmpq(0))))

        def worst(side: Side, each: Exchange) -> Element:
            here = side(each, premium(each.severity))
            return here if exchanges.is_lone or exchanges.keep_means else maximum([here, side(each, each.mu)])

        def total(side: Side, terms: Iterable[Exchange]) -> Element:
            return ring.sum(each.count * worst(side, each) for each in terms)

        terms = exchanges.within(ring)
        return total(below, (each.reversed for each in terms)), total(above, terms)

    return around_premium(subject, equation, stated, reach, note)


def premium_of(severity: Severity, ring: Ring, retention: fmpq) -> Element:
    """The stop-loss premium of one claim, which must be on a lattice."""
    assert isinstance(severity, LatticeSeverity)
    if severity.largest is not None:
        return ring.sum(ring(x - retention) * mass for x, mass in severity.atoms(ring) if x > retention)
    shortfall = ring.sum(ring(retention - x) * mass for x, mass in severity.atoms(ring, retention))
    return severity.moment(ring, 1) - ring(retention) + shortfall


def _source(equation: str, note: str) -> str:
    return f"Dhaene and Sundt (1997), {'eq.' if '.' in equation else 'section'} {equation}{note}"
