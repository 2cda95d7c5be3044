"""A generating function as a tree: sums and products of three kinds of leaf.

A leaf is a function of g, the generating function of one severity. It is written once, for a g of any type:
a series gives the probabilities, a moment series the moments, and a complex ball a Fourier transform.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

from flint import arb, fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.clusters import Cluster
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.pairwise import pairwise
from riskexact.distribution.power_sums import PowerSums
from riskexact.model.grouping import PolicyGroup
from riskexact.model.severity import LatticeSeverity, Severity, common_step, fixed_amount


class GeneratingFunction(ABC):
    @abstractmethod
    def fold(self, value_of: Callable[["Leaf"], Element]) -> Element:
        """The tree's sums and products, taken of one value for each leaf."""

    @abstractmethod
    def leaves(self) -> Iterator["Leaf"]: ...

    def fold_once(self, value_of: Callable[["Leaf"], Element]) -> Element:
        """Like `fold`, but a leaf that stands in several places is valued once."""
        values = {id(leaf): value_of(leaf) for leaf in self.distinct_leaves}
        return self.fold(lambda leaf: values[id(leaf)])

    @cached_property
    def distinct_leaves(self) -> list["Leaf"]:
        return list({id(leaf): leaf for leaf in self.leaves()}.values())

    @cached_property
    def kept(self) -> dict[Any, Any]:
        """What has been worked out about this function, for as long as it lives."""
        return {}

    @cached_property
    def size(self) -> int:
        """Roughly how many risks it stands for, and so by what factor it magnifies a rounding error."""
        return sum(leaf.size for leaf in self.distinct_leaves)

    def atoms(self, leaf: "Leaf", ring: Ring) -> list[tuple[int, Element]]:
        """A leaf's finitely many amounts, in steps of this lattice, with their probabilities. The ring is active."""
        if (key := (id(leaf.severity), ring)) not in self.kept:
            self.kept[key] = [(int((x / self.step).p), mass) for x, mass in leaf.lattice_severity.atoms(ring)]
        atoms: list[tuple[int, Element]] = self.kept[key]
        return atoms

    @cached_property
    def has_largest_amount(self) -> bool:
        return all(leaf.lattice_severity.largest is not None for leaf in self.distinct_leaves)

    @cached_property
    def is_nonnegative(self) -> bool:
        """Whether every coefficient is known to be at least 0."""
        return all(leaf.nonnegative for leaf in self.leaves())

    @cached_property
    def is_lattice(self) -> bool:
        return all(isinstance(leaf.severity, LatticeSeverity) for leaf in self.leaves())

    @cached_property
    def step(self) -> fmpq:
        """The amount of money that one power of u stands for."""
        return common_step(leaf.lattice_severity.step for leaf in self.leaves()) or fmpq(1)


class Leaf(GeneratingFunction):
    severity: Severity
    nonnegative: bool

    @abstractmethod
    def at(self, ring: Ring, g: Element) -> Element:
        """The leaf's value where the severity's generating function is g."""

    @abstractmethod
    def majorant(self, ring: Ring, g: arb) -> arb:
        """At least sum |c(n)| g^n for g >= 0, where the leaf is sum c(n) g^n. Not finite if that diverges."""

    def decay_rate(self, ring: Ring, g: arb) -> arb:
        """An r >= 0 with |leaf(g z)| <= majorant(g) exp(-r (1 - Re z)) for |z| <= 1.

        It is for leaves of other kinds than the three here, for which `envelope` has sharper bounds.
        """
        return arb(0)

    @cached_property
    def size(self) -> int:
        return 1

    @property
    def lattice_severity(self) -> LatticeSeverity:
        assert isinstance(self.severity, LatticeSeverity)
        return self.severity

    def fold(self, value_of: Callable[["Leaf"], Element]) -> Element:
        return value_of(self)

    def leaves(self) -> Iterator["Leaf"]:
        yield self


def policy_pgf(q: Element, g: Element) -> Element:
    """p + q g, with p = 1 - q. Dhaene and De Pril (1994), eq. 9."""
    return g * q + (1 - q)


