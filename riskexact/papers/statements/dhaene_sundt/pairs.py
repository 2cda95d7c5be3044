"""Cases for section 6: two named counts with the same mean, whose compounds come from the library."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.methods.exact import exact
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio
from riskexact.papers.statements.books import as_severity
from riskexact.papers.statements.dhaene_sundt.compounds import RETENTIONS
from riskexact.papers.statements.laws import Gap, Law
from riskexact.papers.statements.polynomials import Function, U, function, mean, premium, spelled
from riskexact.papers.statements.relation import Relations, ascending, at_most

MEANS = [fmpq(1, 200), fmpq(1, 5), fmpq(9, 10)]
_SEVERITIES = [U, function(0, "1/2", 0, "1/2"), function(0, 0, "0.9", "0.1")]


@dataclass
class Count:
    """A named law of the number of clusters, each of which has a number of claims with the law `cluster`."""

    law: tuple[Any, ...]
    cluster: Function

    def compound(self, h: Function) -> Law:
        return Law(exact(Portfolio([Compound(self.law, as_severity(self.cluster(h)))])))

    @cached_property
    def pmf(self) -> list[Element]:
        return self.compound(U).pmf

    def __str__(self) -> str:
        return " ".join(map(spelled, self.law)) + ("" if self.cluster == U else f" of clusters {spelled(self.cluster)}")


def poisson_count(count: fmpq, cluster: Function = U) -> Count:
    return Count(("poisson", count / mean(cluster)), cluster)


def _binomial(count: fmpq, t: int) -> Count:
    return Count(("binomial", t, count / t), U)


def _negative_binomial(count: fmpq, alpha: fmpq) -> Count:
    return Count(("nbinom", alpha, alpha / (alpha + count)), U)


def _divisible(count: fmpq) -> list[Count]:
    clusters = [U, function(0, "0.99", "0.01"), function(0, "1/2", 0, "1/2")]
    return [*(poisson_count(count, cluster) for cluster in clusters), _negative_binomial(count, fmpq(3, 2))]


class Pair:
    """Two counts with the same mean, compounded with h."""

    def __init__(self, count: fmpq, p: Count, q: Count, h: Function) -> None:
        self.count, self.p, self.q, self.h, self.mu = count, p, q, h, mean(h)
        self._true, self._other = p.compound(h), q.compound(h)

    @cached_property
    def gap(self) -> Gap:
        return Gap(self._true, self._other)

    def d(self, x: int) -> Element:
        return self._true.premium[x] - self._other.premium[x]

    def obeys(self, l1: Element, excess: Element, eta: Element) -> Relations:
        """e0 <= l1, -c(x) excess <= d(x) <= 0, and the bound on eta."""
        yield from (at_most(self.gap.l1, l1, "e0"), at_most(self.gap.stop_loss, eta, "eta"))
        for x in RETENTIONS[1:]:
            lower = -library.upper_by_excess(self.mu, premium(self.h, x), excess, 0)
            yield from ascending(lower, self.d(x), 0, where=f"x = {x}")

    def __str__(self) -> str:
        return f"p = {self.p}, q = {self.q}, h = {spelled(self.h)}"


def both_divisible_pairs() -> list[Pair]:
    laws = [(count, p, q) for count in MEANS for p, q in product(_divisible(count), repeat=2) if p != q]
    return [Pair(count, p, q, h) for (count, p, q), h in zip(laws, _SEVERITIES * len(laws), strict=False)]


def poisson_divisible_pairs() -> list[Pair]:
    return [Pair(n, poisson_count(n), q, h) for n, h in product(MEANS, _SEVERITIES) for q in _divisible(n)[1:]]


def binomial_negative_binomial_pairs() -> list[Pair]:
    choices = product(MEANS, _SEVERITIES[:2], [1, 4], [fmpq(3, 2), fmpq(20)])
    return [Pair(n, _binomial(n, t), _negative_binomial(n, alpha), h) for n, h, t, alpha in choices]


def binomial_poisson_pairs() -> list[Pair]:
    return [Pair(n, _binomial(n, t), poisson_count(n), h) for n, h, t in product(MEANS, _SEVERITIES, [1, 2, 10])]


def poisson_negative_binomial_pairs() -> list[Pair]:
    choices = product(MEANS, _SEVERITIES, [fmpq(3, 2), fmpq(20)])
    return [Pair(n, poisson_count(n), _negative_binomial(n, alpha), h) for n, h, alpha in choices]
