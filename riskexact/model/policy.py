"""The rows of a portfolio."""

from typing import Any, Self

from flint import fmpq

from riskexact.arithmetic.scalars import Number, Scalar, integer, plain_text, to_fraction
from riskexact.model.frequency import Binomial, Frequency
from riskexact.model.notation import as_frequency, as_severity
from riskexact.model.severity import Severity


class Compound:
    """`count` independent risks, each with a random number of independent claims.

    `frequency` is "poisson 20", "binomial 100 0.8" or "nbinom 5 0.5" (scipy's parameters), the same as a
    tuple such as ("poisson", rate), or {claims: probability}. `amount` is a number, {amount: probability},
    or a named law such as "exponential 5". Probabilities and rates may be sympy expressions.
    """

    __slots__ = ("_count", "_frequency", "_severity")

    def __init__(self, frequency: Any, amount: Any, count: Number = 1) -> None:
        self._frequency = as_frequency(frequency)
        self._severity = as_severity(amount)
        self._count = integer(count, "the count", least=0)

    @classmethod
    def of_checked(cls, frequency: Frequency, severity: Severity, count: int) -> Self:
        """A row from parts that have been checked, for readers of large files. Not public."""
        row = object.__new__(cls)
        row._frequency, row._severity, row._count = frequency, severity, count
        return row

    @property
    def frequency(self) -> Frequency:
        return self._frequency

    @property
    def severity(self) -> Severity:
        return self._severity

    @property
    def count(self) -> int:
        return self._count

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Compound):
            return NotImplemented
        return (self._frequency, self._severity, self._count) == (other._frequency, other._severity, other._count)

    def __hash__(self) -> int:
        return hash((self._frequency, self._severity, self._count))

    def __repr__(self) -> str:
        return self._spelled(str(self._frequency))

    def _spelled(self, first: str) -> str:
        count = f", count={self._count}" if self._count != 1 else ""
        return f"{type(self).__name__}({first!r}, {str(self._severity)!r}{count})"


class Policy(Compound):
    """`count` independent policies, each of which claims once with probability q, from 0 to 1 inclusive.

    >>> Policy("3%", {1: "1/2", 3: "1/2"}, count=2)
    Policy('0.03', '1:0.5 3:0.5', count=2)
    """

    __slots__ = ()
    _frequency: Binomial

    def __init__(self, q: Number, amount: Any, count: Number = 1) -> None:
        # A reader of a large file passes one shared `Binomial` for each distinct q, checked once.
        super().__init__(q if type(q) is Binomial and q.trials == 1 else Binomial.of(1, q), amount, count)

    @property
    def q(self) -> Scalar:
        """The claim probability: a `Fraction`, or a sympy expression."""
        q = self._frequency.q
        return to_fraction(q) if isinstance(q, fmpq) else q

    def __repr__(self) -> str:
        return self._spelled(plain_text(self._frequency.q))
