"""The bounds of Kornya (2007), section 1. His F_K is our `hipp`, his F*_K our `kornya`, and his F**_K our `de-pril`."""

import math
from collections.abc import Iterator

from flint import arb, fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds import conditions
from riskexact.bounds.dhaene_depril.key_values import de_pril_epsilon
from riskexact.bounds.hipp.formulas import auxiliary_rate
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.bounds.kornya import widths as kornya_widths
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.bounds.widths import floor_of
from riskexact.distribution.quantity import Quantity
from riskexact.methods.truncation import positive_part
from riskexact.model.severity import LatticeSeverity


def statements(subject: Subject) -> Iterator[Statement]:
    match subject.truncation:
        case "de-pril", order:
            yield _de_pril(subject, order)
        case method, order:
            yield from kornya_widths.statements(subject, method, order)
    if subject.truncation == ("hipp", 1):
        yield _claim_count(subject)
        yield from _compound_poisson(subject)


def _de_pril(subject: Subject, order: int) -> Statement:
    def formula(ring: Ring) -> Element:
        return kornya_formulas.de_pril_l1(subject.sum_over_policies(ring, lambda q, mu: de_pril_epsilon(q, order)))

    if failure := conditions.needs_below_half(subject):
        return Omitted("kornya2007-1.30", failure)
    return Uniform("kornya2007-1.30", ErrorMeasure.L1, "Kornya (2007), eq. 1.30", conditions.BELOW_HALF, formula)


def _compound_poisson(subject: Subject) -> Iterator[Statement]:
    def excess(ring: Ring) -> Element:
        return subject.sum_over_policies(ring, lambda q, mu: kornya_formulas.poisson_excess_share(q))

    def ends(ring: Ring, amount: fmpq, width: fmpq | None) -> tuple[Element, Element]:
        cdf = subject.measure.values(ring, Quantity.CDF, [amount])[0]
        shortfall = subject.sum_over_policies(ring, lambda q, mu: kornya_formulas.poisson_shortfall_share(q))
        return cdf - excess(ring), cdf + shortfall

    yield Pointwise("kornya2007-1.32", "cdf", "Kornya (2007), eq. 1.32", "any q", ends)
    yield Uniform("kornya2007-1.33", ErrorMeasure.KOLMOGOROV, "Kornya (2007), eq. 1.33", "any q", excess)


def _claim_count(subject: Subject) -> Statement:
    def rate(ring: Ring) -> Element:
        return subject.sum_over_policies(ring, lambda q, mu: auxiliary_rate(q))

    def formula(ring: Ring) -> Element:
        total = subject.sum_over_policies(ring, lambda q, mu: kornya_formulas.claim_count_share(q))
        return kornya_formulas.claim_count(_pi(ring), total, _poisson_probability(ring, rate(ring), floor_of(rate)))

    if (
        failure := _needs_one_amount(subject)
        or conditions.needs_below_one(subject)
        or conditions.needs_numbers(subject)
    ):
        return Omitted("kornya2007-1.28", failure)
    source, stated = "Kornya (2007), eq. 1.28, with a floor", "every q < 1; one amount for all claims"
    return Uniform("kornya2007-1.28", ErrorMeasure.KOLMOGOROV, source, stated, formula)


def _needs_one_amount(subject: Subject) -> str | None:
    claims = {positive_part(group.severity) for group in subject.grouping.policies}
    are_fixed = all(isinstance(claim, LatticeSeverity) and claim.smallest == claim.largest for claim in claims)
    return None if are_fixed and len(claims) <= 1 else "it needs every claim to be of the same amount"


def _poisson_probability(ring: Ring, mean: Element, n: int) -> Element:
    if isinstance(ring, Balls):
        factorial = arb(n + 1).gamma()
    else:
        limits.require_at_most(n, limits.SYMBOLIC_LENGTH, "the mode of an exact Poisson law", "ask for digits instead")
        factorial = ring(math.factorial(n))
    return generic.exp(-mean) * generic.power(mean, n) / factorial


def _pi(ring: Ring) -> Element:
    if isinstance(ring, Balls):
        return arb.pi()
    import sympy

    return ring(sympy.pi)
