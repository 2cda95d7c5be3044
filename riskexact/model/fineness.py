"""Whether a portfolio's amounts call for rounding, and to what unit. Nothing here changes a portfolio."""

from flint import arb, fmpq

from riskexact.arithmetic.rings import Balls
from riskexact.arithmetic.scalars import brief
from riskexact.model.laws import Exponential, Law, Limited, Lognormal, Pareto
from riskexact.model.portfolio import Portfolio
from riskexact.model.rounded_law import RoundedLaw
from riskexact.model.severity import LatticeSeverity, Severity, common_step

_STEERING = Balls(64)
# With claims of this many steps, the lattice of even a small book has millions of points.
_STEPS_IN_A_FINE_CLAIM = 20_000
# A suggested unit leaves an average claim 30 to 300 steps, unless the largest would then have too many.
_STEPS_IN_AVERAGE_CLAIM = 300
_STEPS_IN_LARGEST_CLAIM = 5_000


def vanishing(book: Portfolio, rounded: Portfolio) -> int:
    """How many risks could claim before the rounding, and no longer can."""
    pairs = zip(book, rounded, strict=True)
    return sum(row.count for row, after in pairs if _is_nothing(after.severity) and not _is_nothing(row.severity))


def _is_nothing(severity: Severity) -> bool:
    return isinstance(severity, LatticeSeverity) and severity.largest == 0


def needs_unit(book: Portfolio) -> bool:
    """Whether some claims are continuous, other than in a book of exponential claims alone."""
    return not has_lattice(book) and not all(isinstance(severity, Exponential) for severity in _severities(book))


def has_heavy_tail(book: Portfolio) -> bool:
    """Whether some rounded law has a tail so long that the total's far quantiles are out of reach."""
    laws = (x.law for x in _severities(book) if isinstance(x, RoundedLaw) and x.limit is None)
    return any(isinstance(law, Lognormal | Pareto) for law in laws)


def has_lattice(book: Portfolio) -> bool:
    return all(isinstance(row.severity, LatticeSeverity) for row in book if row.count)


def fine_lattice(book: Portfolio) -> str | None:
    """Words for a lattice so fine that it is likely to be out of reach; None for any other book."""
    severities = _severities(book)
    step = common_step(x.step for x in severities if isinstance(x, LatticeSeverity))
    if not step or not has_lattice(book):
        return None
    with _STEERING.active():
        is_fine = any(_size(severity) > _STEPS_IN_A_FINE_CLAIM * step for severity in severities)
    return f"the amounts make a very fine lattice, of step {brief(step)}" if is_fine else None


def suggested_unit(book: Portfolio) -> fmpq:
    """A power of ten, for a book with some positive amount."""
    with _STEERING.active():
        sizes = [_size(severity) for severity in _severities(book)]
        average = _STEERING.sum(sizes) / len(sizes)
        least = (average / _STEPS_IN_AVERAGE_CLAIM).max(max(sizes) / _STEPS_IN_LARGEST_CLAIM)
        return fmpq(10) ** int((least.log() / arb.const_log10()).mid().ceil().fmpz())


def _severities(book: Portfolio) -> list[Severity]:
    return list(dict.fromkeys(row.severity for row in book if row.count))


def _size(severity: Severity) -> arb:
    if isinstance(severity, Law):
        return arb(severity.typical(_STEERING))
    if isinstance(severity, Limited | RoundedLaw):
        return _size(severity.law) if severity.limit is None else _size(severity.law).min(arb(severity.limit))
    assert isinstance(severity, LatticeSeverity)
    return arb(severity.largest or severity.step)
