"""Timing whole processes, and finding out which peers are installed."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    seconds: float
    """User and system CPU time, from the start of the process to its end."""
    megabytes: float
    output: str


def timed(command: list[object], repeats: int) -> Run:
    """The quickest of several runs."""
    return min((_once(list(map(str, command))) for _ in range(repeats)), key=lambda run: run.seconds)


def _once(command: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 2**20, output.read())


def is_installed(peer: str) -> bool:
    if peer == "PoissonBinomial":
        check = ["Rscript", "-e", "library(PoissonBinomial)"]
        return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0
    return bool(shutil.which(peer) if peer == "gp" else importlib.util.find_spec(peer))
