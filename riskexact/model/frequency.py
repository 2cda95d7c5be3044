"""Counting laws: how many claims a row makes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate
from operator import mul

from flint import fmpq

from riskexact import limits
from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number, Scalar, brief, integer, plain_text, rational
from riskexact.errors import InputError
from riskexact.model.checks import combined, nonnegative, probability, require_total_one


class Frequency(ABC):
    """A law on 0, 1, 2, ... It is hashable, and prints as a model file spells it."""

    __slots__ = ()

    @abstractmethod
    def mean(self, ring: Ring) -> Element: ...

    @abstractmethod
    def pmf(self, ring: Ring, n: int) -> Element: ...

    @property
    def fewest(self) -> int:
        """The least count of positive probability."""
        return 0

    @property
    @abstractmethod
    def most(self) -> int | None:
        """The greatest count of positive probability, or None if there is no greatest."""

    def masses(self, ring: Ring, length: int) -> list[Element]:
        """The probabilities of 0 to length - 1 claims."""
        return [self.pmf(ring, n) for n in range(length)]


@dataclass(frozen=True, slots=True)
class Binomial(Frequency):
    """P(n) = C(trials, n) q^n (1-q)^(trials-n). One trial is a policy."""

    trials: int
    q: Scalar

    @staticmethod
    def of(trials: Number, q: Number) -> "Binomial":
        return Binomial(integer(trials, "the number of trials", least=0), probability(q, "q"))

    def mean(self, ring: Ring) -> Element:
        return self.trials * ring(self.q)

    def pmf(self, ring: Ring, n: int) -> Element:
        if n > self.trials:
            return ring(0)
        q = ring(self.q)
        return ring(choose(self.trials, n)) * generic.power(q, n) * generic.power(ring(1 - self.q), self.trials - n)

    @property
    def fewest(self) -> int:
        return self.trials if self.q == 1 else 0

    @property
    def most(self) -> int:
        return 0 if self.q == 0 else self.trials

    def masses(self, ring: Ring, length: int) -> list[Element]:
        if self.q == 1:
            return [ring(int(n == self.trials)) for n in range(length)]
        odds = ring(self.q) / ring(1 - self.q)
        return _by_ratios(ring, self.pmf(ring, 0), lambda n: odds * (self.trials - n + 1) / n, length)

    def __str__(self) -> str:
        return f"binomial {self.trials} {plain_text(self.q)}"


@dataclass(frozen=True, slots=True)
class Poisson(Frequency):
    """P(n) = exp(-rate) rate^n / n!."""

    rate: Scalar

    @staticmethod
    def of(rate: Number) -> "Poisson":
        return Poisson(nonnegative(rate, "the Poisson rate"))

    def mean(self, ring: Ring) -> Element:
        return ring(self.rate)

    def pmf(self, ring: Ring, n: int) -> Element:
        rate = ring(self.rate)
        return generic.exp(-rate) * generic.power(rate, n) / ring(math.factorial(n))

    @property
    def most(self) -> int | None:
        return 0 if self.rate == 0 else None

    def masses(self, ring: Ring, length: int) -> list[Element]:
        rate = ring(self.rate)
        return _by_ratios(ring, self.pmf(ring, 0), lambda n: rate / n, length)

    def __str__(self) -> str:
        return f"poisson {plain_text(self.rate)}"


@dataclass(frozen=True, slots=True)
class NegativeBinomial(Frequency):
    """P(n) = C(size + n - 1, n) p^size (1-p)^n, as in scipy's `nbinom`."""

    size: fmpq
    p: Scalar

    @staticmethod
    def of(size: Number, p: Number) -> "NegativeBinomial":
        law = NegativeBinomial(rational(size, "the size of nbinom"), probability(p, "the p of nbinom"))
        if law.size <= 0 or law.p == 0:
            raise InputError(f"nbinom needs a positive size and p, not {brief(law.size)} and {brief(law.p)}")
        return law

    def mean(self, ring: Ring) -> Element:
        return ring(self.size) * ring(1 - self.p) / ring(self.p)

    def pmf(self, ring: Ring, n: int) -> Element:
        ways = ring(choose(self.size + n - 1, n))
        return ways * generic.power(ring(self.p), self.size) * generic.power(ring(1 - self.p), n)

    @property
    def most(self) -> int | None:
        return 0 if self.p == 1 else None

    def masses(self, ring: Ring, length: int) -> list[Element]:
        failure = ring(1 - self.p)
        return _by_ratios(ring, self.pmf(ring, 0), lambda n: failure * ring((self.size + n - 1) / n), length)

    def __str__(self) -> str:
        return f"nbinom {plain_text(self.size)} {plain_text(self.p)}"


@dataclass(frozen=True, slots=True)
class Tabulated(Frequency):
    """Finitely many counts, ascending, each with its positive probability."""

    pairs: tuple[tuple[int, Scalar], ...]

    @staticmethod
    def of(pairs: Iterable[tuple[Number, Number]]) -> "Tabulated":
        masses: dict[int, list[Scalar]] = {}
        for given, mass in pairs:
            n = integer(given, "a number of claims", least=0)
            masses.setdefault(n, []).append(probability(mass, f"the probability of {n} claims"))
        merged = [(n, combined(parts)) for n, parts in sorted(masses.items())]
        require_total_one((mass for _, mass in merged), "the probabilities of the numbers of claims")
        return Tabulated(tuple(pair for pair in merged if pair[1] != 0))

    def mean(self, ring: Ring) -> Element:
        return ring.sum(n * ring(mass) for n, mass in self.pairs)

    def pmf(self, ring: Ring, n: int) -> Element:
        return ring(dict(self.pairs).get(n, 0))

    @property
    def fewest(self) -> int:
        return self.pairs[0][0]

    @property
    def most(self) -> int:
        return self.pairs[-1][0]

    def masses(self, ring: Ring, length: int) -> list[Element]:
        table = dict(self.pairs)
        return [ring(table.get(n, 0)) for n in range(length)]

    def __str__(self) -> str:
        return " ".join(f"{n}:{plain_text(mass)}" for n, mass in self.pairs)


def _by_ratios(ring: Ring, first: Element, ratio: Callable[[int], Element], length: int) -> list[Element]:
    """P(n) = ratio(n) P(n - 1)."""
    if ring.is_exact:
        height = first.height_bits() if isinstance(first, fmpq) else 0
        limits.require_memory(length * (height + 8 * length), "the exact counting law", "ask for digits instead")
    return list(accumulate(map(ratio, range(1, length)), mul, initial=first))[:length]


def choose(top: int | fmpq, k: int) -> fmpq:
    """The binomial coefficient, for any rational `top`."""
    result = fmpq(1)
    for j in range(k):
        result = result * (top - j) / (j + 1)
    return result
