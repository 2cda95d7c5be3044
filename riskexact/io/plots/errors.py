"""The picture of a comparison: for each method, the true error and its bounds against the order."""

import re
from collections.abc import Iterator
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from riskexact.errors import InputError
from riskexact.io.cells import Cell
from riskexact.io.plots import canvas
from riskexact.io.plots.points import Point, point
from riskexact.io.table import Table

_MEANINGS = {
    "l1": "total absolute error of the pmf",
    "kolmogorov": "largest error of the cdf",
    "set": "largest error on any set",
    "stop_loss": "largest stop-loss error",
}
_PANELS_ACROSS = 3
_TRUE = "true"


def draw(table: Table, measure: str | None) -> Figure:
    entries = list(_entries(table))
    measures = [entry[2] for entry in entries]
    measure = measure or (measures[0] if len(set(measures)) == 1 else "kolmogorov")
    methods: dict[str, dict[str, list[Point]]] = {}
    for method, order, its_measure, source, value in entries:
        if its_measure == measure and value is not None:
            methods.setdefault(method, {}).setdefault(source, []).append(point(order or 0, value))
    if not methods:
        raise InputError(f"there is nothing to plot: the comparison has no value for the measure {measure}")
    looks = _looks([source for lines in methods.values() for source in lines])
    across = min(len(methods), _PANELS_ACROSS)
    down = -(-len(methods) // across)
    figure = canvas.blank(max(7.5, 2.2 + 2.8 * across), max(4.4, 0.6 + 2.7 * down, 0.8 + 0.2 * len(looks)))
    logs = [p.log for lines in methods.values() for points in lines.values() for p in points if p.sign] or [0]
    for index, (method, lines) in enumerate(methods.items()):
        axes = figure.add_subplot(down, across, index + 1)
        _draw_method(axes, method, lines, looks)
        canvas.powers_of_ten_up(axes, min(logs), max(logs))
        axes.tick_params(labelleft=index % across == 0)
    figure.supylabel(_MEANINGS[measure], fontsize=10, color=canvas.INK)
    keys = [Line2D([], [], label="true error" if source == _TRUE else source, **look) for source, look in looks.items()]
    figure.legend(handles=keys, loc="outside right center", frameon=False, fontsize=canvas.SMALL, labelcolor=canvas.INK)
    return figure


def _entries(table: Table) -> Iterator[tuple[str, int | None, str, str, Cell]]:
    """Method, order, measure, source and value, also from the overview, whose measures are columns."""
    for row in table:
        label = row["method"], row["order"]
        if "source" in row:
            yield *label, row["measure"], row["source"], row["value"]
            continue
        for measure in _MEANINGS:
            yield *label, measure, _TRUE, row[measure]
            yield *label, measure, "best bound", row.get(f"{measure} at most")


def _looks(sources: list[str]) -> dict[str, dict[str, Any]]:
    """A source looks the same in every panel: its paper gives the colour, and its equation the marker."""
    looks: dict[str, dict[str, Any]] = {}
    if _TRUE in sources:
        looks[_TRUE] = {"color": canvas.INK, "marker": "o", "markersize": 4.5, "linewidth": 2, "zorder": 2}
    papers: dict[str, list[str]] = {}
    for source in sorted(set(sources) - {_TRUE}, key=lambda name: re.sub("[0-9]+", lambda n: n[0].zfill(4), name)):
        papers.setdefault(re.split("[0-9]", source)[0], []).append(source)
    for bounds, colour in zip(papers.values(), cycle(canvas.COLOURS)):
        for source, marker in zip(bounds, cycle("sD^vp<>hXP*")):
            looks[source] = {"color": colour, "marker": marker, "fillstyle": "none", "linewidth": 1, "linestyle": "--"}
    return looks


def _draw_method(axes: Axes, method: str, lines: dict[str, list[Point]], looks: dict[str, dict[str, Any]]) -> None:
    canvas.style(axes)
    for source, points in lines.items():
        points.sort(key=lambda p: p.x)
        axes.plot([p.x for p in points], [p.log for p in points], label=source, **looks[source])
    for order in {p.x for p in lines.get(_TRUE, []) if not p.sign}:
        axes.text(order, 0.02, "0", ha="center", fontweight="bold", transform=axes.get_xaxis_transform())
    orders = [p.x for points in lines.values() for p in points]
    axes.set_xlim(min(orders) - 0.4, max(orders) + 0.4)
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.set_xlabel("order")
    axes.set_title(method, loc="left", fontsize=10, color=canvas.INK)
