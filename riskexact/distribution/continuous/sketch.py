"""A measure replaced by finitely many atoms and polynomial pieces, with a bound on all that this changes."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from flint import arb, arb_poly, fmpq

from riskexact import limits
from riskexact.arithmetic.rings import Balls
from riskexact.distribution.continuous.chernoff import ROUGH, power_of_two
from riskexact.distribution.continuous.roots import span

Panel = tuple[fmpq, fmpq]
"""A centre and a radius."""

_MOST_PIECES = 20_000
_DISC_RATIOS = (2, 3, 4, 6, 9, 14, 24, 48)


def accuracy(ring: Balls) -> int:
    """Each remainder is held to about 2^-accuracy. The other bits are left for cancellation."""
    return 2 * ring.bits // 3


@dataclass(frozen=True)
class Piece:
    """The mass p(t) dt at x = centre + radius t, for t in [-1, 1]."""

    low: fmpq
    high: fmpq
    p: arb_poly

    def local(self, x: fmpq) -> fmpq:
        return (2 * x - self.low - self.high) / (self.high - self.low)

    def amount(self, t: fmpq) -> fmpq:
        return (self.low + self.high + t * (self.high - self.low)) / 2

    def chart(self, low: fmpq, high: fmpq) -> arb_poly:
        """This piece's t, as a function of the t of a part of it."""
        start, end = self.local(low), self.local(high)
        return arb_poly([(start + end) / 2, (end - start) / 2])

    @property
    def farthest(self) -> fmpq:
        return max(abs(self.low), abs(self.high))


@dataclass(frozen=True)
class Sketch:
    """The pieces ascend and do not overlap. With e = measure - sketch, the errors bound the integrals of 1 and |x|
    against |e|."""

    atoms: Mapping[fmpq, arb]
    pieces: Sequence[Piece]
    mass_error: arb
    moment_error: arb

    def __sub__(self, other: "Sketch") -> "Sketch":
        atoms = dict(self.atoms)
        for x, mass in other.atoms.items():
            atoms[x] = atoms.get(x, 0) - mass
        edges = sorted({*self.edges(), *other.edges()})
        pairs = zip(pairwise(edges), self.between(edges), other.between(edges), strict=True)
        pieces = [Piece(low, high, p - q) for (low, high), p, q in pairs]
        return Sketch(atoms, pieces, self.mass_error + other.mass_error, self.moment_error + other.moment_error)

    def edges(self) -> list[fmpq]:
        return [x for piece in self.pieces for x in (piece.low, piece.high)]

    def between(self, edges: Sequence[fmpq]) -> list[arb_poly]:
        """The polynomial between each two neighbours of ascending edges, which include all of its own."""
        starts = [piece.low for piece in self.pieces]

        def part(low: fmpq, high: fmpq) -> arb_poly:
            index = bisect_right(starts, low) - 1
            if index < 0 or (piece := self.pieces[index]).high <= low:
                return arb_poly([])
            chart = piece.chart(low, high)
            return piece.p if (low, high) == (piece.low, piece.high) else piece.p(chart) * chart[1]

        return [part(low, high) for low, high in pairwise(edges)]


class EntireDensity(Protocol):
    def modulus(self, centre: fmpq, radius: fmpq) -> arb:
        """At least |f(z)| on a complex disc."""

    def taylor(self, panels: Sequence[Panel], terms: int) -> list[list[arb]]:
        """For each panel, the first coefficients of f(centre + radius t)."""


def sketch_density(density: EntireDensity, low: fmpq, high: fmpq, ring: Balls, size: arb | int = 1) -> Sketch:
    """A sketch of a density on the stretch from `low` to `high`, or a little further.

    By Cauchy's inequality, if |f| <= M on the disc of k times a panel's radius, the Taylor polynomial with n
    terms is within M k^-n / (1 - 1/k) of f on the panel. The coefficients' radii are counted as error too.
    The remainders are held small beside `size`.
    """
    terms = 24 + accuracy(ring) // 2
    panels, remainders = _panels(density, low, high, terms, size * arb(2) ** -accuracy(ring))
    pieces, mass_error, moment_error = [], arb(0), arb(0)
    for (centre, radius), remainder, series in zip(panels, remainders, density.taylor(panels, terms), strict=True):
        scaled = [c * radius for c in series]
        pieces.append(Piece(centre - radius, centre + radius, arb_poly([c.mid() for c in scaled])))
        error = remainder + 2 * abs(span(arb_poly([c.rad() for c in scaled]))).upper()
        mass_error += error
        moment_error += error * pieces[-1].farthest
    return Sketch({}, pieces, mass_error, moment_error)


def _panels(density: EntireDensity, low: fmpq, high: fmpq, terms: int, small: arb) -> tuple[list[Panel], list[arb]]:
    """Panels about as wide as a `small` remainder allows, each with the bound on the integral of its remainder."""

    def remainder(radius: fmpq) -> arb:
        bounds = (density.modulus(low + radius, k * radius) * arb(k) ** (1 - terms) / (k - 1) for k in _DISC_RATIOS)
        return (2 * radius * min((b.upper() for b in bounds if b.is_finite()), default=arb.pos_inf())).upper()

    panels, remainders = [], []
    with ROUGH.active():
        radius = power_of_two(arb(high - low))
        while low < high:
            while not (error := remainder(radius)) < small:
                radius /= 2
            panels.append((low + radius, radius))
            remainders.append(error)
            low, radius = low + 2 * radius, 2 * radius
            limits.require_at_most(
                len(panels), _MOST_PIECES, "the number of pieces of a density", "its scales are too far apart"
            )
    return panels, remainders
