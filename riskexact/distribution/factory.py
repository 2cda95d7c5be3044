"""From a generating function to the distribution that can compute it."""

from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.generating import GeneratingFunction
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.errors import InputError


def distribution_of(function: GeneratingFunction, origin: Origin, engine: str) -> Distribution:
    if not function.is_lattice:
        raise InputError("a continuous severity must first be put on a lattice")
    return Distribution(LatticeMeasure(function, engine), origin)
