"""--plot."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from riskexact.io.plots.plot import plot
from riskexact.io.plots.target import checked_format, require_matplotlib


@dataclass(frozen=True)
class PlotFile:
    path: str

    def draw(self, subject: Any, about: str, **options: Any) -> None:
        """Save `plot(subject, **options)`, under a title that names the model and says what it is `about`."""
        given = click.get_current_context().params
        model = "standard input" if given["model"] == "-" else Path(given["model"]).name
        changes = "".join(f", {name} {given[name]}" for name in ("limit", "unit", "rounding") if given.get(name))
        with warnings.catch_warnings():
            # A letter that the font lacks shows as a box, which says so itself.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            plot(subject, self.path, title=f"{model}{changes}: {about}", **options)


def plot_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --plot, and passes it on as `plot`: a `PlotFile`, checked before the model is read, or None."""
    words = "Also draw the result, to a .png, .svg or .pdf file."
    return click.option("--plot", metavar="FILE", callback=_checked, help=words)(command)


def _checked(_context: click.Context, _option: click.Parameter, path: str | None) -> PlotFile | None:
    if path is None:
        return None
    checked_format(path)
    require_matplotlib()
    return PlotFile(path)
