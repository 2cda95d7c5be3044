"""Output files that are written whole or not at all."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from riskexact.errors import InputError


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse, before any work is spent, a file that could not be written."""
    if not os.fspath(path):
        raise InputError("the name of the file to write is empty")
    folder = os.path.dirname(path) or os.curdir
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if os.path.exists(path):
        # Replacing a file needs only the folder's permission, which is not what its owner meant.
        if not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
    elif not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: the folder {folder} is read-only")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A stream whose bytes replace the file only once the block has ended without an error.

    Until then they go to a file with no name, so even a killed process leaves nothing behind.
    """
    require_writable(path)
    try:
        # A device or a pipe must be written to, and never replaced.
        is_special = Path(path).exists() and not Path(path).is_file()
        target = Path(path) if is_special else Path(path).resolve()
        with tempfile.TemporaryFile(dir=None if is_special else target.parent) as spool:
            yield spool
            spool.seek(0)
            if is_special:
                with target.open("wb") as stream:
                    shutil.copyfileobj(spool, stream)
            else:
                _replace(target, spool)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, content: IO[bytes]) -> None:
    draft = target.with_name(f".riskexact-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as stream:
            shutil.copyfileobj(content, stream)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
