"""The methods by the names that the command line uses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from riskexact import limits
from riskexact.distribution.distribution import Distribution
from riskexact.errors import InputError
from riskexact.methods.classical import de_pril, hipp, kornya
from riskexact.methods.collective import binomial, negative_binomial, poisson
from riskexact.methods.corrections import FACTORS as FACTORS
from riskexact.methods.corrections import HIGHEST_CORRECTION
from riskexact.methods.exact import exact
from riskexact.methods.normal import normal
from riskexact.model.portfolio import Portfolio

_TRUNCATION_ORDERS = range(1, limits.ORDER + 1)
_CORRECTION_ORDERS = range(HIGHEST_CORRECTION + 1)


@dataclass(frozen=True)
class Method:
    function: Callable[..., Distribution]
    orders: range
    """The first is the default. The exact method has none."""

    @property
    def is_corrected(self) -> bool:
        """Whether its orders are the corrections of Pitts (2004)."""
        return self.orders == _CORRECTION_ORDERS


METHODS = {
    "exact": Method(exact, range(0)),
    "de-pril": Method(de_pril, _TRUNCATION_ORDERS),
    "kornya": Method(kornya, _TRUNCATION_ORDERS),
    "hipp": Method(hipp, _TRUNCATION_ORDERS),
    "poisson": Method(poisson, _CORRECTION_ORDERS),
    "poisson-odds": Method(partial(poisson, rates="q/p"), _CORRECTION_ORDERS),
    "poisson-log": Method(partial(poisson, rates="-log p"), _CORRECTION_ORDERS),
    "binomial": Method(binomial, _CORRECTION_ORDERS),
    "negative-binomial": Method(negative_binomial, _CORRECTION_ORDERS),
    "normal": Method(normal, _CORRECTION_ORDERS),
}


def checked_method(name: str) -> str:
    """The catalogue's spelling of a name."""
    spelled = str(name).strip().lower().replace("_", "-")
    if spelled not in METHODS:
        raise InputError(f"there is no method {name!r}: choose from {', '.join(METHODS)}")
    return spelled


def distribution_by_name(
    book: Portfolio, name: str, order: int | None = None, engine: str = "auto", factors: str | None = None
) -> Distribution:
    method = METHODS[name := checked_method(name)]
    options: dict[str, object] = {"engine": engine}
    if method.orders:
        options["order"] = method.orders[0] if order is None else order
    elif order is not None:
        raise InputError(f"the {name} method has no order: name an approximation, such as hipp, or leave it out")
    if factors is not None:
        if not method.is_corrected:
            raise InputError(f"the {name} method has no factors to choose: they belong to Pitts's corrections")
        options["factors"] = factors
    return method.function(book, **options)
