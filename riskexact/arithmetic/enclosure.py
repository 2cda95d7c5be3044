"""An interval with exact ends, which unlike a ball pickles, compares and needs no ambient precision."""

from dataclasses import dataclass
from typing import Self

from flint import arb, ctx, fmpq, fmpz

from riskexact import limits
from riskexact.arithmetic.context import flint_settings
from riskexact.arithmetic.rounding import Rounded, Rounding, power_of_ten, round_to_digits, round_to_place


@dataclass(frozen=True, slots=True)
class Enclosure:
    """The interval from low * 10^shift to high * 10^shift. The shift keeps 1e-100000000 small in memory."""

    low: fmpq
    high: fmpq
    shift: int = 0

    @classmethod
    def of_ball(cls, ball: arb) -> Self:
        """Enclose a finite ball, widening it by a negligible part of the ambient precision."""
        if ball.is_zero():
            return cls(fmpq(0), fmpq(0))
        mantissa, exponent = ball.abs_upper().man_exp()
        size = int(exponent) + mantissa.bit_length()
        with flint_settings(bits=ctx.prec + 16 + abs(size).bit_length()):
            shift = 0
            if abs(size) > 256:
                shift = int((size * arb(2).log() / arb.const_log10()).mid().floor().fmpz())
                ball = ball * arb(10) ** -shift
            return cls(ball.lower().fmpq(), ball.upper().fmpq(), shift)

    @property
    def ends(self) -> tuple[fmpq, fmpq]:
        return shifted(self.low, self.shift), shifted(self.high, self.shift)

    def to_digits(self, digits: int, rounding: Rounding) -> Rounded | None:
        """What every number inside rounds to, or None if they do not all agree."""
        low = round_to_digits(self.low, digits, rounding)
        if self.high != self.low and round_to_digits(self.high, digits, rounding) != low:
            return None
        return Rounded(low.mantissa, low.exponent + self.shift)

    def to_place(self, place: int, rounding: Rounding) -> Rounded | None:
        """Like `to_digits`, for rounding to a multiple of 10^place."""
        # At any place far above the number the mantissa is the same, so a nearer one saves a huge power.
        far_above = max(self.low.p.bit_length(), self.high.p.bit_length()) + 2
        near = min(place - self.shift, far_above)
        low, high = (round_to_place(end, near, rounding) for end in (self.low, self.high))
        return Rounded(low.mantissa, place) if low == high else None


def shifted(value: fmpq | fmpz, shift: int) -> fmpq:
    """value * 10^shift."""
    limits.require_memory(4 * abs(shift), "this number as a fraction", "use its text, or mpmath.mpf")
    return fmpq(value) * power_of_ten(shift) if shift >= 0 else fmpq(value) / power_of_ten(-shift)
