"""What only a process of its own can show."""

import os
import signal
import subprocess
import sys

import pytest

PROGRAM = [sys.executable, "-m", "riskexact"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.mark.parametrize("line", ["table gerber --exact", "table kornya --at 0..1300 --digits 50", "summary gerber"])
def test_the_main_job_imports_nothing_heavy(line):
    done = subprocess.run([sys.executable, "-X", "importtime", *PROGRAM[1:], *line.split()], capture_output=True)
    modules = {row.rpartition(b"|")[2].strip() for row in done.stderr.splitlines()}
    assert done.returncode == 0
    assert b"flint" in modules
    assert not modules & {b"sympy", b"matplotlib", b"pandas"}


@posix
def test_a_closed_pipe_is_quiet():
    line = "table gerber100 --at 0..3000 --columns pmf --digits 100 --format csv"
    with subprocess.Popen([*PROGRAM, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"s,pmf\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@posix
def test_a_long_table_streams_and_ctrl_c_stops_it():
    line = "table kornya --method hipp --at 0..2000:0.01 --digits 2000 --format csv"
    with subprocess.Popen([*PROGRAM, *line.split()], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"s,")
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", -signal.SIGINT)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.parametrize(
    "line",
    [
        "table gerber --digits 1000000000",
        "table gerber --method hipp --order 1000000000",
        "table gerber --at 0..1e15",
        "table gerber --at 1e999999999999",
        "table kornya --exact --at 100000",
        "table kornya --method hipp --exact --at 1e12",
        "table kornya --engine series --at 100000 --digits 100000",
        "table gerber --method kornya --engine series --at 1e12",
    ],
)
def test_past_a_limit_the_refusal_needs_little_memory(line):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    single_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([*PROGRAM, *line.split()], capture_output=True, text=True, preexec_fn=cap, env=single_thread)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "past the limit" in done.stderr
