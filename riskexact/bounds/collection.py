"""Every bound that applies to an approximation."""

import html
from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from riskexact.arithmetic.certified import Certified
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import DEFAULT_DIGITS, certify, checked_digits, sign
from riskexact.arithmetic.rings import Ring
from riskexact.arithmetic.scalars import Number
from riskexact.bounds.bound import Bound, Interval, obstacle, shown
from riskexact.bounds.dhaene_depril import family as dhaene_depril
from riskexact.bounds.dhaene_depril.sharp_key_values import SharpKeyValues
from riskexact.bounds.families import FAMILIES
from riskexact.bounds.statement import ErrorMeasure, Omitted, Pointwise, Uniform
from riskexact.bounds.subject import Subject
from riskexact.distribution.arguments import as_amount, as_width
from riskexact.distribution.distribution import Distribution
from riskexact.errors import InputError, UndefinedError

# kolmogorov <= set <= l1 and stop_loss <= weighted_l1, so a bound on the larger holds for the smaller.
_DOMINATED_BY = {
    ErrorMeasure.KOLMOGOROV: (ErrorMeasure.SET, ErrorMeasure.L1),
    ErrorMeasure.SET: (ErrorMeasure.L1,),
    ErrorMeasure.STOP_LOSS: (ErrorMeasure.WEIGHTED_L1,),
}


class Bounds:
    """The bounds whose conditions hold: a sequence of `Bound`, which can also be indexed by name."""

    def __init__(self, subject: Subject, digits: int) -> None:
        self._subject, self._digits = subject, checked_digits(digits)
        statements = [statement for family in FAMILIES for statement in family(subject)]
        uniform = [s for s in statements if isinstance(s, Uniform)]
        self._bounds = [Bound(s, self._digits) for which in ErrorMeasure for s in uniform if s.measure is which]
        self._pointwise = [s for s in statements if isinstance(s, Pointwise)]
        self._omitted = {s.name: s.reason for s in statements if isinstance(s, Omitted)}

    @property
    def omitted(self) -> dict[str, str]:
        """For each bound that is about this method but does not apply here, the reason."""
        return dict(self._omitted)

    def __len__(self) -> int:
        return len(self._bounds)

    def __iter__(self) -> Iterator[Bound]:
        return iter(self._bounds)

    def __contains__(self, key: object) -> bool:
        return any(key is bound or key == bound.name for bound in self._bounds)

    def __getitem__(self, key: int | str) -> Bound:
        if not isinstance(key, str):
            return self._bounds[key]
        for bound in self._bounds:
            if bound.name == key:
                return bound
        reason = next((why for name, why in self._omitted.items() if key.startswith(name)), None)
        names = ", ".join(bound.name for bound in self._bounds) or "none"
        raise InputError(
            f"{key} does not apply: {reason}" if reason else f"no bound is named {key!r}: there are {names}"
        )

    def best(self, measure: str = "kolmogorov") -> Bound | None:
        """The least bound on a measure, counting those on a larger measure; None if there is none."""
        which = checked_measure(measure)
        candidates = [bound for bound in self._bounds if bound.measure in (which, *_DOMINATED_BY.get(which, ()))]
        in_reach = (bound for bound in candidates if obstacle(bound) is None)
        return min(in_reach, key=lambda bound: (bound.value, bound.measure != which), default=None)

    def cdf(self, s: Number) -> list[Interval]:
        """Intervals, one for each pointwise bound, that hold the true cdf at s."""
        return self._intervals("cdf", as_amount(s), None)

    def stop_loss(self, t: Number) -> list[Interval]:
        """Intervals that hold the true stop-loss premium for the retention t."""
        return self._intervals("stop_loss", as_amount(t), None)

    def layer(self, t: Number, width: Number) -> list[Interval]:
        """Intervals that hold the true premium of the layer from t to t + width."""
        return self._intervals("layer", as_amount(t), as_width(width))

    def epsilon(self, *, sharp: bool = False) -> Certified:
        """Table 2's epsilon or, if `sharp`, sum |t(x) - h(x)|. Dhaene and De Pril (1994), eq. 16."""
        return certify(self._keys(sharp).epsilon, self._digits)

    def delta(self, *, sharp: bool = False) -> Certified:
        """Table 2's delta or, if `sharp`, sum x |t(x) - h(x)|. Dhaene and De Pril (1994), eq. 39."""
        return certify(self._keys(sharp).delta, self._digits)

    def crossover(self, *, sharp: bool = False) -> Certified:
        """The retention t* below which Omega 1 has a smaller bound than Omega 2. Dhaene and De Pril (1994), eq. 44."""
        keys = self._keys(sharp)
        if sign(keys.epsilon) == 0:
            raise UndefinedError("there is no crossover, as the approximation is exact")

        def formula(ring: Ring) -> Element:
            return dhaene_depril.crossover(keys.epsilon(ring), keys.delta(ring), self._subject.truth.mean(ring))

        return certify(formula, self._digits)

    def _keys(self, sharp: bool) -> dhaene_depril.Keys:
        reason = "Table 2 covers the methods of De Pril, Kornya and Hipp, and the sharp values any scheme of eq. 12"
        for keys in dhaene_depril.keys_of(self._subject):
            if isinstance(keys, Omitted):
                reason = keys.reason
            elif not keys.suffix and not sharp:
                return keys
            elif keys.suffix and sharp:
                # A bound may rest on upper estimates of these sums, but their own digits may not.
                strict = SharpKeyValues(self._subject, strict=True)
                return replace(keys, epsilon=strict.epsilon, delta=strict.delta)
        raise UndefinedError(f"there is no such epsilon or delta here: {reason}")

    def _intervals(self, quantity: str, amount: fmpq, width: fmpq | None) -> list[Interval]:
        intervals = [Interval(s, amount, width, self._digits) for s in self._pointwise if s.quantity == quantity]
        return [interval for interval in intervals if self._subject.is_symbolic or _holds_here(interval)]

    def _rows(self) -> list[tuple[str, str, str]]:
        rows = [(bound.name, bound.measure, shown(bound)) for bound in self._bounds]
        return rows + [(name, "left out", reason) for name, reason in self._omitted.items()]

    def __repr__(self) -> str:
        rows = self._rows()
        width = max((len(name) for name, _, _ in rows), default=0)
        return "\n".join(f"{name:{width}}  {measure:11}  {value}" for name, measure, value in rows) or "no bounds"

    def _repr_html_(self) -> str:
        cells = ("".join(f"<td>{html.escape(text)}</td>" for text in row) for row in self._rows())
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def _holds_here(interval: Interval) -> bool:
    try:
        return interval.lower is not None
    except UndefinedError:
        return False
    except InputError:
        # A symbol outside the policies, as in a Poisson row or a factor: the ends have only their exact form.
        return True


def checked_measure(measure: str) -> ErrorMeasure:
    try:
        return ErrorMeasure(measure)
    except ValueError:
        raise InputError(f"there is no measure {measure!r}: choose from {', '.join(ErrorMeasure)}") from None


def bounds(approximation: Distribution, digits: int = DEFAULT_DIGITS) -> Bounds:
    """Every error bound whose conditions hold for an approximation. None of them needs the true distribution."""
    if not isinstance(approximation, Distribution):
        raise InputError(f"bounds are for an approximation, such as hipp(book), not {type(approximation).__name__}")
    return Bounds(Subject(approximation), digits)
