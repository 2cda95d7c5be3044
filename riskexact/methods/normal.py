"""The normal approximation, and the corrections of Pitts (2004), section 3.4 and remark 3."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import sign
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Scalar
from riskexact.distribution.compounding import other_leaves, portfolio_pgf
from riskexact.distribution.continuous.gaussian import GaussianMeasure, Term
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.engines.selector import checked_engine
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import Product
from riskexact.distribution.moments import moment_series
from riskexact.errors import InputError, UndefinedError
from riskexact.methods.corrections import checked_correction, checked_factors
from riskexact.methods.recipe import with_recipe
from riskexact.model.grouping import Grouping, PolicyGroup, group_rows
from riskexact.model.laws import Exponential
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import LatticeSeverity, Severity

_MOST_TERMS = 2_000_000

_Monomial = tuple[tuple[int, ...], fmpq, tuple[fmpq, ...]]
"""The normal factors that are taken out of the total, an amount that is added, and the means of added exponentials."""
_Polynomial = dict[_Monomial, Element]
_ONE: _Monomial = ((), fmpq(0), ())


@with_recipe
def normal(book: Portfolio, order: int = 0, *, factors: str | None = None, engine: str = "auto") -> Distribution:
    """The normal law with the portfolio's mean and variance, or its correction of order 1 or 2. Pitts (2004).

    With x_i the law of policy i and a_i a normal factor, it is the expansion of prod (a_i + (x_i - a_i)) up to that
    order in the differences. With `factors="common"`, the default, every a_i has the policies' average mean and
    variance (eq. 3.8); with "individual" each has its own policy's (eq. 3.7). Rows with another counting law are
    made normal and not corrected. A correction needs bounded lattice amounts or exponential ones.
    """
    book, order, engine = as_portfolio(book), checked_correction(order), checked_engine(engine)
    origin = Origin(book, "normal", order, choice := checked_factors("common" if factors is None else factors))
    grouping = group_rows(book)
    sizes = [(count, is_certain(g.severity, q)) for g in grouping.policies for q, count in _rows(g)]
    are_others_certain = _is_zero_variance(grouping)
    if are_others_certain and all(certain for _, certain in sizes):
        raise UndefinedError("there is no normal approximation, as the variance is 0")
    if are_others_certain and sum(n for n, certain in sizes if choice == "common" or not certain) <= order:
        # Nothing of the product is left out.
        return distribution_of(portfolio_pgf(grouping), origin, engine)
    classes = _classes(grouping, choice) if order else []
    expansion = _Expansion(grouping, classes, order, choice)
    return Distribution(GaussianMeasure(expansion.terms, is_plain=not classes), origin)


def policy_moments(ring: Ring, group: PolicyGroup[Severity]) -> tuple[Element, Element]:
    """The mean and the variance of a group's total. Pitts (2004), eq. 1.4."""
    _, first, second = _power_sums(ring, group)
    mu = group.severity.moment(ring, 1)
    return first * mu, first * group.severity.moment(ring, 2) - second * mu * mu


@dataclass(frozen=True)
class _Expansion:
    """With e_i = x_i / a_i - 1, the approximation is prod a_i times 1 + sum e_i + ((sum e_i)^2 - sum e_i^2) / 2."""

    grouping: Grouping
    classes: list[PolicyGroup[Severity]]
    """Policies that share a severity and a factor."""
    order: int
    choice: str

    def __post_init__(self) -> None:
        size = sum(1 + len(_claim_keys(group.severity)) for group in self.classes)
        if self.choice == "common":
            size = len({m for group in self.classes for m in _claim_keys(group.severity)}) + 1
        advice = "use a lower order, common factors or a coarser unit"
        limits.require_at_most(size**self.order, _MOST_TERMS, "the number of terms of this correction", advice)

    def terms(self, ring: Ring) -> list[Term]:
        moments = [policy_moments(ring, group) for group in self.grouping.policies]
        mean, variance = (ring.sum(pair[k] for pair in moments) for k in (0, 1))
        if self.choice == "common":
            shares = [(sum(sum(group.counts) for group in self.classes), mean, variance)]
        else:
            shares = [(sum(group.counts), *policy_moments(ring, group)) for group in self.classes]
        other_mean, other_variance = _other_moments(ring, self.grouping)
        weights: _Polynomial = {}
        for (removed, shift, means), weight in self._polynomial(ring).items():
            # A factor cannot be taken out more often than it occurs: such terms cancel exactly.
            if all(times <= shares[k][0] for k, times in Counter(removed).items()):
                _add(weights, (((removed, shift, key), weight * ring(part)) for key, part in _one_scale(means)))
        return [
            Term(
                weight,
                mean + other_mean + ring(shift) - ring.sum(shares[k][1] / shares[k][0] for k in removed),
                variance + other_variance - ring.sum(shares[k][2] / shares[k][0] for k in removed),
                len(means),
                *means[:1],
            )
            for (removed, shift, means), weight in weights.items()
            if not ring.is_zero(weight)
        ]

    def _polynomial(self, ring: Ring) -> _Polynomial:
        """In a class, e = idle + q claim, where idle = 1/a - 1 and claim = (severity - 1) / a."""
        total: _Polynomial = {_ONE: ring(1)}
        linear: _Polynomial = {}
        for index, group in enumerate(self.classes):
            removed = (0 if self.choice == "common" else index,)
            idle: _Polynomial = {(removed, *_ONE[1:]): ring(1), _ONE: ring(-1)}
            claim: _Polynomial = {(removed, *_ONE[1:]): ring(-1)}
            _add(claim, (((removed, *key), mass) for key, mass in _claims(ring, group.severity)))
            count, first, second = _power_sums(ring, group)
            _add(linear, _times({_ONE: count}, idle))
            _add(linear, _times({_ONE: first}, claim))
            if self.order == 2:
                for weight, a, b in ((count / 2, idle, idle), (first, idle, claim), (second / 2, claim, claim)):
                    _add(total, ((key, -weight * value) for key, value in _times(a, b)))
        _add(total, linear.items())
        if self.order == 2:
            _add(total, ((key, value / 2) for key, value in _times(linear, linear)))
        return total


