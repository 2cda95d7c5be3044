"""Limits on size. FLINT aborts the process when memory runs out, so sizes are checked before it is called."""

from riskexact.errors import LimitError

DIGITS = 100_000
ORDER = 1_000
CUMULANT_ORDER = 1_000
TABLE_ROWS = 10_000_000
INPUT_EXPONENT = 100_000
SERIES_LENGTH = 20_000_000
SYMBOLIC_LENGTH = 5_000
PRECISION_BITS = 1 << 21
# One product of polynomials needs about ten times the size of its result.
SERIES_BITS = 1 << 30


def require_at_most(size: float, limit: int, what: str, advice: str) -> None:
    """Refuse a request whose `size` is above `limit`, and say what to do instead."""
    if size > limit:
        raise LimitError(f"{what} is past the limit of {limit:,}: {advice}")


def require_memory(bits: float, what: str, advice: str) -> None:
    """Refuse to build a result of about `bits` bits that memory may not hold."""
    if bits > SERIES_BITS:
        needed = f"about {int(bits) >> 23:,} MB" if bits < 1e18 else "more than any memory holds"
        raise LimitError(f"{what} would take {needed}, past the limit of {SERIES_BITS >> 23} MB: {advice}")
