"""The picture of a check: how many digits of another program's values are correct, along s."""

from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from riskexact.io.plots import canvas
from riskexact.io.plots.points import position
from riskexact.io.table import Table

_FEW_POINTS = 150


def draw(table: Table, require: float | None) -> Figure:
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in table:
        lines.setdefault(row["quantity"], []).append((position(row["s"]), float(row["correct_digits"])))
    most = max(1, require or 0, *(count for points in lines.values() for _, count in points))
    figure = canvas.blank(8.5, 4.4)
    axes = figure.subplots()
    canvas.style(axes)
    canvas.amounts_along(axes)
    for (quantity, points), marker in zip(lines.items(), cycle("osD^")):
        colour = canvas.QUANTITY_COLOURS[quantity]
        xs, ys = zip(*sorted(points), strict=True)
        size = 4 if len(points) <= _FEW_POINTS else 1.8
        axes.plot(xs, ys, color=colour, marker=marker, markersize=size, linewidth=0.6, alpha=0.85, label=quantity)
    if require is not None:
        axes.axhline(require, color=canvas.WARNING, linewidth=1, linestyle="--", label=f"required: {require:g}")
    axes.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    axes.set_ylim(-0.04 * most, 1.06 * most)
    axes.set_ylabel("correct significant digits")
    figure.legend(loc="outside right center", frameon=False, fontsize=canvas.SMALL, labelcolor=canvas.INK)
    return figure
