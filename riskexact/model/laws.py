"""Named continuous laws for a claim's amount, with actuar's parameters."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise

from flint import arb, fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.arithmetic.scalars import Number, brief, plain_text, rational
from riskexact.errors import InputError, UndefinedError
from riskexact.model.severity import Severity
from riskexact.model.special import gamma_probability, normal_tail, rising

Edges = Sequence[fmpq | None]
"""Ascending amounts, of which the last may be None for infinity."""

_LARGEST_SHAPE = 1_000_000
# No money is near exp(100): a larger parameter is a mean or a deviation that was given by mistake.
_LARGEST_LOG = 100


@dataclass(frozen=True)
class Law(Severity):
    """A law with a density f that is positive on the positive amounts, and analytic in the right half-plane."""

    @abstractmethod
    def partial_moments(self, ring: Ring, k: int, edges: Edges) -> list[Element]:
        """E[X^k; a < X <= b] for each two neighbouring edges a and b, with relative accuracy in both tails."""

    @abstractmethod
    def log_density(self, ring: Balls, x: Element) -> Element:
        """log f(x), for a ball or a series x."""

    @abstractmethod
    def steepness(self, ring: Balls, least: fmpq) -> Element:
        """At least |f'(z) / f(z)| for every complex z whose real part is `least` or more."""

    @abstractmethod
    def typical(self, ring: Balls) -> Element:
        """An amount in the body of the law."""

    def moment(self, ring: Ring, k: int) -> Element:
        return self.partial_moments(ring, k, [fmpq(0), None])[0]

    def __str__(self) -> str:
        parameters = (plain_text(getattr(self, field.name)) for field in fields(self))
        return " ".join([type(self).__name__.lower(), *parameters])


class _SizeBiased(Law):
    """A law for which x^k f(x) / E[X^k] is a density with a known cdf."""

    @abstractmethod
    def moment(self, ring: Ring, k: int) -> Element: ...

    @abstractmethod
    def _share(self, ring: Ring, k: int, x: fmpq, *, above: bool) -> Element:
        """The part of E[X^k] that lies above, or below, an amount x > 0."""

    def partial_moments(self, ring: Ring, k: int, edges: Edges) -> list[Element]:
        middle = self.typical(ring) if isinstance(ring, Balls) else None

        def tail(x: fmpq | None) -> tuple[int, Element]:
            """The share above x as 1 - (that below) or 0 + (that above), so that the 1s cancel exactly."""
            if x is None or x == 0:
                return int(x is not None), ring(0)
            if middle is not None and ring(x) < middle:
                return 1, -self._share(ring, k, x, above=False)
            return 0, self._share(ring, k, x, above=True)

        whole = self.moment(ring, k)
        return [whole * ((a[0] - b[0]) + (a[1] - b[1])) for a, b in pairwise(map(tail, edges))]


class _GammaFamily(_SizeBiased):
    """f(x) = x^(shape-1) exp(-x/scale) / (Gamma(shape) scale^shape)."""

    @property
    @abstractmethod
    def _shape_and_scale(self) -> tuple[fmpq, fmpq]: ...

    def moment(self, ring: Ring, k: int) -> Element:
        shape, scale = self._shape_and_scale
        return ring(rising(shape, k) * scale**k)

    def _share(self, ring: Ring, k: int, x: fmpq, *, above: bool) -> Element:
        shape, scale = self._shape_and_scale
        return gamma_probability(ring, shape + k, x / scale, above=above)

    def log_density(self, ring: Balls, x: Element) -> Element:
        shape, scale = map(ring, self._shape_and_scale)
        return generic.log(x / scale) * (shape - 1) - x / scale - (shape.lgamma() + scale.log())

    def steepness(self, ring: Balls, least: fmpq) -> Element:
        """f'/f = (shape - 1)/z - 1/scale."""
        shape, scale = self._shape_and_scale
        return ring(abs(shape - 1) / least + 1 / scale)

    def typical(self, ring: Balls) -> Element:
        return self.moment(ring, 1)


@dataclass(frozen=True)
class Exponential(_GammaFamily):
    """P(X > x) = exp(-x/mean)."""

    mean: fmpq

    @property
    def _shape_and_scale(self) -> tuple[fmpq, fmpq]:
        return fmpq(1), self.mean


@dataclass(frozen=True)
class Gamma(_GammaFamily):
    shape: fmpq
    scale: fmpq

    def __post_init__(self) -> None:
        if self.shape > _LARGEST_SHAPE:
            raise InputError(f"the shape of '{self}' is past the limit of {_LARGEST_SHAPE:,}: the shape comes first")

    @property
    def _shape_and_scale(self) -> tuple[fmpq, fmpq]:
        return self.shape, self.scale


