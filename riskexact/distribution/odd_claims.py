"""The choice of a few risks whose amounts alone keep a large book off a far coarser lattice.

Left in, they would give the Fourier engine a peak to sample for each step of the coarse lattice.
"""

import math
from collections.abc import Sequence

from flint import fmpq

from riskexact.distribution.generating import GeneratingFunction, Trials
from riskexact.model.severity import FiniteSeverity, common_step

_LEAST_RISKS = 1000
_LEAST_STRIDE = 32
_MOST_ATOMS = 4096


def odd_places(parts: Sequence[GeneratingFunction], step: fmpq) -> set[int]:
    """The places of those parts, or none. Their total takes no more values than the others' stride has steps."""
    if not any(isinstance(part, Trials) for part in parts) or sum(part.size for part in parts) < _LEAST_RISKS:
        return set()
    places, stride, atoms = set(), 0, 1
    for place, part in sorted(enumerate(parts), key=lambda pair: -pair[1].size):
        common = math.gcd(stride, int(common_step(leaf.lattice_severity.step for leaf in part.leaves()) / step))
        if not 0 < common < _LEAST_STRIDE:
            stride = common
            continue
        if not isinstance(part, Trials) or not isinstance(part.severity, FiniteSeverity) or part.size > _MOST_ATOMS:
            return set()
        places.add(place)
        if (atoms := atoms * math.comb(part.size + len(part.severity.pairs), part.size)) > _MOST_ATOMS:
            return set()
    return places if atoms <= stride else set()
