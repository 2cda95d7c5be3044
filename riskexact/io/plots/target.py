"""What must hold before any work is spent on a picture."""

import importlib.util
import os
from pathlib import Path

from riskexact.errors import InputError
from riskexact.io.atomic import require_writable

FORMATS = ("png", "svg", "pdf")


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib, which is not installed: pip install matplotlib")


def checked_format(file: str | os.PathLike[str]) -> str:
    """The format that the suffix names, for a file that can be written."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a plot's file must be a path, not {type(file).__name__}")
    if (kind := Path(file).suffix[1:].lower()) not in FORMATS:
        raise InputError(f"cannot tell the format of the plot '{file}': end its name in .png, .svg or .pdf")
    require_writable(file)
    return kind
