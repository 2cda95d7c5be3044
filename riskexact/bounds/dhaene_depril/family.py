"""The bounds of Dhaene and De Pril (1994), from epsilon >= sum |t(x) - h(x)| and delta >= sum x |t(x) - h(x)|.

Each of the four theorems has the form |X - V| <= c X + extra, where X >= 0 is a true value, V its approximation
and c = e^epsilon - 1. Each computable corollary follows by X <= V + |X - V|.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

from flint import fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula, sign
from riskexact.arithmetic.rings import Ring
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.bounds.dhaene_depril.sharp_key_values import SharpKeyValues
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Statement, Uniform
from riskexact.bounds.subject import Subject
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.questions import omega1_from_omega2

_NAME = "dhaene-depril1994"


def l1_bound(epsilon: Element) -> Element:
    """c = e^epsilon - 1 >= sum |p(s) - f(s)|. Theorem 1, eq. 17; it bounds the cdf's error too, by eq. 26."""
    return generic.expm1(epsilon)


def set_bound(epsilon: Element, mass: Element) -> Element:
    """(c + |1 - F(1)|) / 2 >= the error on any set. Corollary 3, eq. 28."""
    return (l1_bound(epsilon) + abs(1 - mass)) / 2


def theorem_bound(epsilon: Element, delta: Element, true_value: Element) -> Element:
    """c X + delta e^epsilon. Eqs. 40 and 47; with X = E(S), eq. 43; with delta = 0, eqs. 26 and 33."""
    return l1_bound(epsilon) * true_value + delta * generic.exp(epsilon)


def corollary_bound(epsilon: Element, delta: Element, approximate_value: Element) -> Element:
    """(c V + delta e^epsilon) / (2 - e^epsilon), for epsilon < log 2. Eqs. 42 and 48; with delta = 0, 27 and 34."""
    return theorem_bound(epsilon, delta, approximate_value) / (2 - generic.exp(epsilon))


def crossover(epsilon: Element, delta: Element, true_mean: Element) -> Element:
    """t* = E(S) + delta / (1 - e^-epsilon): below it eq. 33 is the smaller bound, above it eq. 40. Eq. 44."""
    return true_mean - delta / generic.expm1(-epsilon)


@dataclass(frozen=True)
class Keys:
    """One choice of epsilon and delta."""

    suffix: str
    description: str
    epsilon: Formula
    delta: Formula


def keys_of(subject: Subject) -> Iterator[Keys | Omitted]:
    """Table 2's values for the three classical methods, and the sharp ones for any scheme of eq. 12."""
    has_sharp = SharpKeyValues.is_about(subject)
    if subject.truncation is None and not has_sharp:
        return
    if not subject.every_q_below_half:
        yield Omitted(_NAME, "it needs every q below 1/2")
        return
    if subject.truncation is not None:
        method, order = subject.truncation
        epsilon, delta = KEY_VALUES[method]
        yield Keys(
            "",
            "epsilon and delta of Table 2",
            cache(lambda ring: subject.sum_over_policies(ring, lambda q, _: epsilon(q, order))),
            cache(lambda ring: subject.sum_over_policies(ring, lambda q, mu: delta(q, mu, order))),
        )
    if has_sharp:
        sharp = SharpKeyValues(subject)
        if (obstacle := sharp.obstacle()) is not None:
            yield Omitted(f"{_NAME}-sharp", obstacle)
        else:
            yield Keys("-sharp", "epsilon and delta summed from t and h", sharp.epsilon, sharp.delta)


def statements(subject: Subject) -> Iterator[Statement]:
    for keys in keys_of(subject):
        if isinstance(keys, Omitted):
            yield keys
        else:
            yield from _uniform(subject, keys)
            yield from _pointwise(subject, keys)


def _labels(equation: int, keys: Keys) -> tuple[str, str]:
    return f"{_NAME}-{equation}{keys.suffix}", f"Dhaene and De Pril (1994), eq. {equation}, with {keys.description}"


