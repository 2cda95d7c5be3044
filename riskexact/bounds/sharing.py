"""Work that all the approximations of one portfolio share."""

from collections.abc import Callable
from typing import TypeVar

from riskexact.bounds.subject import Subject
from riskexact.model.grouping import Grouping
from riskexact.model.portfolio import Portfolio

Shared = TypeVar("Shared")


def per_portfolio(build: Callable[[Grouping], Shared]) -> Callable[[Subject], Shared]:
    """Keep what was built for the latest portfolio, known by identity: hashing a large one is slow."""
    latest: tuple[Portfolio, Shared] | None = None

    def shared(subject: Subject) -> Shared:
        nonlocal latest
        kept = latest
        if kept is None or kept[0] is not subject.origin.portfolio:
            kept = latest = subject.origin.portfolio, build(subject.grouping)
        return kept[1]

    return shared
