"""What must hold of the files that a command is to write, before it starts its work."""

import os
import stat
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from riskexact.errors import InputError
from riskexact.io.atomic import require_writable

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def checked_output(path: str | None, parameters: Mapping[str, Any]) -> str | None:
    """The path of --output, or None for standard output. Neither it nor --plot may replace a file that is read."""
    # Replacing /dev/stdout would lose what a shell's >> has gathered there.
    if path is not None and (path == "-" or _is_same(path, sys.stdout)):
        path = None
    plot = parameters["plot"].path if parameters.get("plot") else None
    for option, target in {"--output": path, "--plot": plot}.items():
        for argument in ("model", "values"):
            source = parameters.get(argument)
            if target and source and _is_same(target, sys.stdin if source == "-" else os.path.expanduser(source)):
                raise InputError(f"{option} {target} would replace {argument.upper()}: give another name")
    if path is not None:
        if plot and os.path.realpath(plot) == os.path.realpath(path):
            raise InputError(f"--output and --plot both name {path}: give each its own file")
        if Path(path).suffix.lower() in _WORKBOOK_SUFFIXES:
            raise InputError(f"cannot write {path} as a workbook: use --format csv, which a spreadsheet opens")
        require_writable(path)
    return path


def _is_same(path: str, other: str | IO[str] | None) -> bool:
    """Whether the two are one regular file, under whatever names or links."""
    if other is None:
        return False
    try:
        status = os.stat(other if isinstance(other, str) else other.fileno())
        return stat.S_ISREG(status.st_mode) and os.path.samestat(os.stat(path), status)
    except (OSError, ValueError):
        return False
