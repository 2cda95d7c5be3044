"""The bounds of Pitts (2004), section 6, for normal factors and for exponential claims."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds import conditions
from riskexact.bounds.continuous import factor_norms
from riskexact.bounds.continuous.factor_norms import Pair
from riskexact.bounds.dhaene_sundt.counts import correction_of, factors_of, is_individual
from riskexact.bounds.pitts import formulas as pitts_formulas
from riskexact.bounds.pitts.family import CONDITIONS, L1_LABELS, STOP_LOSS_LABELS
from riskexact.bounds.sharing import per_portfolio
from riskexact.bounds.statement import ErrorMeasure, Omitted, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.errors import LimitError, NotExactError
from riskexact.methods.pitts import OwnFactors

Norms = Sequence[tuple[int, Element, Element]]

_DIGITS = 10
_known: Callable[[Subject], dict[object, Norms | str]] = per_portfolio(lambda _: {})


def statements(subject: Subject) -> Iterator[Statement]:
    order = correction_of(subject)
    if (found := _norms(subject, order)) is None:
        return
    # The binomial's first correction vanishes, so the bounds for both orders hold for either.
    orders = (0, 1) if subject.origin.method == "binomial" and order < 2 else (order,)
    if isinstance(found, str):
        yield from (Omitted(name, found) for name, _ in [*(L1_LABELS[k] for k in orders), STOP_LOSS_LABELS])
        return
    for k in orders:
        yield Uniform(L1_LABELS[k][0], ErrorMeasure.L1, L1_LABELS[k][1], CONDITIONS, partial(_l1, found, k), _DIGITS)
    formula = partial(_stop_loss, found, orders[-1])
    yield Uniform(STOP_LOSS_LABELS[0], ErrorMeasure.STOP_LOSS, STOP_LOSS_LABELS[1], CONDITIONS, formula, _DIGITS)


def _norms(subject: Subject, order: int) -> Norms | str | None:
    """The norms, the reason why they cannot be had, or None if this family is not about the method."""
    origin = subject.origin
    pairs: Callable[[], list[Pair]]
    if origin.method == "normal":
        if subject.grouping.others:
            return "it needs every row to be made of policies"
        # Uncorrected, the normal law is the product of the policies' own factors however it was made.
        is_common = origin.details == "common" and order > 0
        pairs = partial(factor_norms.with_normal_factors, subject.grouping, is_common=is_common)
    elif subject.measure.step is not None:
        return None
    elif isinstance(origin.details, OwnFactors):
        is_common, pairs = False, partial(factor_norms.with_own_factors, origin.details.pairings)
    elif (factors := factors_of(subject)) is not None:
        is_common = not is_individual(factors, order)
        pairs = partial(factor_norms.with_compound_factors, factors, is_common=is_common)
    else:
        return None
    if failure := conditions.needs_numbers(subject):
        return failure
    is_users = origin.method == "poisson-custom" or isinstance(origin.details, OwnFactors)
    known, key = {} if is_users else _known(subject), (subject.truncation or origin.method, is_common)
    if key not in known:
        try:
            known[key] = factor_norms.norms(pairs())
        except LimitError as error:
            known[key] = str(error)
    return known[key]


def _l1(norms: Norms, order: int, ring: Ring) -> Element:
    return pitts_formulas.l1_bound(ring.sum(count * _lifted(ring, norm) for count, norm, _ in norms), order)


def _stop_loss(norms: Norms, order: int, ring: Ring) -> Element:
    terms = [(count, _lifted(ring, norm), _lifted(ring, area)) for count, norm, area in norms]
    return pitts_formulas.stop_loss_bound(terms, order) if terms else ring(0)


def _lifted(ring: Ring, value: Element) -> Element:
    if not isinstance(value, int) and not isinstance(ring, Balls):
        raise NotExactError("the norm of a difference of densities has no closed form")
    return ring(value)
