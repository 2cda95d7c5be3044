"""From a generating function to the distribution that can compute it."""

from riskexact.distribution.continuous.exponential import ExponentialMeasure, mass_of_no_claim
from riskexact.distribution.continuous.phases import ingredients
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.engines.selector import AUTOMATIC, checked_engine
from riskexact.distribution.generating import ExpOfPolynomial, GeneratingFunction, Leaf, PowerOfPolynomial, constant
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.distribution.measure import Measure
from riskexact.errors import InputError
from riskexact.model.laws import Exponential
from riskexact.model.severity import LatticeSeverity

_ADVICE = "round the amounts to a lattice with --unit, or with riskexact.discretize"


def distribution_of(function: GeneratingFunction, origin: Origin, engine: str) -> Distribution:
    return Distribution(measure_for(function, engine), origin)


def measure_for(function: GeneratingFunction, engine: str = AUTOMATIC) -> Measure:
    if function.is_lattice:
        return LatticeMeasure(function, engine)
    if not any(ingredients(leaf.severity) and _can_claim(leaf) for leaf in function.leaves()):
        atom = constant(lambda ring: mass_of_no_claim(function, ring), positive=function.is_nonnegative)
        return LatticeMeasure(atom, engine)
    laws = [law for leaf in function.leaves() for law in ingredients(leaf.severity)]
    for law in laws:
        if not isinstance(law, Exponential | LatticeSeverity):
            raise InputError(f"claims of '{law}' cannot be added up as they are, only exponential ones can: {_ADVICE}")
    if any(isinstance(law, LatticeSeverity) for law in laws):
        raise InputError(f"exponential claims cannot be added to amounts on a lattice: {_ADVICE}")
    if checked_engine(engine) != AUTOMATIC:
        raise InputError(f"the {engine} engine is for amounts on a lattice: leave the engine out, or {_ADVICE}")
    return ExponentialMeasure(function)


def _can_claim(leaf: Leaf) -> bool:
    return not isinstance(leaf, ExpOfPolynomial | PowerOfPolynomial) or leaf.polynomial.powers[-1] > 0
