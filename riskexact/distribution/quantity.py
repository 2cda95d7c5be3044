"""The four functions of a point that every engine and every measure provides."""

from enum import StrEnum


class Quantity(StrEnum):
    PMF = "pmf"
    """The mass at s."""
    CDF = "cdf"
    """The mass at s and below."""
    SF = "sf"
    """The mass above s."""
    STOP_LOSS = "stop_loss"
    """The sum of (x - s) f(x) over x > s."""
