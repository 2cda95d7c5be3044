"""The bounds of Pitts (2004), section 6, and a stop-loss bound in place of her Remark 4.

Rows that are kept exact convolve both sides with one probability law, which makes no error larger.
Factors with a density have a family of their own.
"""

from collections.abc import Iterator

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.bounds.dhaene_sundt.counts import correction_of, factors_of, is_individual
from riskexact.bounds.pitts import formulas as pitts_formulas
from riskexact.bounds.pitts import norms as pitts_norms
from riskexact.bounds.pitts.norms import Gaps
from riskexact.bounds.statement import ErrorMeasure, Omitted, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.methods.pitts import OwnFactors

CONDITIONS = "every factor is a probability law"
L1_LABELS = (
    ("pitts2004-6.1", "Pitts (2004), eq. 6.1"),
    ("pitts2004-6.2", "Pitts (2004), eq. 6.2"),
    ("pitts2004-second-order", "Pitts (2004), eq. 6.2, carried one order further"),
)
STOP_LOSS_LABELS = "pitts2004-stop-loss", "Pitts (2004), Remark 4, corrected"


def statements(subject: Subject) -> Iterator[Statement]:
    order = correction_of(subject)
    if subject.measure.step is None or (gaps := gaps_of(subject)) is None:
        return
    # The binomial's first correction vanishes, so the bounds for both orders hold for either.
    orders = (0, 1) if subject.origin.method == "binomial" and order < 2 else (order,)
    if isinstance(gaps, str):
        yield from (Omitted(name, gaps) for name, _ in [*(L1_LABELS[k] for k in orders), STOP_LOSS_LABELS])
        return
    yield from (_l1(gaps, k) for k in orders)
    yield _stop_loss(gaps, orders[-1])


def gaps_of(subject: Subject) -> Gaps | str | None:
    """The gaps between the risks and their factors, the reason why they cannot be had, or None if there are none."""
    if isinstance(subject.origin.details, OwnFactors):
        return pitts_norms.of_pairings(subject.origin.details.pairings)
    if (factors := factors_of(subject)) is None:
        return None
    if factors.is_exact(0):
        return Gaps(lambda ring: [])
    if is_individual(factors, correction_of(subject)):
        return pitts_norms.of_individual_factors(factors)
    return pitts_norms.of_common_factor(factors)


def total_norm(gaps: Gaps, ring: Ring) -> Element:
    return ring.sum(gap.risks * gap.norm for gap in gaps.within(ring))


def _l1(gaps: Gaps, order: int) -> Uniform:
    def formula(ring: Ring) -> Element:
        return pitts_formulas.l1_bound(total_norm(gaps, ring), order)

    name, source = L1_LABELS[order]
    return Uniform(name, ErrorMeasure.L1, source + gaps.caveat, CONDITIONS, formula)


def _stop_loss(gaps: Gaps, order: int) -> Uniform:
    def formula(ring: Ring) -> Element:
        terms = [(gap.risks, gap.norm, gap.area) for gap in gaps.within(ring)]
        return pitts_formulas.stop_loss_bound(terms, order) if terms else ring(0)

    name, source = STOP_LOSS_LABELS
    return Uniform(name, ErrorMeasure.STOP_LOSS, source + gaps.caveat, CONDITIONS, formula)
