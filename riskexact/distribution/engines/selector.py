"""The choice of engine for each request."""

import math
from collections.abc import Sequence

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.distribution.engines.engine import Engine, Totals, too_fine
from riskexact.distribution.engines.exact import ExactEngine
from riskexact.distribution.engines.fourier.engine import FourierEngine
from riskexact.distribution.engines.series import SeriesEngine
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.quantity import Quantity
from riskexact.distribution.support import Span
from riskexact.errors import InputError

# Of two engines that cost the same, the earlier is chosen.
ENGINES: tuple[type[Engine], ...] = (SeriesEngine, FourierEngine, ExactEngine)
AUTOMATIC = "auto"
ENGINE_NAMES = (AUTOMATIC, *(engine.name for engine in ENGINES))

# Work that is estimated at more than this is refused, unless an engine is forced.
_MOST_SECONDS = 1800


def checked_engine(name: str) -> str:
    if not isinstance(name, str) or name not in ENGINE_NAMES:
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
        chosen, least = None, math.inf
        for engine in self._engines.values():
            if engine.least_cost() < least and (cost := engine.cost(ring, quantity, points)) < least:
                chosen, least = engine, cost
        if chosen is None or least > _MOST_SECONDS:
            raise too_fine()
        return chosen
