"""The picture of a distribution: its body on a linear scale, and its tails on a log scale with no floor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riskexact.io.cells import Cell
from riskexact.io.plots import canvas
from riskexact.io.plots.points import Point, point

_MEANINGS = {
    "pmf": "$P(S = s)$",
    "pdf": "density",
    "cdf": r"$P(S \leq s)$",
    "sf": "$P(S > s)$",
    "stop_loss": "$E(S - s)_+$",
}
_LOG_OF_LEAST_DOUBLE = math.log10(math.ulp(0.0))
# The body is where a value is within these powers of ten of the largest, which must itself be of ordinary size.
_BODY_DEPTH = 4
_ORDINARY = 12
_FEW_POINTS = 100


@dataclass(frozen=True)
class Curve:
    """One quantity of one distribution, whose `name` is empty if it is the only one."""

    name: str
    quantity: str
    points: list[Point]

    @staticmethod
    def of(name: str, quantity: str, amounts: Sequence[Cell], values: Sequence[Cell]) -> "Curve":
        points = (point(s, value) for s, value in zip(amounts, values, strict=True) if value is not None)
        return Curve(name, quantity, sorted(points, key=lambda p: p.x))

    @property
    def logs(self) -> list[float]:
        return [p.log for p in self.points if p.sign]


def draw(curves: Sequence[Curve]) -> Figure:
    names = list(dict.fromkeys(curve.name for curve in curves))
    colours = dict(zip(names, cycle(canvas.COLOURS))) if len(names) > 1 else canvas.QUANTITY_COLOURS
    body = _body_curves(curves)
    figure = canvas.blank(10 if body else 7.5, 4.4)
    panels = list(figure.subplots(1, 2, width_ratios=(2, 3))) if body else [figure.subplots()]
    for axes in panels:
        canvas.style(axes)
        canvas.amounts_along(axes)
    if body:
        _draw_body(panels[0], body, colours)
    _draw_tails(panels[-1], curves if len(names) == 1 else _preferred(curves, ("sf", "stop_loss", "pmf")), colours)
    return figure


def _preferred(curves: Sequence[Curve], quantities: Sequence[str]) -> list[Curve]:
    present = [curve.quantity for curve in curves]
    chosen = next(quantity for quantity in [*quantities, *present] if quantity in present)
    return [curve for curve in curves if curve.quantity == chosen]


def _body_curves(curves: Sequence[Curve]) -> list[Curve]:
    """A law with a density has at most one atom, and its cdf then says more than its pmf."""
    drawable = [curve for curve in curves if len(curve.logs) > 1 and abs(max(curve.logs)) < _ORDINARY]
    return _preferred(drawable, ("pdf", "pmf", "cdf", "sf")) if drawable else []


def _draw_body(axes: Axes, curves: Sequence[Curve], colours: dict[str, str]) -> None:
    visible = [x for curve in curves for x in _visible(curve)]
    low, high = min(visible), max(visible)
    for curve in curves:
        points = [p for p in curve.points if low <= p.x <= high]
        xs, ys = [p.x for p in points], [p.value for p in points]
        colour, is_few = colours.get(curve.name) or colours[curve.quantity], len(points) <= _FEW_POINTS
        if curve.quantity == "pmf" and is_few and not curve.name:
            axes.vlines(xs, 0, ys, color=colour, linewidth=1.2)
            axes.plot(xs, ys, "o", color=colour, markersize=3)
        else:
            axes.plot(xs, ys, color=colour, linewidth=1.2, marker="o" if is_few else "", markersize=3)
            axes.fill_between(xs, ys, color=colour, alpha=0.08 if curve.name else 0.2, linewidth=0)
        _mark_negative(axes, [(p.x, p.value) for p in points if p.sign < 0], colour if curve.name else canvas.WARNING)
    axes.axhline(0, color=canvas.GREY, linewidth=0.8)
    axes.set_ylabel(_MEANINGS[curves[0].quantity])


def _visible(curve: Curve) -> list[float]:
    """The amounts at which a linear scale shows something happening, with a neighbour on each side."""
    least, points = 10 ** (max(curve.logs) - _BODY_DEPTH), curve.points
    floor = points[-1].value if curve.quantity == "cdf" else 0
    last = max((i for i, p in enumerate(points) if abs(p.value - floor) > least), default=len(points))
    first = min(i for i, p in enumerate(points) if abs(p.value) > least)
    return [p.x for p in points[max(0, first - 1) : last + 2]]


def _draw_tails(axes: Axes, curves: Sequence[Curve], colours: dict[str, str]) -> None:
    drawn = [curve for curve in curves if curve.logs]
    if not drawn:
        axes.text(0.5, 0.5, "every value is exactly 0", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    for curve in drawn:
        colour = colours.get(curve.name) or colours[curve.quantity]
        # A zero has no logarithm, so the pmf of a lattice with holes is drawn as dots, and never joined up.
        shown = [p.sign > 0 for p in curve.points]
        is_few = len(shown) <= _FEW_POINTS
        is_dotted = is_few or sum(a != b for a, b in pairwise(shown)) > 2
        axes.plot(
            [p.x for p in curve.points],
            [p.log if p.sign > 0 else math.nan for p in curve.points],
            color=colour,
            linewidth=1.2 if is_dotted else 2,
            marker="o" if is_dotted else "",
            markersize=3 if is_few else 1.5,
            zorder=3 if curve.quantity == "sf" else 2,
            label=curve.name or _MEANINGS[curve.quantity],
        )
        _mark_negative(axes, [(p.x, p.log) for p in curve.points if p.sign < 0], colour)
    if any(p.sign < 0 for curve in drawn for p in curve.points):
        _mark_negative(axes, [], canvas.INK, label="negative: its size is shown")
    low, high = (end(log for curve in drawn for log in curve.logs) for end in (min, max))
    canvas.powers_of_ten_up(axes, low, high)
    is_one_quantity = len({curve.quantity for curve in drawn}) == 1
    axes.set_ylabel(f"{_MEANINGS[drawn[0].quantity]}, log scale" if is_one_quantity else "log scale")
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend(fontsize=canvas.SMALL, edgecolor="none", facecolor="white", labelcolor=canvas.INK, loc="best")
    if deep := [curve for curve in drawn if min(curve.logs) < _LOG_OF_LEAST_DOUBLE]:
        _show_underflow(axes, _preferred(deep, ["sf"])[0])


def _mark_negative(axes: Axes, places: Sequence[tuple[float, float]], colour: str, label: str = "") -> None:
    if places or label:
        xs, ys = [x for x, _ in places], [y for _, y in places]
        axes.plot(xs, ys, "v", color=colour, markerfacecolor="white", markersize=4.5, mew=0.8, zorder=4, label=label)


def _show_underflow(axes: Axes, curve: Curve) -> None:
    """Shade where a double is 0, and give the digits of the curve's least value, from the empty side."""
    least = min((p for p in curve.points if p.sign), key=lambda p: p.log)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    axes.axhspan(bottom, min(top, _LOG_OF_LEAST_DOUBLE), color=canvas.WARNING, alpha=0.07, linewidth=0)
    axes.axhline(_LOG_OF_LEAST_DOUBLE, color=canvas.WARNING, linewidth=0.9, linestyle="--")
    axes.set_ylim(bottom, top)
    corner, near, far, shift = (
        (0.02, "right", "left", -14) if 2 * least.x > left + right else (0.98, "left", "right", 14)
    )
    words = r"below $5 \times 10^{-324}$, a double is 0"
    axes.text(corner, 0.025, words, ha=far, color=canvas.WARNING, fontsize=canvas.SMALL, transform=axes.transAxes)
    mantissa, _, exponent = format(least.number, ".2e").partition("e")
    digits = rf"{curve.name} {_MEANINGS[curve.quantity]} = ${mantissa} \times 10^{{{exponent}}}$".strip()
    axes.annotate(
        digits, (least.x, least.log), (shift, 0), textcoords="offset points", ha=near, va="center", color=canvas.INK
    )
