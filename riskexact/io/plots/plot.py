"""The one function that makes a picture, of whatever it is given."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpq

from riskexact.arithmetic.scalars import Number
from riskexact.distribution.arguments import as_amount, listed
from riskexact.distribution.distribution import Distribution
from riskexact.distribution.grid import useful_amounts
from riskexact.errors import InputError
from riskexact.io.plots.points import DIGITS, position
from riskexact.io.plots.target import checked_format, require_matplotlib
from riskexact.io.reports.comparison import MEASURES
from riskexact.io.reports.values import ALL_COLUMNS, checked_columns, table
from riskexact.io.table import Table, cells_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Several for each pixel.
_MOST_POINTS = 10_000


def plot(
    subject: Distribution | Sequence[Distribution] | Table,
    file: str | os.PathLike[str] | None = None,
    *,
    at: Any = None,
    columns: Sequence[str] | None = None,
    measure: str | None = None,
    require: Number | None = None,
    title: str | None = None,
) -> "Figure":
    """A matplotlib figure, which is also saved if a `file` ending in .png, .svg or .pdf is named.

    - Of a distribution, or a list of them: the body, and the tails on a log scale that has no floor. `at` and
      `columns` are those of `table`, whose result can be plotted too.
    - Of the result of `compare`: the true error in `measure`, and its bounds, against the order.
    - Of the result of `check`: the correct digits along s, with a line at `require` digits, or at its own.
    """
    require_matplotlib()
    kind = None if file is None else checked_format(file)
    from riskexact.io.plots import canvas

    if isinstance(subject, Table):
        _refuse("a table, whose rows and columns are drawn as they are", at=at, columns=columns)
        figure = _of_table(subject, measure, require)
    else:
        _refuse("a distribution", measure=measure, require=require)
        figure = _of_distributions(listed(subject), at, columns)
    if title:
        canvas.add_title(figure, str(title))
    if file is not None and kind is not None:
        canvas.save(figure, file, kind)
    return figure


def _label(distribution: Distribution) -> str:
    return distribution.method + ("" if distribution.order is None else f", order {distribution.order}")


def _of_distributions(distributions: list[Any], at: Any, columns: Sequence[str] | None) -> "Figure":
    from riskexact.io.plots import values

    if not distributions or not all(isinstance(each, Distribution) for each in distributions):
        raise InputError("plot takes a distribution, a list of them, or the result of table, compare or check")
    default = ("pmf", "sf") if all(each.step is not None for each in distributions) else ("cdf", "sf")
    quantities = checked_columns(default if columns is None else columns)
    amounts = _thinned(useful_amounts(distributions[0]) if at is None else [as_amount(s) for s in listed(at)])
    curves = []
    for name, distribution in zip(_names(distributions), distributions, strict=True):
        found = table(distribution, amounts, quantities, DIGITS)
        curves += [values.Curve.of(name, quantity, amounts, found[quantity]) for quantity in quantities]
    return values.draw(curves)


def _names(distributions: list[Distribution]) -> list[str]:
    """Empty for a single one, and numbered where the methods do not tell them apart."""
    names = list(map(_label, distributions))
    if len(set(names)) < len(names):
        return [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return names if len(names) > 1 else [""]


def _thinned(amounts: list[fmpq]) -> list[fmpq]:
    if not amounts:
        raise InputError("there is nothing to plot: no amount is given")
    ascending = sorted(set(amounts))
    return [*ascending[: -1 : -(-len(ascending) // _MOST_POINTS)], ascending[-1]]


def _of_table(results: Table, measure: str | None, require: Number | None) -> "Figure":
    from riskexact.io.plots import digits, errors, values

    if not len(results):
        raise InputError("there is nothing to plot: the table has no rows")
    if "correct_digits" in results.columns:
        _refuse("a check", measure=measure)
        required = getattr(results, "required", None) if require is None else position(require)
        return digits.draw(results, required)
    if results.columns[:2] == ("method", "order"):
        _refuse("a comparison", require=require)
        if measure not in (None, *MEASURES):
            raise InputError(f"there is no measure {measure!r} to plot: choose from {', '.join(MEASURES)}")
        return errors.draw(results, measure)
    _refuse("a table of values", measure=measure, require=require)
    cells = dict(zip(results.columns, zip(*cells_of(results), strict=True), strict=True))
    if "s" not in cells or not (quantities := [name for name in cells if name in ALL_COLUMNS]):
        raise InputError("this table has no picture: plot takes the result of table, compare or check")
    return values.draw([values.Curve.of("", name, cells["s"], cells[name]) for name in quantities])


def _refuse(subject: str, **options: Any) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{name}= does not apply to the plot of {subject}")
