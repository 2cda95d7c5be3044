"""A sketch cut into cells, in each of which it has no atom and its density keeps one sign."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_poly, fmpq

from riskexact.distribution.continuous.roots import sign_cuts
from riskexact.distribution.continuous.sketch import Piece, Sketch
from riskexact.progress import track

_ZERO = fmpq(0)


@dataclass(frozen=True)
class Cell:
    """The amounts from `low` to `high`. At `high` its functions give their limits from the left."""

    low: fmpq
    high: fmpq
    piece: Piece
    density_sf: arb_poly
    density_premium: arb_poly
    atoms_mass: arb
    atoms_moment: arb
    """Of the atoms at `high` and above, like `atoms_mass`."""

    def sf(self, x: fmpq) -> arb:
        return arb(self.density_sf(arb(self.piece.local(x))) + self.atoms_mass)

    def premium(self, x: fmpq) -> arb:
        return arb(self.density_premium(arb(self.piece.local(x))) + self.atoms_moment - self.atoms_mass * x)

    @cached_property
    def sfs(self) -> tuple[arb, arb]:
        return self.sf(self.low), self.sf(self.high)

    @cached_property
    def premiums(self) -> tuple[arb, arb]:
        return self.premium(self.low), self.premium(self.high)

    def zoomed_sf(self) -> Piece:
        """The sf as a polynomial on this cell alone."""
        return Piece(self.low, self.high, self.density_sf(self.piece.chart(self.low, self.high)) + self.atoms_mass)


class Cells:
    """The cells ascend, cover the sketch, and have 0 as an edge.

    A density keeps its sign only to within a tolerance. Changing it by that much would make it keep the sign
    exactly, so the errors count that change twice: once to that density, and once back to the polynomials.
    """

    def __init__(self, sketch: Sketch, bits: int) -> None:
        self.atoms = sketch.atoms
        # Signs need not be known far more finely than the sketch is.
        self.tolerance = (arb(2) ** -bits).max(sketch.mass_error / (64 * len(sketch.pieces) + 64)).upper()
        self.mass_error, self.moment_error = sketch.mass_error, sketch.moment_error
        places = sorted(sketch.atoms)
        edges = sorted({_ZERO, *places[:1], *places[-1:], *sketch.edges()})
        edges.append(edges[-1] + (edges[-1] - edges[0] or 1))
        pieces = [Piece(*ends, p) for ends, p in zip(pairwise(edges), sketch.between(edges), strict=True)]
        cells = []
        sf = premium = atoms_mass = atoms_moment = arb(0)
        for piece in track(pieces[::-1], "Finding where a density changes sign"):
            sf_here = _from_the_right(piece.p) + sf
            premium_here = _from_the_right(sf_here) * arb((piece.high - piece.low) / 2) + premium
            inside = places[bisect_right(places, piece.low) : bisect_left(places, piece.high)]
            for high, low in pairwise(sorted({piece.low, piece.high, *inside, *self._cuts(piece)}, reverse=True)):
                if (atom := sketch.atoms.get(high)) is not None:
                    atoms_mass, atoms_moment = atoms_mass + atom, atoms_moment + atom * high
                cells.append(Cell(low, high, piece, sf_here, premium_here, atoms_mass, atoms_moment))
            sf, premium = sf_here(arb(-1)), premium_here(arb(-1))
        self.cells = cells[::-1]
        self.mass = sf + atoms_mass + sketch.atoms.get(edges[0], 0)

    def _cuts(self, piece: Piece) -> list[fmpq]:
        if piece.p.length() == 0:
            return []
        cuts, slack = sign_cuts(piece.p, self.tolerance)
        self.mass_error += 4 * slack
        self.moment_error += 4 * slack * piece.farthest
        return [piece.amount(t) for t in cuts]


def _from_the_right(p: arb_poly) -> arb_poly:
    """The integral of p from t to 1."""
    integral = p.integral()
    return arb_poly([integral(arb(1))]) - integral
