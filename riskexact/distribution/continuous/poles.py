"""The closed form of a book of policies with exponential claims, by partial fractions of its Laplace transform."""

from collections.abc import Sequence

from riskexact.arithmetic.rings import Ring
from riskexact.distribution.continuous.erlang_sum import ErlangSum
from riskexact.distribution.generating import GeneratingFunction, Product, Trials, raised
from riskexact.model.laws import Exponential
from riskexact.series.power_series import PowerSeries

_MOST_POLICIES = 3000


def simple_factors(function: GeneratingFunction) -> list[Trials]:
    """The groups of a small enough book of policies, each with its own mean; for any other function, none."""
    parts = function.parts if isinstance(function, Product) else [function]
    groups = [part for part in parts if isinstance(part, Trials) and isinstance(part.severity, Exponential)]
    is_simple = len({group.severity for group in groups}) == len(parts)
    return groups if is_simple and sum(group.size for group in groups) <= _MOST_POLICIES else []


def principal_parts(ring: Ring, groups: Sequence[Trials]) -> list[ErlangSum]:
    """For each mean b, a sum of Erlang laws of that scale. Together with the atom they make the total.

    With w = 1 + b s, the Erlang law of n stages has the transform w^-n, the group's own policies have
    (q + p w) / w, and a claim of another mean c has 1 / (1 - c/b + w c/b). The weights may be huge and cancel.
    """
    parts = []
    for own in groups:
        assert isinstance(own.severity, Exponential)
        series = PowerSeries.of(ring, [ring(1)], own.size)
        for q, count in zip(own.group.qs, own.group.counts, strict=True):
            series *= raised(PowerSeries.of(ring, [ring(q), 1 - ring(q)], own.size), count)
        for other in groups:
            if other is not own:
                assert isinstance(other.severity, Exponential)
                ratio = other.severity.mean / own.severity.mean
                series *= other.at(ring, PowerSeries.of(ring, [ring(1 - ratio), ring(ratio)], own.size) ** -1)
        weights = [ring(0), *(series.element(k) for k in reversed(range(own.size)))]
        parts.append(ErlangSum(ring, weights, own.severity.mean))
    return parts
