"""From whatever a user hands over to the grids in which its table may be."""

import errno
import os
import sys
from pathlib import Path
from typing import Any

from riskexact.errors import InputError
from riskexact.io.reading.delimited import decoded, text_grids
from riskexact.io.reading.frames import frame_grid, is_frame
from riskexact.io.reading.grid import Grid
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.workbook import is_workbook, sheet_grids

STANDARD_INPUT = "-"


def grids_of(source: Any, options: ReadOptions, *, nan_is_empty: bool) -> list[Grid]:
    """The content decides the format, whatever the file is called."""
    if is_frame(source):
        return [frame_grid(source, nan_is_empty=nan_is_empty)]
    name, content = _content(source)
    if isinstance(content, bytes) and is_workbook(content):
        return sheet_grids(content, name, options)
    text = content if isinstance(content, str) else decoded(content, name, options)
    if not text.strip():
        raise InputError(f"{name} is empty")
    return text_grids(text, name)


def _content(source: Any) -> tuple[str, bytes | str]:
    if isinstance(source, str) and source == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError("cannot read standard input, which is closed")
        name, read = "standard input", getattr(sys.stdin, "buffer", sys.stdin).read
    elif isinstance(source, str | os.PathLike):
        name, read = os.fsdecode(source), lambda: Path(os.path.expanduser(os.fsdecode(source))).read_bytes()
    elif hasattr(source, "read"):
        name, read = str(getattr(source, "name", "the file")), source.read
    else:
        raise InputError(f"expected a path, an open file or a data frame, not {type(source).__name__}")
    try:
        return name, read()
    except (OSError, ValueError) as error:
        if getattr(error, "errno", None) == errno.ENOENT:
            raise MissingFileError(f"cannot read {name}: there is no such file") from None
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None


class MissingFileError(InputError):
    """So that the command line can suggest a built-in example."""
