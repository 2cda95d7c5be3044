"""What must hold before any work is spent on a picture."""

import importlib.util
import os
from pathlib import Path

from riskexact.errors import InputError

FORMATS = ("png", "svg", "pdf")


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib, which is not installed: pip install matplotlib")


def checked_format(file: str | os.PathLike[str]) -> str:
    """The format that the suffix names, for a file that can be written."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a plot's file must be a path, not {type(file).__name__}")
    path = Path(file)
    if (kind := path.suffix[1:].lower()) not in FORMATS:
        raise InputError(f"cannot tell the format of the plot '{file}': end its name in .png, .svg or .pdf")
    if os.path.isdir(path):
        raise InputError(f"cannot write {file}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {file}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {file}: the folder {path.parent} is read-only")
    return kind
