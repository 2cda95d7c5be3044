"""The table of a distribution's moments and risk measures."""

from collections.abc import Callable
from functools import partial
from typing import Any

from riskexact.arithmetic.precision import DEFAULT_DIGITS
from riskexact.distribution.arguments import as_inner_level, listed
from riskexact.distribution.distribution import Distribution
from riskexact.errors import UndefinedError
from riskexact.io.cells import Cell
from riskexact.io.table import Table

DEFAULT_LEVELS = ("0.99", "0.995")


def summary(distribution: Distribution, levels: Any = DEFAULT_LEVELS, digits: int = DEFAULT_DIGITS) -> Table:
    """The mean, variance and skewness, and at each level the value at risk, TVaR and CTE.

    A quantity that does not exist, such as the skewness of a constant, is an empty cell and a note.
    """
    notes: list[str] = []

    def cell(question: Callable[..., Any]) -> Cell:
        try:
            return question(digits=digits)
        except UndefinedError as error:
            notes.append(str(error))
            return None

    checked = [as_inner_level(level) for level in listed(levels)]
    moments = {"mean": distribution.mean, "variance": distribution.variance, "skewness": distribution.skewness}
    measures = {"value_at_risk": distribution.ppf, "tvar": distribution.tvar, "cte": distribution.cte}
    rows: list[tuple[Cell, ...]] = [(name, None, cell(question)) for name, question in moments.items()]
    rows += [(name, level, cell(partial(question, level))) for level in checked for name, question in measures.items()]
    return Table(["quantity", "level", "value"], rows, list(dict.fromkeys(notes)))
