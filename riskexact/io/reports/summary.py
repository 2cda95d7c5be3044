"""The table of a distribution's moments and risk measures."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from riskexact.arithmetic.precision import DEFAULT_DIGITS
from riskexact.distribution.arguments import as_inner_level, listed
from riskexact.distribution.distribution import Distribution
from riskexact.errors import InputError, UndefinedError
from riskexact.io.cells import Cell
from riskexact.io.reports.bracket import Bracket
from riskexact.io.reports.values import require_distribution
from riskexact.io.table import Table

DEFAULT_LEVELS = ("0.99", "0.995")


def summary(
    distribution: Distribution,
    levels: Any = DEFAULT_LEVELS,
    digits: int = DEFAULT_DIGITS,
    *,
    bracket: Bracket | None = None,
) -> Table:
    """The mean, variance and skewness, and at each level the value at risk, TVaR and CTE.

    A quantity that does not exist, such as the skewness of a constant, is an empty cell and a note. With a
    `bracket`, the mean, the value at risk and the TVaR are each followed by rows for its lower and upper end,
    and so are two more quantities: the cdf and the stop-loss premium at that value at risk.
    """
    require_distribution(distribution)
    if not isinstance(bracket, Bracket | None):
        raise InputError(f"bracket must be made by riskexact.bracket, not a {type(bracket).__name__}")
    checked = [as_inner_level(level) for level in listed(levels)]
    rows: list[tuple[Cell, ...]] = []
    notes: list[str] = []

    def add(name: str, question: Callable[..., Any], ends: Callable[..., Any] | None, *level: fmpq) -> None:
        def answer(ask: Callable[..., Any]) -> Any:
            try:
                return ask(*level, digits=digits)
            except UndefinedError as error:
                notes.append(str(error))
                return None

        cells = {name: answer(question)}
        if ends is not None:
            cells[f"{name}_lower"], cells[f"{name}_upper"] = answer(ends) or (None, None)
        rows.extend((quantity, level[0] if level else None, cell) for quantity, cell in cells.items())

    def at_var(question: Callable[..., Any]) -> Callable[..., Any]:
        return lambda level, digits: question(distribution.ppf(level), digits)

    add("mean", distribution.mean, bracket.mean if bracket else None)
    add("variance", distribution.variance, None)
    add("skewness", distribution.skewness, None)
    for level in checked:
        add("value_at_risk", distribution.ppf, bracket.ppf if bracket else None, level)
        add("tvar", distribution.tvar, bracket.tvar if bracket else None, level)
        add("cte", distribution.cte, None, level)
        if bracket:
            add("cdf_at_var", at_var(distribution.cdf), at_var(bracket.cdf), level)
            add("stop_loss_at_var", at_var(distribution.stop_loss), at_var(bracket.stop_loss), level)
    if bracket:
        notes.append("without rounding, each value is certain to lie between its _lower and _upper rows")
    return Table(["quantity", "level", "value"], rows, list(dict.fromkeys(notes)))
