"""The time limit. Claims are decided in a child process, as nothing else can stop a long call into sympy or FLINT.

A child serves one claim at a time and is kept for the next. It ends when its time is up or its parent goes away.
"""

import atexit
import contextlib
import faulthandler
import os
import pickle
import subprocess
import sys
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


def decide_within(seconds: float, claims: list[Any], givens: list[Any]) -> Verdict:
    child = _idle_child() or _Child()
    start = time.monotonic()
    try:
        answer = child.ask((seconds, claims, givens))
    except BaseException as error:
        child.end()
        if not isinstance(error, EOFError | BrokenPipeError | pickle.UnpicklingError):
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
        folders = [*filter(None, map(str, sys.path)), str(Path(__file__).parents[3])]
        # A fixed hash seed makes sympy, and so each verdict, the same from run to run.
        settings = {**os.environ, "PYTHONPATH": os.pathsep.join(folders), "PYTHONHASHSEED": "0"}
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        try:
            self.process: Any = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=settings
            )
        except OSError as error:
            raise RiskExactError(f"cannot start {sys.executable!r} to decide the claim: {error.strerror}") from None
        try:
            self._answer()
        except BaseException as error:
            self.end()
            if isinstance(error, Exception):
                raise RiskExactError(f"{sys.executable!r} could not load riskexact to decide the claim") from None
            raise

    def ask(self, request: object) -> Any:
        pickle.dump(request, self.process.stdin)
        self.process.stdin.flush()
        return self._answer()

    def _answer(self) -> Any:
        return pickle.load(self.process.stdout)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


def _idle_child() -> _Child | None:
    with contextlib.suppress(IndexError):
        while (child := _idle[os.getpid()].pop()).process.poll() is not None:
            child.end()
        return child
    return None


@atexit.register
def _end_idle_children() -> None:
    while child := _idle_child():
        child.end()


def serve() -> None:
    """The child's whole life."""
    from riskexact.symbolic.claims.decide import decide

    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    sys.set_int_max_str_digits(0)
    _limit_memory()
    answer: object = _READY
    while True:
        faulthandler.cancel_dump_traceback_later()
        answers.write(pickle.dumps(answer))
        answers.flush()
        try:
            seconds, claims, givens = pickle.load(requests)
        except EOFError:
            return
        # This watchdog is a C thread: it needs no turn from the interpreter, and works if the parent is gone.
        faulthandler.dump_traceback_later(max(seconds, 1e-6), exit=True)
        try:
            answer = decide(claims, givens)
        except RiskExactError as error:
            answer = error
        except (MemoryError, RecursionError, OverflowError):
            answer = Verdict("undecided", "the expressions grew too large")
        except Exception as error:
            cause = traceback.format_exception_only(error)[-1].strip()[:200]
            answer = Verdict("undecided", f"the search for a proof broke down ({cause})")


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
