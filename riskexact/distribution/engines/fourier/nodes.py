"""Which nodes matter, and a bound at all the others. See docs/fourier.md, "Skipped nodes"."""

from dataclasses import dataclass

from flint import arb

from riskexact.arithmetic.rings import Balls
from riskexact.distribution.engines.engine import too_fine
from riskexact.distribution.engines.fourier.transform import Roots, transform, transform_cost
from riskexact.distribution.envelope import Atoms, sag

MOST_NODES = 1 << 21
_MOST_SECONDS_PER_HALVING = 30


@dataclass(frozen=True)
class Nodes:
    live: list[int]
    """The j from 0 to size/2, ascending, at which the function is to be sampled."""
    decay: arb | None
    """At most sum weight(x) (1 - cos(2 pi x j / size)) at every other j. None if there is no other."""


def live_nodes(weights: Atoms, size: int, threshold: float) -> Nodes:
    """Halve the arcs of the upper half circle until the decay on each is shown to pass `threshold`, or may not."""
    weights = _without_light_top(weights)
    live: set[int] = set()

    def keep(arc: int, cells: int) -> None:
        first, last = -(-arc * size // cells), (arc + 1) * size // cells
        if len(live) + last - first > MOST_NODES:
            raise too_fine()
        live.update(range(first, last + 1))

    with Balls(64 + 2 * size.bit_length()).active():
        total = sum(weights.values(), arb(0))
        curvature = sum((weight * x * x for x, weight in weights.items()), arb(0))
        # Arc k is from angle k to angle k + 1, in units of 2 pi / cells.
        cells, arcs, at = 2, [0], dict[int, arb]()
        if not total > threshold:
            # That is the mean decay, so half the nodes or so would be live.
            keep(arcs.pop(), cells)
        while arcs:
            angles = sorted({k for arc in arcs for k in (arc, arc + 1)} - at.keys())
            if transform_cost(len(weights), max(weights), cells, len(angles)) > _MOST_SECONDS_PER_HALVING:
                raise too_fine()
            at |= {k: total - z.real for k, z in zip(angles, transform(weights, Roots(cells), angles), strict=True)}
            slack, halves = sag(curvature, cells), list[int]()
            is_last = slack < 1 or cells >= size
            for arc in arcs:
                if at[arc].min(at[arc + 1]) - slack > threshold:
                    continue
                if is_last or at[arc].max(at[arc + 1]) + slack < threshold:
                    keep(arc, cells)
                else:
                    halves += (2 * arc, 2 * arc + 1)
            if len(halves) > MOST_NODES:
                raise too_fine()
            cells, arcs, at = 2 * cells, halves, {2 * k: value for k, value in at.items()}
    return Nodes(sorted(live), None if len(live) > size // 2 else arb(threshold))


def _without_light_top(weights: Atoms) -> Atoms:
    """A few large amounts add little decay and much curvature. Any weight may be left out."""
    amounts, dropped = sorted(weights), arb(0)
    while amounts and (dropped := dropped + weights[amounts[-1]]) < 1:
        amounts.pop()
    return {x: weights[x] for x in amounts}
