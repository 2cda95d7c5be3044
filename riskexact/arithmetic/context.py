"""The one place where flint's process-wide settings are changed."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


@contextmanager
def flint_settings(*, bits: int | None = None, series_length: int | None = None) -> Iterator[None]:
    """Set the precision of balls and the cap on series, and keep our other threads out until they are restored."""
    with _lock:
        saved = ctx.prec, ctx.cap
        try:
            if bits is not None:
                ctx.prec = bits
            if series_length is not None:
                ctx.cap = series_length
            yield
        finally:
            ctx.prec, ctx.cap = saved
