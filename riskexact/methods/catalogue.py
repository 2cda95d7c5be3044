"""The methods by the names that the command line uses."""

from collections.abc import Callable
from dataclasses import dataclass

from riskexact.distribution.distribution import Distribution
from riskexact.errors import InputError
from riskexact.methods.classical import de_pril, hipp, kornya
from riskexact.methods.exact import exact
from riskexact.model.portfolio import Portfolio


@dataclass(frozen=True)
class Method:
    function: Callable[..., Distribution]
    lowest_order: int | None
    """Also the default. None if the method has no order."""
    highest_order: int | None = None


METHODS = {
    "exact": Method(exact, None),
    "de-pril": Method(de_pril, 1),
    "kornya": Method(kornya, 1),
    "hipp": Method(hipp, 1),
}


def distribution_by_name(book: Portfolio, name: str, order: int | None = None, engine: str = "auto") -> Distribution:
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}: choose from {', '.join(METHODS)}")
    method = METHODS[name]
    if method.lowest_order is None:
        if order is not None:
            raise InputError(f"the {name} method has no order: name an approximation, such as hipp, or leave it out")
        return method.function(book, engine=engine)
    return method.function(book, order=method.lowest_order if order is None else order, engine=engine)
