"""The time limit. Claims are decided in a child process, as nothing else can stop a long call into sympy or FLINT.

A child serves one claim at a time and is kept for the next. It ends when its time is up or its parent goes away.
"""

import atexit
import contextlib
import faulthandler
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections import defaultdict
from pathlib import Path
from typing import Any

from riskexact.errors import RiskExactError
from riskexact.symbolic.claims.verdict import Verdict

_MEMORY_BYTES = 4 << 30
_READY = "ready"

# By process id, so that a fork of this process does not talk to its parent's children.
_idle: defaultdict[int, list["_Child"]] = defaultdict(list)
_started: defaultdict[int, set["_Child"]] = defaultdict(set)


def decide_within(seconds: float, claims: list[Any], givens: list[Any], digits: int) -> Verdict:
    child = _idle_child() or _Child()
    start = time.monotonic()
    try:
        answer = child.ask((seconds, claims, givens, digits))
    except BaseException as error:
        child.end()
        if not isinstance(error, EOFError | pickle.UnpicklingError):
            raise
        if time.monotonic() - start < seconds:
            return Verdict("undecided", "the computation was cut short, most likely for lack of memory")
        return Verdict("undecided", f"the time limit of {seconds:g} s was reached")
    _idle[os.getpid()].append(child)
    if isinstance(answer, Verdict):
        return answer
    raise answer


class _Child:
    def __init__(self) -> None:
        folders = [*filter(None, map(str, sys.path))]
        # This copy of riskexact, found in the working directory perhaps, must come before any that is installed.
        if (home := str(Path(__file__).parents[3])) not in folders:
            folders.insert(0, home)
        # A fixed hash seed makes sympy, and so each verdict, the same from run to run.
        settings = {**os.environ, "PYTHONPATH": os.pathsep.join(folders), "PYTHONHASHSEED": "0"}
        # Both ends of a pipe that is never written to. The child gets the reading end.
        self._lifeline = list(os.pipe()) if sys.platform == "linux" else []
        try:
            self.process: Any = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({self._lifeline[:1]})"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=settings,
                pass_fds=self._lifeline[:1],
            )
        except OSError as error:
            self._cut_lifeline()
            raise RiskExactError(f"cannot start {sys.executable!r} to decide the claim: {error.strerror}") from None
        _started[os.getpid()].add(self)
        try:
            self._answer()
        except BaseException as error:
            self.end()
            if isinstance(error, Exception):
                raise RiskExactError(f"{sys.executable!r} could not load riskexact to decide the claim") from None
            raise

    def ask(self, request: object) -> Any:
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
        except OSError:
            # On Windows a pipe without a reader is no BrokenPipeError.
            raise EOFError from None
        return self._answer()

    def _answer(self) -> Any:
        return pickle.load(self.process.stdout)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        self._cut_lifeline()
        _started[os.getpid()].discard(self)

    def _cut_lifeline(self) -> None:
        while self._lifeline:
            os.close(self._lifeline.pop())


def _idle_child() -> _Child | None:
    with contextlib.suppress(IndexError):
        while (child := _idle[os.getpid()].pop()).process.poll() is not None:
            child.end()
        return child
    return None


@atexit.register
def _end_children() -> None:
    while child := _idle_child():
        child.end()
    # The rest work for daemon threads, which hold their pipes.
    for child in list(_started[os.getpid()]):
        child.process.kill()


def serve(lifeline: list[int]) -> None:
    """The child's whole life."""
    from riskexact.symbolic.claims.decide import decide

    # FLINT prints its last words to standard output, where they would be read as an answer.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    _end_on_signals(lifeline)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    sys.set_int_max_str_digits(0)
    _limit_memory()
    answer: object = _READY
    while True:
        faulthandler.cancel_dump_traceback_later()
        answers.write(pickle.dumps(answer))
        answers.flush()
        seconds, claims, givens, digits = requests.get()
        # This watchdog is a C thread: it needs no turn from the interpreter, and works if the parent is gone.
        faulthandler.dump_traceback_later(max(seconds, 1e-6), exit=True)
        try:
            answer = decide(claims, givens, digits)
        except RiskExactError as error:
            answer = error
        except (MemoryError, RecursionError, OverflowError):
            answer = Verdict("undecided", "the expressions grew too large")
        except Exception as error:
            cause = traceback.format_exception_only(error)[-1].strip()[:200]
            answer = Verdict("undecided", f"the search for a proof broke down ({cause})")


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    """The parent's end, however it comes, closes the pipe and so ends the child, even in the middle of a claim."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _end_on_signals(lifeline: list[int]) -> None:
    """A long call into FLINT holds up Python's handlers and threads, but not a signal's default action."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        import fcntl

        # SIGIO comes when the other end is closed.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline[0], fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline[0], fcntl.F_SETFL, os.O_ASYNC)


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
