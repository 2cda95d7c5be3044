"""An early end to the precision loop, for a value that is costly and has no exact form to settle a tie."""

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Balls, Ring
from riskexact.errors import PrecisionError

# Up to here a near miss is worth the time that it takes to tell it from a tie.
_CHEAP_BITS = 512


def giving_up_on_ties(formula: Formula, what: str) -> Formula:
    """The same formula. The loop asks for its exact value when it suspects a tie, and is then soon stopped."""
    last_bits, is_suspect = 0, False

    def limited(ring: Ring) -> Element:
        nonlocal last_bits, is_suspect
        if not isinstance(ring, Balls):
            is_suspect = True
            return formula(ring)
        # Any step but a doubling starts a new request.
        last_bits, is_suspect = ring.bits, is_suspect and ring.bits == 2 * last_bits
        if is_suspect and ring.bits > _CHEAP_BITS:
            raise PrecisionError(f"{what} cannot be told from a rounding tie, or from 0: try one more digit")
        return formula(ring)

    return limited
