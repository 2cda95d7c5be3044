"""The choice of engine for each request."""

from collections.abc import Sequence

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.engines.engine import Engine, Totals
from riskexact.distribution.engines.exact import ExactEngine
from riskexact.distribution.engines.series import SeriesEngine
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import Span
from riskexact.errors import InputError

# Of two engines that cost the same, the earlier is chosen.
ENGINES: tuple[type[Engine], ...] = (SeriesEngine, ExactEngine)
AUTOMATIC = "auto"
ENGINE_NAMES = (AUTOMATIC, *(engine.name for engine in ENGINES))


def checked_engine(name: str) -> str:
    if name not in ENGINE_NAMES:
        raise InputError(f"there is no engine {name!r}: choose from {', '.join(ENGINE_NAMES)}")
    return name


class Selector:
    """Exact values come from the exact engine, and balls from the cheapest engine or the one that is forced."""

    def __init__(self, function: GeneratingFunction, span: Span, totals: Totals, forced: str) -> None:
        self._engines = {engine.name: engine(function, span, totals) for engine in ENGINES}
        self._forced = forced

    def values(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> list[Element]:
        return self.choose(ring, quantity, points).values(ring, quantity, points)

    def choose(self, ring: Ring, quantity: Quantity, points: Sequence[int]) -> Engine:
        if not isinstance(ring, Balls):
            return self._engines[ExactEngine.name]
        if self._forced != AUTOMATIC:
            return self._engines[self._forced]
        return min(self._engines.values(), key=lambda engine: engine.cost(ring, quantity, points))