@dataclass(frozen=True)
class Lognormal(_SizeBiased):
    """log X is normal, with mean mu and standard deviation sigma."""

    mu: fmpq
    sigma: fmpq

    def __post_init__(self) -> None:
        if max(abs(self.mu), self.sigma) > _LARGEST_LOG:
            raise InputError(
                f"'{self}' has a parameter past the limit of {_LARGEST_LOG}: "
                "they are the mean and the standard deviation of the amount's logarithm, not of the amount"
            )

    def moment(self, ring: Ring, k: int) -> Element:
        return generic.exp(ring(k * self.mu + (k * self.sigma) ** 2 / 2))

    def _share(self, ring: Ring, k: int, x: fmpq, *, above: bool) -> Element:
        z = (generic.log(ring(x)) - ring(self.mu + k * self.sigma**2)) / ring(self.sigma)
        return normal_tail(z if above else -z)

    def log_density(self, ring: Balls, x: Element) -> Element:
        logarithm, sigma = generic.log(x), ring(self.sigma)
        z = (logarithm - ring(self.mu)) / sigma
        return -(z * z / 2 + logarithm + (sigma * (2 * arb.pi()).sqrt()).log())

    def steepness(self, ring: Balls, least: fmpq) -> Element:
        """f'/f = -(1 + (log z - mu)/sigma^2)/z, where |arg z| < pi/2, log(u)/u <= 1/e, and pi/2 + 1/e < 2."""
        return (1 + (abs(ring(least).log() - self.mu) + 2) / self.sigma**2) / least

    def typical(self, ring: Balls) -> Element:
        return ring(self.mu).exp()


@dataclass(frozen=True)
class Pareto(Law):
    """P(X > x) = (scale / (x + scale))^shape, also called the Lomax law."""

    shape: fmpq
    scale: fmpq

    def moment(self, ring: Ring, k: int) -> Element:
        self._require_moment(k)
        return ring(math.factorial(k) * self.scale**k / rising(self.shape - k, k))

    def partial_moments(self, ring: Ring, k: int, edges: Edges) -> list[Element]:
        """With Y = 1 + X/scale, whose density is shape y^(-shape-1), expand X^k = scale^k (Y - 1)^k."""
        if edges[-1] is None:
            self._require_moment(k)

        def antiderivative(x: fmpq | None) -> Element:
            if x is None:
                return ring(0)
            y = ring(1 + x / self.scale)
            exponents = (j - self.shape for j in range(k + 1))
            integrals = (generic.power(y, e) / ring(e) if e else generic.log(y) for e in exponents)
            return ring.sum((-1) ** (k - j) * math.comb(k, j) * integral for j, integral in enumerate(integrals))

        factor = ring(self.shape * self.scale**k)
        return [factor * (b - a) for a, b in pairwise(map(antiderivative, edges))]

    def log_density(self, ring: Balls, x: Element) -> Element:
        return generic.log(x / ring(self.scale) + 1) * ring(-self.shape - 1) + ring(self.shape / self.scale).log()

    def steepness(self, ring: Balls, least: fmpq) -> Element:
        """f'/f = -(shape + 1)/(z + scale)."""
        return ring((self.shape + 1) / (least + self.scale))

    def typical(self, ring: Balls) -> Element:
        return ring(self.scale / self.shape)

    def _require_moment(self, k: int) -> None:
        if k >= self.shape:
            name = {1: "mean", 2: "variance"}.get(k, f"moment of order {k}")
            raise UndefinedError(f"the {name} of '{self}' is infinite: a limit on the claims makes it finite")


@dataclass(frozen=True)
class Limited(Severity):
    """min(X, limit): what a policy with that limit pays for a loss X."""

    law: Law
    limit: fmpq

    def moment(self, ring: Ring, k: int) -> Element:
        below = self.law.partial_moments(ring, k, [fmpq(0), self.limit])[0]
        return below + ring(self.limit**k) * self.law.partial_moments(ring, 0, [self.limit, None])[0]

    def __str__(self) -> str:
        return f"{self.law} limit {plain_text(self.limit)}"


_LAWS = {law.__name__.lower(): law for law in (Exponential, Gamma, Lognormal, Pareto)}


def named_law(text: str) -> Severity:
    """The law that text such as "exponential 5" or "pareto 3 2000 limit 50000" names."""
    name, *words = text.lower().split()
    limit = None
    if words[-2:-1] == ["limit"]:
        *words, _, limit = words
    if name not in _LAWS:
        forms = ", ".join(map(_form, _LAWS))
        raise InputError(f"an amount must be a number, amount:probability pairs or one of {forms}, not {text!r}")
    parameters = [field.name for field in fields(_LAWS[name])]
    if len(words) != len(parameters):
        raise InputError(f"write {_form(name)}, and then 'limit L' if there is one, not {text!r}")
    values = (
        (rational if parameter == "mu" else positive)(word, f"the {parameter}")
        for parameter, word in zip(parameters, words, strict=True)
    )
    law = _LAWS[name](*values)
    return law if limit is None else Limited(law, positive(limit, "the limit"))


def positive(value: Number, name: str) -> fmpq:
    if (exact := rational(value, name)) <= 0:
        raise InputError(f"{name} must be positive, not {brief(exact)}")
    return exact


def _form(name: str) -> str:
    return f"'{name} {' '.join(field.name.upper() for field in fields(_LAWS[name]))}'"
