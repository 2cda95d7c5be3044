"""Counting laws and severities that are truncated or capped. Dhaene and Sundt (1997), section 5E."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number, brief, integer, rational
from riskexact.distribution.compounding import portfolio_pgf
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import (
    ExpOfPolynomial,
    GeneratingFunction,
    Leaf,
    PowerOfPolynomial,
    Product,
    Trials,
    constant,
    policy_pgf,
)
from riskexact.distribution.support import claim_range
from riskexact.errors import InputError
from riskexact.methods.recipe import with_recipe
from riskexact.model import cuts
from riskexact.model.checks import combined
from riskexact.model.frequency import Frequency, Tabulated
from riskexact.model.grouping import PolicyGroup, group_rows
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import FiniteSeverity, LatticeSeverity, Severity


@dataclass(frozen=True)
class Cut:
    """Where the number of claims of each risk is cut, and where each claim's amount; None for nowhere."""

    portfolio: Portfolio
    claims: int | None
    amount: fmpq | None

    def cuts_count(self, law: Frequency) -> bool:
        return self.claims is not None and (law.most is None or law.most > self.claims)

    def cuts_severity(self, severity: Severity) -> bool:
        return self.amount is not None and cuts.exceeds(_on_lattice(severity), self.amount)

    @cached_property
    def claiming(self) -> list[Compound]:
        return [row for row in self.portfolio if row.count and row.frequency.most != 0]

    @cached_property
    def changed(self) -> list[Compound]:
        return [row for row in self.claiming if self.cuts_count(row.frequency) or self.cuts_severity(row.severity)]

    def is_exact(self, order: int) -> bool:
        return not self.changed


@with_recipe
def truncated(
    book: Portfolio, *, claims: int | None = None, amount: Number | None = None, engine: str = "auto"
) -> Distribution:
    """Each risk's counting law without its mass above `claims`, and its severity without that above `amount`.

    This is f^(r) of section 5E. Its total mass is less than 1, and it lies below the true pmf everywhere.
    """
    cut = _checked(as_portfolio(book), claims, amount)
    leaves = _with_counts_cut(cut, is_capped=False)
    function = Product(leaf if cut.amount is None else _severity_truncated(leaf, cut.amount) for leaf in leaves)
    return distribution_of(function, Origin(cut.portfolio, "truncated", None, cut), engine)


@with_recipe
def capped(
    book: Portfolio, *, claims: int | None = None, amount: Number | None = None, engine: str = "auto"
) -> Distribution:
    """At most `claims` claims from each risk, and at most `amount` for each claim: the modified f^(r) of section 5E."""
    cut = _checked(as_portfolio(book), claims, amount)
    function = Product(_with_counts_cut(cut, is_capped=True))
    return distribution_of(function, Origin(cut.portfolio, "capped", None, cut), engine)


def _checked(book: Portfolio, claims: Number | None, amount: Number | None) -> Cut:
    if claims is None and amount is None:
        raise InputError("give the largest number of claims, the largest amount, or both")
    most = None if claims is None else integer(claims, "the largest number of claims", least=1)
    limits.require_at_most(most or 0, limits.TABLE_ROWS // 100, "the largest number of claims", "leave it out")
    limit = None if amount is None else rational(amount, "the largest amount")
    if limit is not None and limit <= 0:
        raise InputError(f"the largest amount must be positive, not {brief(limit)}")
    return Cut(book, most, limit)


def _on_lattice(severity: Severity) -> LatticeSeverity:
    if not isinstance(severity, LatticeSeverity):
        raise InputError(f"the severity {severity} must be put on a lattice before its amounts are cut")
    return severity


def _with_counts_cut(cut: Cut, *, is_capped: bool) -> list[Leaf]:
    """The leaves with their counting laws cut and, if capped, their severities too."""
    severities = {row.severity: row.severity for row in cut.claiming}
    for severity in filter(cut.cuts_severity, severities):
        if is_capped and cut.amount is not None:
            severities[severity] = cuts.capped_at(_on_lattice(severity), cut.amount)
    whole = []
    counts: Counter[tuple[Frequency, Severity]] = Counter()
    for row in cut.claiming:
        if cut.cuts_count(row.frequency):
            counts[row.frequency, severities[row.severity]] += row.count
        else:
            whole.append(Compound(row.frequency, severities[row.severity], row.count))
    leaves = list(portfolio_pgf(group_rows(whole)).leaves())
    for (law, severity), count in counts.items():
        assert cut.claims is not None
        leaves.append(PowerOfPolynomial(severity, _count_cut(law, cut.claims, is_capped), fmpq(count), True))
    return leaves


def _count_cut(law: Frequency, claims: int, is_capped: bool) -> CountPolynomial:
    possible = [n for n, _ in law.pairs] if isinstance(law, Tabulated) else range(law.fewest, claims + 1)
    powers = [*(n for n in possible if n < claims), claims] if is_capped else [n for n in possible if n <= claims]
    if not powers:
        raise InputError(f"nothing is left after truncating: a risk always makes more than {claims} claims")

    def coefficients(ring: Ring) -> list[Element]:
        masses = law.masses(ring, claims + 1)
        if is_capped:
            masses[claims] = 1 - ring.sum(masses[:claims])
        return [masses[n] for n in powers]

    return CountPolynomial(powers, coefficients)


def _severity_truncated(leaf: Leaf, limit: fmpq) -> GeneratingFunction:
    """A truncated severity is its mass times a proper law, and the mass goes into the leaf's coefficients."""
    severity = _on_lattice(leaf.severity)
    if not cuts.exceeds(severity, limit):
        return leaf
    if severity.smallest > limit:
        if claim_range(leaf)[0]:
            raise InputError(f"nothing is left after truncating: a risk always claims more than {brief(limit)}")
        return constant(lambda ring: leaf.at(ring, ring(0)), positive=True)
    proper = cuts.given_at_most(severity, limit)
    if isinstance(leaf, Trials):
        return _policies_truncated(leaf, proper, limit)
    assert isinstance(leaf, ExpOfPolynomial | PowerOfPolynomial)

    def coefficients(ring: Ring) -> list[Element]:
        mass = cuts.mass_up_to(severity, ring, limit)
        return [c * generic.power(mass, k) for k, c in leaf.polynomial.terms(ring)]

    return replace(leaf, severity=proper, polynomial=CountPolynomial(leaf.polynomial.powers, coefficients))


def _policies_truncated(leaf: Trials, proper: LatticeSeverity, limit: fmpq) -> GeneratingFunction:
    """p + q c g is p + q c times a policy with the probability q c / (p + q c), where the mass c is exact."""
    severity, group = leaf.severity, leaf.group
    if not isinstance(severity, FiniteSeverity):
        policies = (
            PowerOfPolynomial(severity, CountPolynomial.of({0: 1 - q, 1: q}), fmpq(count), True)
            for q, count in zip(group.qs, group.counts, strict=True)
        )
        return Product(_severity_truncated(policy, limit) for policy in policies)
    mass = combined(share for amount, share in severity.pairs if amount <= limit)
    qs = tuple(combined([q, mass, 1 / policy_pgf(q, mass)], product=True) for q in group.qs)
    scale = constant(lambda ring: leaf.at(ring, ring(mass)), positive=True)
    return Product([scale, Trials(PolicyGroup(proper, qs, group.counts))])
