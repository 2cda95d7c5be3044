"""Every error that riskexact raises on purpose."""


class RiskExactError(Exception):
    """The base of all riskexact errors."""


class InputError(RiskExactError, ValueError):
    """The input is malformed, or breaks a condition."""


class UndefinedError(InputError):
    """The quantity does not exist for this distribution, as a constant has no skewness."""


class LimitError(RiskExactError, ValueError):
    """The request is past a stated limit on size."""


class PrecisionError(RiskExactError, ArithmeticError):
    """The digits asked for could not be certified."""


class BeyondLengthError(InputError, IndexError):
    """A series was asked for a coefficient that it does not hold."""


class NotExactError(RiskExactError, ArithmeticError):
    """The value has no exact form of the kind asked for: it is not rational, or has no closed form."""
