"""The look that all pictures share. Nothing here touches pyplot, a backend or matplotlib's settings."""

import io
import os
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from riskexact.io.atomic import whole_file
from riskexact.io.cells import printable

# Okabe and Ito's colours, which stay distinct to the colour-blind. Their vermilion is kept for warnings.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7f6a3c")
QUANTITY_COLOURS = dict(zip(("sf", "pmf", "cdf", "stop_loss", "pdf"), COLOURS, strict=False))
WARNING = "#d55e00"
INK, GREY, PALE = "#222222", "#666666", "#e8e8e8"
SMALL = 9

_DOTS_PER_INCH = 150
_LONGEST_TITLE = 100
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Picture(Figure):
    """A figure that Jupyter shows even though pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()


def blank(width: float, height: float) -> Figure:
    return Picture(figsize=(width, height), layout="constrained", facecolor="white")


def add_title(figure: Figure, title: str) -> None:
    """The title is the user's text: neither TeX nor mathtext may read it."""
    text = printable(title).encode(errors="backslashreplace").decode()
    if len(text) > _LONGEST_TITLE:
        text = f"{text[: _LONGEST_TITLE - 3]}..."
    figure.suptitle(text, x=0.01, ha="left", color=INK, parse_math=False, usetex=False)


def save(figure: Figure, file: str | os.PathLike[str], kind: str) -> None:
    with whole_file(file) as stream:
        figure.savefig(stream, format=kind, dpi=_DOTS_PER_INCH, metadata=_UNDATED[kind])


def style(axes: Axes) -> None:
    axes.set_facecolor("white")
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelcolor=INK, labelsize=SMALL)
    axes.grid(color=PALE, linewidth=0.6)
    axes.set_axisbelow(True)


def amounts_along(axes: Axes) -> None:
    axes.set_xlabel("total claims $s$")
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _amount_text(x, max(map(abs, axes.get_xlim())))))


def _amount_text(amount: float, largest: float) -> str:
    """Sums of money are long, and would run into one another if written out."""
    size, suffix = (1e9, "bn") if 1e9 <= largest < 1e15 else (1e6, "m") if 5e5 <= largest < 1e9 else (1, "")
    return f"{amount / size:,.12g}{suffix}" if amount else "0"


def powers_of_ten_up(axes: Axes, low: float, high: float) -> None:
    """The heights are logarithms already, as matplotlib's own log scale ends where doubles do."""
    margin = max(0.04 * (high - low), (1.2 - (high - low)) / 2)
    axes.set_ylim(low - margin, high + margin)
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{round(y)}}}$" if round(y) else "1"))
