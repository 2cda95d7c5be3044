"""The bounds of Hipp (1986), eqs. 1 to 10. His H_k is our `kornya`, and his H_k* our `hipp`.

Rows that are kept exact convolve both sides with one probability law, which makes no error larger. The paper's
proofs of eqs. 5, 7, 8 and 10 leave out a mass at 0: docs/bounds/hipp.md proves each bound in the form used here.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from flint import fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula, sign
from riskexact.arithmetic.rings import Ring
from riskexact.bounds import conditions
from riskexact.bounds.conditions import BELOW_HALF
from riskexact.bounds.dhaene_depril.key_values import de_pril_delta, de_pril_epsilon, hipp_epsilon
from riskexact.bounds.hipp import formulas as hipp_formulas
from riskexact.bounds.sharing import per_portfolio
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Statement, Uniform
from riskexact.bounds.subject import Subject, sum_over_group
from riskexact.bounds.widths import Widths, floor_of
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.generating import ExpOfPolynomial, Product
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.quantity import Quantity
from riskexact.methods.truncation import positive_part
from riskexact.model.grouping import Grouping, PolicyGroup
from riskexact.model.severity import Severity

_CONCENTRATION = "amounts on a lattice, with a largest"


def statements(subject: Subject) -> Iterator[Statement]:
    match subject.truncation:
        case "hipp", order:
            yield from _for_hipp(subject, order)
        case "kornya", order:
            yield from _for_kornya(subject, order)


def _for_hipp(subject: Subject, order: int) -> Iterator[Statement]:
    share = partial(hipp_epsilon, r=order)
    if order == 1:
        yield _uniform(2, ErrorMeasure.SET, "any q", None, _total(subject, hipp_formulas.poisson_set_share))
        failure = conditions.needs_below_one(subject) or _needs_concentration(subject, 1)
        formula = _concentrated(subject, hipp_formulas.poisson_cdf_weight, 1)
        yield _uniform(4, ErrorMeasure.KOLMOGOROV, f"every q < 1; {_CONCENTRATION}", failure, formula)
    sigma, failure = _total(subject, share), conditions.needs_below_half(subject)
    yield _uniform(6, ErrorMeasure.SET, BELOW_HALF, failure, lambda ring: hipp_formulas.hipp_set(sigma(ring)))
    yield _signed_cdf_bound(9, subject, share, "sigma", order)


def _for_kornya(subject: Subject, order: int) -> Iterator[Statement]:
    share = partial(de_pril_epsilon, r=order)
    tau, failure = _total(subject, share), conditions.needs_below_half(subject)

    def on_sets(ring: Ring) -> Element:
        return hipp_formulas.kornya_set(tau(ring), order)

    def on_premiums(ring: Ring) -> Element:
        d = subject.sum_over_policies(ring, lambda q, mu: de_pril_delta(q, mu, order))
        return hipp_formulas.kornya_stop_loss(tau(ring), d, order)

    def above_approximation(ring: Ring, amount: fmpq, width: fmpq | None) -> tuple[Element, Element]:
        return subject.measure.values(ring, Quantity.CDF, [amount])[0], ring(1)

    if order == 1:
        yield Pointwise("hipp1986-1", "cdf", "Hipp (1986), eq. 1", "every q < 1", above_approximation)
        yield _uniform(3, ErrorMeasure.SET, "every q < 1", None, _total(subject, hipp_formulas.poisson_odds_set_share))
    corrected = ", corrected for an even order"
    yield _uniform(5, ErrorMeasure.SET, BELOW_HALF, failure, on_sets, "" if order % 2 else corrected)
    if order == 1:
        formula = _concentrated(subject, lambda q: hipp_formulas.cdf_weight(share(q)), 2)
        reason = failure or _needs_concentration(subject, 2)
        yield _uniform(7, ErrorMeasure.KOLMOGOROV, f"{BELOW_HALF}; {_CONCENTRATION}", reason, formula)
    yield _signed_cdf_bound(8, subject, share, "tau", order)
    change = ", without its first term" if order % 2 else corrected
    yield _uniform(10, ErrorMeasure.STOP_LOSS, BELOW_HALF, failure, on_premiums, change)


def _signed_cdf_bound(
    equation: int, subject: Subject, share: Callable[[Element], Element], letter: str, order: int
) -> Statement:
    """Eqs. 8 and 9, which differ only in each policy's share: tau_i or sigma_i."""
    delta = _total(subject, lambda q: generic.expm1(share(q)))
    total = _concentrated(subject, lambda q: hipp_formulas.cdf_weight(share(q)), order + 1)
    failure = conditions.needs_below_half(subject) or _needs_concentration(subject, order + 1)
    if failure is None and sign(lambda ring: 1 - delta(ring)) <= 0:
        failure = f"it needs the sum of e^{letter} - 1 over the policies to be below 1"
    stated = f"{BELOW_HALF}; the sum of e^{letter} - 1 over the policies < 1; {_CONCENTRATION}"
    return _uniform(equation, ErrorMeasure.KOLMOGOROV, stated, failure, lambda ring: total(ring) / (1 - delta(ring)))


def _uniform(
    equation: int, measure: ErrorMeasure, stated: str, failure: str | None, formula: Formula, change: str = ""
) -> Statement:
    name = f"hipp1986-{equation}"
    if failure:
        return Omitted(name, failure)
    return Uniform(name, measure, f"Hipp (1986), eq. {equation}{change}", stated, formula)


def _total(subject: Subject, share: Callable[[Element], Element]) -> Formula:
    return cache(lambda ring: subject.sum_over_policies(ring, lambda q, mu: share(q)))


def _needs_concentration(subject: Subject, multiple: int) -> str | None:
    if failure := conditions.needs_numbers(subject) or conditions.needs_bounded_policies(subject):
        return failure
    auxiliary = _auxiliary(subject)
    return auxiliary.widths.obstacle(max(auxiliary.spans(multiple), default=0))


def _concentrated(subject: Subject, weight: Callable[[Element], Element], multiple: int) -> Formula:
    """The sum over the policies of weight(q) C(multiple * mu)."""

    def formula(ring: Ring) -> Element:
        auxiliary = _auxiliary(subject)
        return ring.sum(
            sum_over_group(ring, group, lambda q, mu: weight(q)) * auxiliary.widths.concentration(ring, span)
            for group, span in zip(subject.grouping.policies, auxiliary.spans(multiple), strict=True)
        )

    return formula


class _Auxiliary:
    """The compound Poisson law with rates p q / 2, whose concentration function is C."""

    def __init__(self, grouping: Grouping) -> None:
        self._groups = grouping.policies
        measure = LatticeMeasure(Product(map(_auxiliary_leaf, self._groups)))
        self._step, self.widths = measure.step, Widths(measure)

    def spans(self, multiple: int) -> list[int]:
        """For each group, the most points of the lattice that an interval [x, x + multiple * mu) holds."""

        def span(claim: Severity) -> int:
            return -floor_of(lambda ring: -multiple * claim.moment(ring, 1) / ring(self._step))

        return [span(positive_part(group.severity)) for group in self._groups]


_auxiliary = per_portfolio(_Auxiliary)


def _auxiliary_leaf(group: PolicyGroup[Severity]) -> ExpOfPolynomial:
    def coefficients(ring: Ring) -> list[Element]:
        rate = sum_over_group(ring, group, lambda q, mu: hipp_formulas.auxiliary_rate(q))
        return [-rate, rate]

    return ExpOfPolynomial(positive_part(group.severity), CountPolynomial([0, 1], coefficients), True)
