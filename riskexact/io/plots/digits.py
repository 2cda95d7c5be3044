"""The picture of a check: how many digits of another program's values are correct, along s."""

import math
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from riskexact.errors import InputError
from riskexact.io.cells import as_text
from riskexact.io.plots import canvas
from riskexact.io.plots.points import position
from riskexact.io.table import Table

_FEW_POINTS = 150


def draw(table: Table, require: float | None) -> Figure:
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in table:
        if row["s"] is not None and row["correct_digits"] is not None:
            lines.setdefault(str(row["quantity"]), []).append(
                (position(row["s"]), float(as_text(row["correct_digits"])))
            )
    if not lines:
        raise InputError("there is nothing to plot: no value was checked")
    counts = [count for points in lines.values() for _, count in points]
    most = max([1, require or 0, *filter(math.isfinite, counts)])
    # A value that is exactly right has no count, and gets a row of its own above the others.
    exact = 1.15 * most
    figure = canvas.blank(8.5, 4.4)
    axes = figure.subplots()
    canvas.style(axes)
    canvas.amounts_along(axes)
    for (quantity, points), colour, marker in zip(lines.items(), cycle(canvas.COLOURS), cycle("osD^")):
        xs, ys = zip(*((s, min(count, exact)) for s, count in sorted(points)), strict=True)
        size = 4 if len(points) <= _FEW_POINTS else 1.8
        axes.plot(xs, ys, color=colour, marker=marker, markersize=size, linewidth=0.6, alpha=0.85, label=quantity)
    if require is not None:
        axes.axhline(require, color=canvas.WARNING, linewidth=1, linestyle="--", label=f"required: {require:g}")
    ticks = {
        y: f"{y:g}" for y in MaxNLocator(8, steps=[1, 2, 5, 10], integer=True).tick_values(0, most) if y <= 1.05 * most
    }
    if math.inf in counts:
        ticks[exact] = "exact"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(-0.04 * most, max(most, *ticks) + 0.06 * most)
    axes.set_ylabel("correct significant digits")
    figure.legend(loc="outside right center", frameon=False, fontsize=canvas.SMALL, labelcolor=canvas.INK)
    return figure