def _classes(grouping: Grouping, choice: str) -> list[PolicyGroup[Severity]]:
    if choice == "common":
        return list(grouping.policies)
    classes = []
    for group in grouping.policies:
        counts: Counter[Scalar] = Counter()
        for q, count in _rows(group):
            counts[q] += count
        # A policy that is certain equals its factor.
        classes += [
            PolicyGroup(group.severity, (q,), (n,)) for q, n in counts.items() if not is_certain(group.severity, q)
        ]
    return classes


def _rows(group: PolicyGroup[Severity]) -> Iterator[tuple[Scalar, int]]:
    return zip(group.qs, group.counts, strict=True)


def _power_sums(ring: Ring, group: PolicyGroup[Severity]) -> tuple[Element, Element, Element]:
    """The sums of 1, q and q^2."""
    rows = [(ring(q), count) for q, count in _rows(group)]
    return ring(sum(group.counts)), ring.sum(n * q for q, n in rows), ring.sum(n * q * q for q, n in rows)


def _other_moments(ring: Ring, grouping: Grouping) -> tuple[Element, Element]:
    cumulants = moment_series(Product(other_leaves(grouping)), ring, 3).log()
    return cumulants.element(1), 2 * cumulants.element(2)


def _is_zero_variance(grouping: Grouping) -> bool:
    """Of the rows that are not policies. One with symbols is taken to be positive."""
    try:
        return sign(lambda ring: _other_moments(ring, grouping)[1]) == 0
    except UndefinedError:
        raise
    except InputError:
        return False


def is_certain(severity: Severity, q: Scalar) -> bool:
    return q == 1 and isinstance(severity, LatticeSeverity) and severity.smallest == severity.largest


def _claim_keys(severity: Severity) -> list[tuple[fmpq, tuple[fmpq, ...]]]:
    if isinstance(severity, Exponential):
        return [(fmpq(0), (severity.mean,))]
    if isinstance(severity, LatticeSeverity) and severity.largest is not None:
        return [(amount, ()) for amount in severity.amounts()]
    raise InputError(
        f"the corrections of the normal approximation cannot take claims of '{severity}': use order 0, "
        "or round the amounts to a unit and give them a limit"
    )


def _claims(ring: Ring, severity: Severity) -> Iterator[tuple[tuple[fmpq, tuple[fmpq, ...]], Element]]:
    masses = [mass for _, mass in severity.atoms(ring)] if isinstance(severity, LatticeSeverity) else [ring(1)]
    return zip(_claim_keys(severity), masses, strict=True)


def _one_scale(means: tuple[fmpq, ...]) -> list[tuple[tuple[fmpq, ...], fmpq]]:
    """By partial fractions, Exp(a) * Exp(b) = (a Exp(a) - b Exp(b)) / (a - b) for unequal means."""
    if len(set(means)) < 2:
        return [(means, fmpq(1))]
    a, b = means
    return [((a,), a / (a - b)), ((b,), b / (b - a))]


def _times(a: _Polynomial, b: _Polynomial) -> Iterator[tuple[_Monomial, Element]]:
    for (x, u), (y, v) in product(a.items(), b.items()):
        yield (tuple(sorted(x[0] + y[0])), x[1] + y[1], tuple(sorted(x[2] + y[2]))), u * v


def _add(total: _Polynomial, terms: Iterable[tuple[_Monomial, Element]]) -> None:
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