def _uniform(subject: Subject, keys: Keys) -> Iterator[Uniform]:
    epsilon, delta = keys.epsilon, keys.delta
    formulas: list[tuple[int, ErrorMeasure, Formula]] = [
        (17, ErrorMeasure.L1, lambda ring: l1_bound(epsilon(ring))),
        (26, ErrorMeasure.KOLMOGOROV, lambda ring: l1_bound(epsilon(ring))),
        (28, ErrorMeasure.SET, lambda ring: set_bound(epsilon(ring), subject.measure.mass(ring))),
        (43, ErrorMeasure.STOP_LOSS, lambda ring: theorem_bound(epsilon(ring), delta(ring), subject.truth.mean(ring))),
    ]
    for equation, measure, formula in formulas:
        name, source = _labels(equation, keys)
        yield Uniform(name, measure, source, "every q < 1/2", formula)


@dataclass(frozen=True)
class _Reading:
    """A quantity as shift + X, where X lies in 0..cap, V approximates X, and `delta` is the theorem's or 0."""

    shift: Element
    value: Element
    cap: Element
    delta: Element


Reader = Callable[[Ring, fmpq, fmpq | None], _Reading]


def _pointwise(subject: Subject, keys: Keys) -> Iterator[Statement]:
    measure = subject.measure

    def premium(ring: Ring, t: fmpq) -> Element:
        return measure.values(ring, Quantity.STOP_LOSS, [t])[0]

    def cdf(ring: Ring, s: fmpq, _: fmpq | None) -> _Reading:
        return _Reading(0, measure.values(ring, Quantity.CDF, [s])[0], 1, 0)

    def omega1(ring: Ring, t: fmpq, _: fmpq | None) -> _Reading:
        if t <= 0:
            return _Reading(subject.truth.mean(ring) - ring(t), ring(0), 0, 0)
        mean = subject.truth.mean(ring)
        value = omega1_from_omega2(premium(ring, t), ring(t), measure.mass(ring), measure.mean(ring), mean)
        return _Reading(mean - ring(t), value + ring(t) - mean, ring(t), 0)

    def omega2(ring: Ring, t: fmpq, _: fmpq | None) -> _Reading:
        return _Reading(0, premium(ring, t), subject.truth.mean(ring) - ring(min(t, fmpq(0))), keys.delta(ring))

    def layer(ring: Ring, t: fmpq, width: fmpq | None) -> _Reading:
        assert width is not None
        return _Reading(0, premium(ring, t) - premium(ring, t + width), ring(width), keys.delta(ring))

    is_small = subject.is_symbolic or sign(lambda ring: l1_bound(keys.epsilon(ring)) - 1) < 0
    pairs: list[tuple[int, int, Literal["cdf", "stop_loss", "layer"], Reader]] = [
        (26, 27, "cdf", cdf),
        (33, 34, "stop_loss", omega1),
        (40, 42, "stop_loss", omega2),
        (47, 48, "layer", layer),
    ]
    for theorem, corollary, quantity, read in pairs:
        name, source = _labels(theorem, keys)
        conditions = "every q < 1/2 and epsilon < log 2"
        solved = partial(_solved_theorem, keys.epsilon, read, is_small)
        yield Pointwise(name, quantity, source, conditions if subject.is_symbolic else "every q < 1/2", solved)
        name, source = _labels(corollary, keys)
        if is_small:
            yield Pointwise(name, quantity, source, conditions, partial(_corollary, keys.epsilon, read))
        else:
            yield Omitted(name, "it needs epsilon below log 2")


def _solved_theorem(
    epsilon: Formula, read: Reader, is_small: bool, ring: Ring, amount: fmpq, width: fmpq | None
) -> tuple[Element, Element]:
    """The X that satisfy |X - V| <= c X + extra. For c >= 1 that sets no upper end, and X <= cap supplies one."""
    at, eps = read(ring, amount, width), epsilon(ring)
    low = (at.value - theorem_bound(eps, at.delta, 0)) / generic.exp(eps)
    above = corollary_bound(eps, at.delta, at.value) if is_small else theorem_bound(eps, at.delta, at.cap)
    return at.shift + low, at.shift + at.value + above


def _corollary(epsilon: Formula, read: Reader, ring: Ring, amount: fmpq, width: fmpq | None) -> tuple[Element, Element]:
    at = read(ring, amount, width)
    radius = corollary_bound(epsilon(ring), at.delta, at.value)
    return at.shift + at.value - radius, at.shift + at.value + radius
