"""A distribution pickles as the public call that made it. What it has computed since is left behind."""

from collections.abc import Callable
from copy import copy
from functools import partial, wraps
from typing import Any, ParamSpec

from riskexact.distribution.distribution import Distribution

Arguments = ParamSpec("Arguments")


def with_recipe(make: Callable[Arguments, Distribution]) -> Callable[Arguments, Distribution]:
    @wraps(make)
    def recording(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Distribution:
        distribution = make(*arguments, **keywords)
        kept = {name: _snapshot(value) for name, value in keywords.items()}
        distribution._recipe = partial(recording, *map(_snapshot, arguments), **kept)
        return distribution

    return recording


def _snapshot(argument: Any) -> Any:
    """The caller may go on to change a list, a dict or an array."""
    return copy(argument) if hasattr(argument, "__setitem__") else argument
