"""`fourier`: a bound on the Kolmogorov error from the characteristic functions, by Tsaregradskii's inequality.

Rows that are kept exact convolve both sides with one probability law, so only the policies are looked at.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from flint import arb

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds import conditions
from riskexact.bounds.fourier.formulas import rescaled
from riskexact.bounds.fourier.integral import upper_integral
from riskexact.bounds.fourier.spectrum import Spectrum
from riskexact.bounds.sharing import per_portfolio
from riskexact.bounds.statement import ErrorMeasure, Omitted, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.errors import LimitError
from riskexact.model.grouping import Grouping
from riskexact.model.severity import LatticeSeverity

_NAME = "fourier"
_SOURCE = "riskexact, from Tsaregradskii's inequality"
_CONDITIONS = f"{conditions.BELOW_HALF}; amounts on a lattice, with a largest"
_DIGITS = 3
_KEPT = Balls(32)
# Every cell of the integral takes a sine for each amount.
_MOST_AMOUNTS = 5_000


def statements(subject: Subject) -> Iterator[Statement]:
    if subject.truncation is None:
        return
    failure = conditions.needs_below_half(subject) or conditions.needs_bounded_policies(subject)
    if failure := failure or conditions.needs_numbers(subject) or _needs_few_amounts(subject.grouping):
        yield Omitted(_NAME, failure)
        return
    estimate = cache(partial(_estimate, subject, *subject.truncation))

    def formula(ring: Ring) -> Element:
        mantissa, exponent = estimate()
        return ring(mantissa) * generic.power(ring(2), exponent)

    yield Uniform(_NAME, ErrorMeasure.KOLMOGOROV, _SOURCE, _CONDITIONS, formula, most_digits=_DIGITS)


def _needs_few_amounts(grouping: Grouping) -> str | None:
    laws = (group.severity for group in grouping.policies)
    amounts = sum(len(law.amounts()) for law in laws if isinstance(law, LatticeSeverity))
    return f"it needs at most {_MOST_AMOUNTS:,} amounts over all severities" if amounts > _MOST_AMOUNTS else None


def _estimate(subject: Subject, method: str, order: int) -> tuple[int, int]:
    """The bound as mantissa * 2^exponent, which depends on nothing but the portfolio, the method and the order."""
    if not subject.grouping.policies:
        return 0, 0
    bound = _integrals(subject)("hipp" if method == "hipp" else "kornya", order)
    if method == "de-pril":
        bound = _rescaled(subject, bound)
    if not bound.is_finite():
        raise LimitError("the fourier bound is too large to be held as a number")
    with _KEPT.active():
        mantissa, exponent = bound.upper().man_exp()
    return int(mantissa), int(exponent)


def _rescaled(subject: Subject, error: arb) -> arb:
    """De Pril's approximation is its mass times Kornya's. 1 - mass cancels down to about the size of `error`."""
    mantissa, exponent = error.man_exp() if error.is_finite() else (0, 0)
    lost = max(0, -int(exponent) - int(mantissa).bit_length()) + subject.origin.portfolio.count.bit_length()
    ring = Balls(64 * (3 + lost // 64))
    with ring.active():
        return arb(rescaled(error, subject.measure.mass(ring)))


@per_portfolio
def _integrals(grouping: Grouping) -> Callable[[str, int], arb]:
    return cache(partial(upper_integral, Spectrum(grouping)))