class Trials(Leaf):
    """The product of (p + q g)^count over a group of policies."""

    nonnegative = True

    def __init__(self, group: PolicyGroup[Severity]) -> None:
        self.group = group
        self.severity = group.severity

    @cached_property
    def size(self) -> int:
        return sum(self.group.counts)

    @cached_property
    def certain(self) -> int:
        """How many of the policies have q = 1."""
        one = fmpq(1)
        if one not in self.group.qs:
            return 0
        return sum(count for q, count in zip(self.group.qs, self.group.counts, strict=True) if q == one)

    @cached_property
    def power_sums(self) -> PowerSums:
        return PowerSums(self.group.qs, self.group.counts)

    @cached_property
    def cluster(self) -> Cluster:
        return Cluster.of(self.group.qs, self.group.counts)

    def at(self, ring: Ring, g: Element) -> Element:
        pairs = zip(self.group.qs, self.group.counts, strict=True)
        return reduce(mul, (raised(policy_pgf(ring(q), g), count) for q, count in pairs))

    def majorant(self, ring: Ring, g: arb) -> arb:
        return arb(self.at(ring, g))


@dataclass(eq=False)
class ExpOfPolynomial(Leaf):
    """exp(polynomial(g)): a compound Poisson law, signed if a coefficient other than the constant is negative.

    `nonnegative` says that each of those coefficients is positive.
    """

    severity: Severity
    polynomial: CountPolynomial
    nonnegative: bool

    @cached_property
    def size(self) -> int:
        with (ring := Balls(128)).active():
            total = ring.sum(abs(c) for _, c in self.polynomial.terms(ring))
            return 1 + int(total.upper().ceil().fmpz()) if total.is_finite() else 1

    def at(self, ring: Ring, g: Element) -> Element:
        return generic.exp(self.polynomial.at(ring, g))

    def majorant(self, ring: Ring, g: arb) -> arb:
        terms = self.polynomial.terms(ring)
        return arb(ring.sum(abs(c) * generic.power(g, k) if k else c for k, c in terms)).exp()


@dataclass(eq=False)
class PowerOfPolynomial(Leaf):
    """polynomial(g)^exponent.

    A whole exponent gives a convolution power; `nonnegative` then says that every coefficient is positive.
    A negative one is for a - b g with a > b > 0, the negative binomial law. No other exponent is allowed.
    """

    severity: Severity
    polynomial: CountPolynomial
    exponent: fmpq
    nonnegative: bool

    @cached_property
    def size(self) -> int:
        return 1 + int(abs(self.exponent))

    def at(self, ring: Ring, g: Element) -> Element:
        return raised(self.polynomial.at(ring, g), self.exponent)

    def majorant(self, ring: Ring, g: arb) -> arb:
        if self.exponent < 0:
            return arb(self.at(ring, g)) if self.polynomial.at(ring, g) > 0 else arb.pos_inf()
        total = ring.sum(abs(c) * generic.power(g, k) for k, c in self.polynomial.terms(ring))
        return arb(raised(total, self.exponent))


class _Branch(GeneratingFunction):
    def __init__(self, parts: Iterable[GeneratingFunction]) -> None:
        flattened: list[GeneratingFunction] = []
        for part in parts:
            flattened += part.parts if isinstance(part, type(self)) else [part]
        self.parts: tuple[GeneratingFunction, ...] = tuple(flattened)

    def leaves(self) -> Iterator[Leaf]:
        for part in self.parts:
            yield from part.leaves()


class Product(_Branch):
    """The convolution of its parts. With none it is the unit mass at 0."""

    def __init__(self, parts: Iterable[GeneratingFunction]) -> None:
        super().__init__(list(parts) or [constant(lambda ring: ring(1), positive=True)])

    def fold(self, value_of: Callable[[Leaf], Element]) -> Element:
        return pairwise((part.fold(value_of) for part in self.parts), mul)


class Sum(_Branch):
    """The sum of one or more parts. A weight is a `constant` in a `Product`."""

    def fold(self, value_of: Callable[[Leaf], Element]) -> Element:
        return reduce(add, (part.fold(value_of) for part in self.parts))


def constant(value: Formula, *, positive: bool) -> PowerOfPolynomial:
    polynomial = CountPolynomial([0], lambda ring: [value(ring)])
    return PowerOfPolynomial(fixed_amount(fmpq(0)), polynomial, fmpq(1), positive)


def raised(x: Element, exponent: int | fmpq) -> Element:
    return x if exponent == 1 else generic.power(x, exponent)
