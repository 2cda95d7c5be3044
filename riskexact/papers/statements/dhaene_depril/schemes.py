"""Cases for the general theorems: a true law, an approximation of the form (12), and an epsilon and delta for it."""

from dataclasses import dataclass
from functools import cached_property
from random import Random

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.distribution.questions import omega1_from_omega2
from riskexact.methods.exact import exact
from riskexact.model.policy import Compound
from riskexact.model.portfolio import Portfolio
from riskexact.papers.statements.books import Approximated, approximations, as_severity, small_books
from riskexact.papers.statements.laws import Gap, Law, exponential
from riskexact.papers.statements.polynomials import (
    Case,
    Function,
    U,
    absolute,
    function,
    mean,
    norm,
    random_law,
    random_signed,
    spelled,
)


@dataclass
class Scheme:
    description: str
    p: Law
    f: Law
    epsilon: Element
    delta: Element

    @cached_property
    def gap(self) -> Gap:
        return Gap(self.p, self.f)

    @cached_property
    def omega1(self) -> list[Element]:
        f = self.f
        return [omega1_from_omega2(value, arb(t), f.mass, f.mean, self.p.mean) for t, value in enumerate(f.premium)]

    @property
    def is_close(self) -> bool:
        """The condition of the computable corollaries."""
        return bool(self.epsilon < arb(2).log())

    def __str__(self) -> str:
        return self.description


def perturbations() -> list[Case]:
    """A compound Poisson law, whose t has finitely many terms, and the error d = h - t.

    Theorem 1 is attained where no term of d is negative, and the corollaries where d is a negative constant.
    """
    random = Random(12)
    errors = [function(3), function("-0.01"), function(0, "0.01"), function("-0.5"), function("0.2", 0, "0.1")]
    cases = [Case(rate=fmpq(1), g=U, d=d) for d in errors]
    for size in ["0.001", "0.05", "0.3", "0.6", "2"] * 6:
        rate, g = fmpq(random.randint(1, 12), 4), random_law(random, 1)
        cases.append(Case(rate=rate, g=g, d=random_signed(random) * function(size)))
    return cases


def true_law(case: Case) -> Law:
    return Law(exact(Portfolio([Compound(("poisson", case.rate), as_severity(case.g))])))


def schemes() -> list[Scheme]:
    classical = [case for method in KEY_VALUES for case in approximations(method, small_books()[:10], range(1, 4))]
    return [*map(_perturbed, perturbations()), *map(with_table_2, classical)]


def _perturbed(case: Case) -> Scheme:
    t: Function = case.rate * (case.g - 1)
    f = exponential(as_severity(t + case.d))
    description = f"log P = {spelled(t)}, log F = {spelled(t + case.d)}"
    return Scheme(description, true_law(case), f, arb(norm(case.d)), arb(mean(absolute(case.d))))


def with_table_2(case: Approximated) -> Scheme:
    shares, book, r = KEY_VALUES[case.method], case.book, case.order
    epsilon = book.total(lambda row: shares.epsilon(row.q, r))
    delta = book.total(lambda row: shares.delta(row.q, mean(row.g), r))
    return Scheme(f"{case} of {case.method}", book.truth, case.law, arb(epsilon), arb(delta))
