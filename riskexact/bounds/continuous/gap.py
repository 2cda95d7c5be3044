"""The norms of the difference between two sketches. Each ball holds the norm for the measures themselves."""

from functools import cached_property
from itertools import pairwise

from flint import arb

from riskexact.arithmetic.generic import maximum
from riskexact.distribution.continuous.cells import Cell, Cells
from riskexact.distribution.continuous.roots import sign_cuts
from riskexact.distribution.continuous.sketch import Sketch


class Gap(Cells):
    """A change of measure e moves `l1` and `kolmogorov` by at most the integral of 1 against |e|, and `weighted_l1`
    and `stop_loss` by at most that of |x|."""

    def __init__(self, a: Sketch, b: Sketch, bits: int) -> None:
        super().__init__(a - b, bits)

    @cached_property
    def l1(self) -> arb:
        atoms = sum((abs(mass) for mass in self.atoms.values()), arb(0))
        return sum((abs(cell.sfs[0] - cell.sfs[1]) for cell in self.cells), atoms) + _within(self.mass_error)

    @cached_property
    def weighted_l1(self) -> arb:
        """The first moment above x is premium(x) + x sf(x), and no cell has 0 inside."""
        total = sum((abs(mass * x) for x, mass in self.atoms.items()), arb(0))
        for cell in self.cells:
            total += abs(cell.premiums[0] - cell.premiums[1] + cell.sfs[0] * cell.low - cell.sfs[1] * cell.high)
        return total + _within(self.moment_error)

    @cached_property
    def kolmogorov(self) -> arb:
        """The cdf is monotone in each cell, so its extremes are at the ends."""
        largest: arb = maximum(abs(self.mass - sf) for cell in self.cells for sf in cell.sfs)
        return largest + _within(self.mass_error)

    @cached_property
    def stop_loss(self) -> arb:
        """Over retentions from 0 up. The premium's slope is -sf, so inside a cell it peaks only where that is 0."""
        cells = [cell for cell in self.cells if cell.low >= 0]
        largest: arb = maximum(abs(premium) for cell in cells for premium in cell.premiums)
        for cell in cells:
            steepest = maximum(map(abs, cell.sfs)) + self.mass_error
            if not maximum(map(abs, cell.premiums)) + steepest * (cell.high - cell.low) < largest:
                premiums, error = self._turns(cell)
                largest = largest.max(maximum(map(abs, premiums)) + _within(error))
        return largest + _within(self.moment_error)

    @cached_property
    def area(self) -> arb:
        """The integral of |cdf| over the real line, for two measures of equal mass.

        It is that of |cdf| below 0 and of |sf| above, which e moves by at most the integral of |x| against |e|.
        Below 0 the sketch's sf stands in for its cdf, from which it differs in size by at most its mass.
        """
        total = _within(self.moment_error + abs(self.mass * self.cells[0].low))
        for cell in self.cells:
            premiums, error = self._turns(cell)
            total += sum((abs(a - b) for a, b in pairwise(premiums)), _within(error))
        return total

    def _turns(self, cell: Cell) -> tuple[list[arb], arb]:
        """The premiums at points between which they are monotone, and the error from a sign kept only nearly."""
        if all(sf > self.mass_error for sf in cell.sfs) or all(sf < -self.mass_error for sf in cell.sfs):
            return list(cell.premiums), arb(0)
        zoomed = cell.zoomed_sf()
        cuts, slack = sign_cuts(zoomed.p, self.tolerance)
        inside = [cell.premium(zoomed.amount(t)) for t in cuts]
        return [cell.premiums[0], *inside, cell.premiums[1]], 2 * slack * (cell.high - cell.low)


def _within(error: arb) -> arb:
    return arb(0, error.upper())
