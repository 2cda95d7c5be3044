"""Dhaene and Sundt (1997), section 6: one familiar counting law for another with the same mean."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas
from riskexact.bounds.dhaene_sundt.counts import Count, Exchange, Exchanges, Family
from riskexact.bounds.dhaene_sundt.sums import Share, Side, name_of, summed, two_sided, uniform
from riskexact.bounds.statement import ErrorMeasure, Omitted, Statement
from riskexact.bounds.subject import Subject

_CORRECTED = {"6.10", "6.15", "6.23", "6.24", "6.32"}


def by_excess(each: Exchange, premium: Element) -> Element:
    """Eq. 5.7."""
    return formulas.upper_by_excess(each.mu, premium, each.p.excess, 0)


def _ordered(each: Exchange, premium: Element) -> Element:
    """p is the less dangerous law."""
    return 0


def _by_logarithm(each: Exchange, premium: Element) -> Element:
    return formulas.divisible_upper(each.mu, each.p.mean, each.p.at_zero)


def _is_divisible(family: Family) -> bool:
    return family.name in ("poisson", "negative-binomial")


def _is_power(p: Family, q: Family) -> bool:
    return p.name == "binomial" and (_is_divisible(q) or (q.name == "binomial" and int(q.size) % int(p.size) == 0))


def _alpha_rho(q: Count) -> tuple[Element, Element]:
    alpha = fmpq(q.family.size)
    return alpha, q.mean * int(alpha.q) / (q.mean * int(alpha.q) + int(alpha.p))


@dataclass(frozen=True)
class Case:
    """A subsection: the laws that it is about, and an equation's number with its formula for each kind of bound."""

    laws: str
    fits: Callable[[Family, Family], bool]
    l1: tuple[str, Share] | None
    stop_loss: tuple[str, Share] | None
    ends: tuple[str, Side, Side]
    """The sides below and above. That below is given the exchange reversed."""


BINOMIAL_BY_NEGATIVE_BINOMIAL = Case(
    "a binomial law and a negative binomial one",
    lambda p, q: (p.name, q.name) == ("binomial", "negative-binomial"),
    ("6.22", lambda e: formulas.binomial_negative_binomial_l1(e.p.family.size, e.p.pi, *_alpha_rho(e.q))),
    ("6.24", lambda e: formulas.binomial_negative_binomial_eta(e.mu, e.p.family.size, e.p.pi, *_alpha_rho(e.q))),
    ("6.23", by_excess, _ordered),
)
POLICIES_BY_POISSON = Case(
    "a Bernoulli law and a Poisson one",
    lambda p, q: (p, q.name) == (Family("binomial"), "poisson"),
    ("6.31", lambda e: formulas.binomial_poisson_l1(1, e.p.mean)),
    ("6.32", lambda e: formulas.binomial_poisson_eta(e.mu, 1, e.p.mean)),
    ("6.33", by_excess, _ordered),
)
CASES = (
    Case(
        "a Bernoulli law and any other",
        lambda p, q: p == Family("binomial"),
        ("6.5", lambda e: formulas.bernoulli_l1(e.p.at_one, e.q.at_one)),
        ("6.6", lambda e: formulas.bernoulli_eta(e.mu, e.p.at_zero, e.q.at_zero)),
        ("6.7", by_excess, _ordered),
    ),
    Case(
        "a binomial law and any other",
        lambda p, q: p.name == "binomial",
        None,
        None,
        ("6.10", by_excess, lambda e, premium: formulas.binomial_upper(e.mu, premium, e.p.family.size, e.p.pi)),
    ),
    Case(
        "a binomial law with t trials and a t-fold convolution",
        _is_power,
        ("6.13", lambda e: formulas.binomial_l1(e.p.family.size, e.p.pi, e.q.at_zero, e.q.at_one)),
        ("6.15", lambda e: formulas.binomial_eta(e.mu, e.p.family.size, e.p.pi, e.q.at_zero)),
        ("6.14", by_excess, _ordered),
    ),
    Case(
        "two infinitely divisible laws",
        lambda p, q: _is_divisible(p) and _is_divisible(q),
        None,
        None,
        ("6.16", _by_logarithm, _by_logarithm),
    ),
    Case(
        "a Poisson law and an infinitely divisible one",
        lambda p, q: p.name == "poisson" and _is_divisible(q),
        ("6.18", lambda e: formulas.poisson_l1(e.p.mean, e.q.at_zero, e.q.at_one)),
        ("6.20", lambda e: formulas.divisible_upper(e.mu, e.p.mean, e.q.at_zero)),
        ("6.19", by_excess, _ordered),
    ),
    BINOMIAL_BY_NEGATIVE_BINOMIAL,
    Case(
        "a binomial law and a Poisson one",
        lambda p, q: (p.name, q.name) == ("binomial", "poisson"),
        ("6.25", lambda e: formulas.binomial_poisson_l1(e.p.family.size, e.p.pi)),
        ("6.27", lambda e: formulas.binomial_poisson_eta(e.mu, e.p.family.size, e.p.pi)),
        ("6.26", by_excess, _ordered),
    ),
    Case(
        "a Poisson law and a negative binomial one",
        lambda p, q: (p.name, q.name) == ("poisson", "negative-binomial"),
        ("6.28", lambda e: formulas.poisson_negative_binomial_l1(*_alpha_rho(e.q))),
        ("6.30", lambda e: formulas.poisson_negative_binomial_eta(e.mu, *_alpha_rho(e.q))),
        ("6.29", by_excess, _ordered),
    ),
    POLICIES_BY_POISSON,
)


def applied(subject: Subject, exchanges: Exchanges, case: Case) -> Iterator[Statement]:
    """The bounds of a case that fits every exchange. It does not matter which of its two laws is the true one."""
    equation, below, above = case.ends
    oriented = exchanges
    if not all(case.fits(p, q) for p, q in exchanges.families):
        if not all(case.fits(q, p) for p, q in exchanges.families):
            return
        oriented = replace(exchanges, within=lambda ring: [each.reversed for each in exchanges.within(ring)])
        below, above = above, below
    shares = {ErrorMeasure.L1: case.l1, ErrorMeasure.STOP_LOSS: case.stop_loss}
    if not exchanges.keep_means:
        numbers = [*(share[0] for share in shares.values() if share), equation]
        yield from (Omitted(name_of(number), "it needs counting laws with equal means") for number in numbers)
        return
    stated = f"{case.laws}, with equal means"
    for measure, share in shares.items():
        if share:
            yield uniform(share[0], measure, stated, summed(oriented, share[1]), _note(share[0]))
    yield two_sided(subject, exchanges, equation, stated, below, above, _note(equation))


def _note(equation: str) -> str:
    return ", corrected" if equation in _CORRECTED else ""
