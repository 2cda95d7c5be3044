"""A progress bar on standard error, shown only on a terminal and only once a loop has proved slow."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from riskexact.progress import reporting_to

_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_BETWEEN_FRAMES = 0.1
_WIDTH = 30


class _Bar:
    """One line, redrawn in place. The cursor is never hidden, as Ctrl-C ends the process with no clean-up."""

    def __init__(self) -> None:
        self._next_frame = time.monotonic() + _SECONDS_BEFORE_SHOWING
        self._open_loops: dict[str, tuple[int, int]] = {}
        self._is_drawn = False

    def report(self, label: str, done: int, total: int) -> None:
        if done < total:
            self._open_loops[label] = done, total
        else:
            self._open_loops.pop(label, None)
        if not self._open_loops:
            self.erase()
        elif time.monotonic() >= self._next_frame:
            self._draw()

    def _draw(self) -> None:
        from rich.console import Console
        from rich.progress_bar import ProgressBar

        loops = list(self._open_loops.items())
        label, (done, total) = next((loop for loop in loops if loop[1][1] > 1), loops[-1])
        console = Console(stderr=True, highlight=False, markup=False)
        with console.capture() as frame:
            console.print(f"{label} ", ProgressBar(total, done, _WIDTH), f" {done:,}/{total:,}", sep="", end="")
        self._write(frame.get().replace("\n", ""))
        self._next_frame, self._is_drawn = time.monotonic() + _SECONDS_BETWEEN_FRAMES, True

    def erase(self) -> None:
        if self._is_drawn:
            self._write("")
            self._is_drawn = False

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r\x1b[K{text}")
        sys.stderr.flush()


_shown: list[_Bar] = []


@contextmanager
def progress_bar() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    _shown.append(bar := _Bar())
    try:
        with reporting_to(bar.report):
            yield
    finally:
        _shown.pop().erase()


def clear_line() -> None:
    """Call before printing, so that output does not start after the bar."""
    for bar in _shown:
        bar.erase()
