"""The closed form of a book of policies with exponential claims, by partial fractions of its Laplace transform."""

from collections.abc import Sequence

from flint import arb, arb_poly, fmpq

from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.continuous.chernoff import reach
from riskexact.distribution.continuous.erlang_sum import ErlangDensity, ErlangSum
from riskexact.distribution.continuous.sketch import Sketch, accuracy, sketch_density
from riskexact.distribution.generating import GeneratingFunction, Product, Trials, raised
from riskexact.model.laws import Exponential
from riskexact.series.power_series import PowerSeries

_MOST_POLICIES = 3000
_MOST_CANCELLED_BITS = 128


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


def sketch_of_parts(groups: Sequence[Trials], ring: Balls) -> Sketch | None:
    """A sketch of the density, each mean on its own scale; None if the parts cancel too much for that to pay."""
    with (finer := Balls(ring.bits + _MOST_CANCELLED_BITS)).active():
        parts = principal_parts(finer, groups)
        size = finer.sum(abs(weight) for part in parts for weight in part.weights)
        if not size < 2**_MOST_CANCELLED_BITS:
            return None
        total = Sketch({}, [], arb(0), arb(0))
        for part in parts:
            total -= _negated_sketch(part, ring, finer)
        return total


def _negated_sketch(part: ErlangSum, ring: Balls, finer: Balls) -> Sketch:
    sizes = arb_poly([abs(weight) for weight in part.weights])

    def majorant(rate: arb) -> arb:
        return arb(sizes(1 / (1 - rate * part.scale))) if rate * part.scale < 1 else arb.pos_inf()

    rest = reach(majorant, accuracy(ring), arb(part.scale))
    density = ErlangDensity([-weight for weight in part.weights], part.scale, finer.bits)
    inside = sketch_density(density, fmpq(0), max(rest.point, part.scale), ring)
    return Sketch({}, inside.pieces, inside.mass_error + rest.mass, inside.moment_error + rest.moment)
