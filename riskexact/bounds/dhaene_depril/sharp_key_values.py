"""epsilon = sum |t(x) - h(x)| and delta = sum x |t(x) - h(x)| themselves, with no relaxation.

Dhaene and De Pril (1994), eqs. 16 and 39. t is De Pril's h of a high order, up to a remainder that Table 2
bounds. Where q is so near 1/2 that no affordable order is high enough, the remainder is added in: the result
is then above the sharp value, and still a valid epsilon or delta for a bound.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from flint import arb, arb_poly, fmpq

from riskexact import limits
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.bounds import conditions
from riskexact.bounds.dhaene_depril.key_values import de_pril_delta, de_pril_epsilon
from riskexact.bounds.subject import Subject
from riskexact.distribution.compounding import other_leaves
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, PowerOfPolynomial, Product
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.errors import LimitError, NotExactError
from riskexact.methods.classical import DE_PRIL, odds
from riskexact.model.grouping import Grouping
from riskexact.model.severity import LatticeSeverity

Coefficients = dict[tuple[int, int], arb]
"""By the amount's numerator and denominator, which hash far faster than an `fmpq`."""

# Raising a severity of n steps to each power up to k takes about n k^2 operations on coefficients.
_MOST_WORK = 500_000
_true_logs: WeakKeyDictionary[Grouping, dict[tuple[Ring, int], Coefficients]] = WeakKeyDictionary()


class SharpKeyValues:
    def __init__(self, subject: Subject, *, strict: bool = False) -> None:
        """If `strict`, a value encloses the sum itself, and digits that are out of reach raise `LimitError`."""
        self._subject, self._strict = subject, strict
        self._is_exhausted = False
        self._values: dict[Ring, tuple[arb, arb]] = {}

    @staticmethod
    def is_about(subject: Subject) -> bool:
        """Whether the approximation is exp of a polynomial, apart from any rows that it keeps exact."""
        if not isinstance(subject.measure, LatticeMeasure) or not subject.grouping.policies:
            return False
        parts = _parts(subject.measure.function)
        kept = sum(not _has_polynomial_log(leaf) for leaf in other_leaves(subject.grouping))
        keeps_rows = subject.truncation is not None or subject.origin.method.startswith("poisson")
        is_exponential = any(isinstance(part, ExpOfPolynomial) for part in parts)
        rest = sum(not _has_polynomial_log(part) for part in parts)
        return is_exponential and rest == kept and (keeps_rows or kept == 0)

    def obstacle(self) -> str | None:
        subject = self._subject
        severities = [row.severity for row in subject.grouping.others] + [g.severity for g in subject.grouping.policies]
        if conditions.needs_numbers_in_every_row(subject) or conditions.needs_numbers_in_the_method(subject):
            return "it needs numbers, not symbols"
        if not all(isinstance(law, LatticeSeverity) and law.largest is not None for law in severities):
            return "it needs severities on a lattice, with a largest amount"
        if self._affordable_order() <= (subject.origin.order or 1):
            return "the order, or a severity, is too large to sum t and h"
        return None

    def epsilon(self, ring: Ring) -> arb:
        return self._both(ring)[0]

    def delta(self, ring: Ring) -> arb:
        return self._both(ring)[1]

    def _both(self, ring: Ring) -> tuple[arb, arb]:
        if not isinstance(ring, Balls):
            raise NotExactError("the sharp epsilon and delta are infinite sums with no closed form")
        if ring not in self._values:
            if self._strict and self._is_exhausted:
                raise LimitError("the series for t converges too slowly here for that many digits: ask for fewer")
            self._values[ring] = self._summed(ring)
        return self._values[ring]

    def _summed(self, ring: Balls) -> tuple[arb, arb]:
        subject = self._subject
        assert isinstance(subject.measure, LatticeMeasure)
        largest = max(q.mid() for group in subject.grouping.policies for q in group.positive_claims(ring))
        bits_per_order = max(1e-9, -float(odds(largest).log()) / math.log(2))
        needed = math.ceil(ring.bits / bits_per_order) if math.isfinite(bits_per_order) else 1
        order = min(max(needed, 2 * (subject.origin.order or 1)), self._affordable_order())

        known = _true_logs.setdefault(subject.grouping, {})
        if (ring, order) not in known:
            leaves = [leaf for group in subject.grouping.policies for leaf in DE_PRIL.leaves(group, order)]
            known[ring, order] = _log_coefficients(ring, [*leaves, *other_leaves(subject.grouping)])
        t, h = known[ring, order], _log_coefficients(ring, _parts(subject.measure.function))
        gaps = {x: abs(t.get(x, arb(0)) - h.get(x, arb(0))) for x in t.keys() | h.keys()}

        self._is_exhausted = order < needed
        remainder = arb(1) if self._is_exhausted and not self._strict else arb(0, 1)
        epsilon = subject.sum_over_policies(ring, lambda q, _: de_pril_epsilon(q, order))
        delta = subject.sum_over_policies(ring, lambda q, mu: de_pril_delta(q, mu, order))
        return (
            ring.sum(gaps.values()) + epsilon * remainder,
            ring.sum(gap * fmpq(*x) for x, gap in gaps.items()) + delta * remainder,
        )

    def _affordable_order(self) -> int:
        laws = [group.severity for group in self._subject.grouping.policies]
        spread = [law for law in laws if isinstance(law, LatticeSeverity) and law.smallest != law.largest]
        steps = sum(int((law.largest or 0) / law.step) for law in spread)
        return min(limits.ORDER, math.isqrt(_MOST_WORK // max(1, steps)))


def _parts(function: GeneratingFunction) -> tuple[GeneratingFunction, ...]:
    return function.parts if isinstance(function, Product) else (function,)


def _has_polynomial_log(part: GeneratingFunction) -> bool:
    is_constant = isinstance(part, PowerOfPolynomial) and part.polynomial.powers == (0,) and part.nonnegative
    return is_constant or isinstance(part, ExpOfPolynomial)


def _log_coefficients(ring: Balls, parts: Iterable[GeneratingFunction]) -> Coefficients:
    """Parts whose log is no polynomial are rows kept exact: they are in both t and h, and are left out of both."""
    totals: Coefficients = defaultdict(arb)
    for part in filter(_has_polynomial_log, parts):
        assert isinstance(part, Leaf)
        for amount, c in _leaf_log(ring, part):
            totals[int(amount.p), int(amount.q)] += c
    return totals


def _leaf_log(ring: Balls, leaf: Leaf) -> Iterable[tuple[fmpq, arb]]:
    if not isinstance(leaf, ExpOfPolynomial):
        return [(fmpq(0), leaf.at(ring, ring(1)).log())]
    severity, terms = leaf.lattice_severity, list(leaf.polynomial.terms(ring))
    if severity.smallest == severity.largest:
        return [(k * severity.smallest, c) for k, c in terms]
    atoms = severity.atoms(ring)
    if leaf.polynomial.powers[-1] <= 1:
        # A Poisson row's severity may be too long to write out, and needs no powers.
        return [(x, c * mass) for k, c in terms for x, mass in (atoms if k else [(fmpq(0), 1)])]
    g = _dense((int(x / severity.step), mass) for x, mass in atoms)
    return [(x * severity.step, c) for x, c in enumerate(_dense(terms)(g).coeffs())]


def _dense(terms: Iterable[tuple[int, arb]]) -> arb_poly:
    by_power = dict(terms)
    return arb_poly([by_power.get(k, 0) for k in range(max(by_power) + 1)])
