"""Nothing is lost: outputs, signals and pipes. And what a terminal is shown."""
import fcntl
import json
import os
import pty
import signal
import struct
import subprocess
import termios
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from harness import ITSOLVE, laplacian, read, relative_residual, report, run, write

A = laplacian(20, 20)
ENDLESS = ["-a", "none:damping=1e-7", "-p", "jacobi", "-m", "1e12", "-j", "1"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("A.mtx", A)
    write("A_b.mtx", np.ones(400))


@contextmanager
def started(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    with subprocess.Popen([ITSOLVE, *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "arguments",
    ["A.mtx -o A.mtx", "A.mtx -o ./link", "A.mtx A_b.mtx --history A_b.mtx", "- -o A.mtx",
     "A.mtx -e A_b.mtx -o A_b.mtx", "A.mtx -x A_b.mtx --history A_b.mtx",
     "--each A.mtx -o A_b.mtx", "A.mtx -o new --history ./new", "A.mtx -o a.svg --plot a.svg",
     "A.mtx -p ilu:pattern=A_b.mtx -o A_b.mtx"],
)
def test_nothing_is_overwritten_by_accident(arguments):
    os.symlink("A.mtx", "link")
    before = folder()
    assert "overwrite" in run(*arguments.split(), stdin=open("A.mtx"), status=2).stderr
    assert folder() == before


@pytest.mark.parametrize("option", ["-o", "--history", "--plot"])
def test_outputs_are_checked_before_the_inputs_are_read(option):
    assert "nowhere/out.svg" in run("missing.mtx", option, "nowhere/out.svg", status=4).stderr


def test_a_full_disk_is_reported_and_spares_the_other_outputs():
    assert "No space" in run("A.mtx", "-o", "/dev/full", "--history", "h", status=4).stderr
    assert "No space" in run("A.mtx", "--history", "/dev/full", "-o", "x.mtx", status=4).stderr
    for arguments in ["A.mtx"], ["A.mtx", "-o", "y.mtx"], ["list"], ["--help"]:
        with started(*arguments, stdout=open("/dev/full", "w")) as process:
            assert process.stderr.read().count("standard output") == 1
            assert process.wait() == 4
    assert {"h", "x.mtx", "y.mtx"} <= set(folder())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_finishes_the_report_and_the_run_can_resume(number):
    call = [*ENDLESS, "-p", "gs", "A.mtx", "A_b.mtx", "-o", "x.mtx", "--history", "-"]
    with started(*call, "-f", "json", "-q") as process:
        for _ in range(10):  # the history is streamed
            process.stdout.readline()
        process.send_signal(number)
        errors = process.communicate()[1]
    assert process.returncode == 1 and "1 of 2 methods" in errors
    result = json.loads(errors.splitlines()[0])
    reached = relative_residual(A, np.ones(400), read("x.mtx"))
    assert result["status"] == "interrupted" and reached < 1
    assert "not converged (interrupted)" in Path("x.mtx").read_text()
    resumed = report("A.mtx", "A_b.mtx", "-x", "x.mtx", "-o", "x.mtx")
    assert resumed["history"][0] == pytest.approx(reached, rel=1e-12)
    assert relative_residual(A, np.ones(400), read("x.mtx")) <= 1e-8


@pytest.mark.parametrize("operands", [["pipe"], ["--each", "A.mtx", "pipe"]])
def test_a_signal_ends_a_blocked_read_and_leaves_no_file(operands):
    os.mkfifo("pipe")
    before = folder()
    with started(*operands, "--history", "h.csv") as process, open("pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
    assert folder() == before


def test_a_second_signal_ends_a_blocked_write():
    os.mkfifo("pipe")
    with started(*ENDLESS, "A.mtx", "-o", "pipe", "-q") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        assert "interrupted" in process.stderr.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.2)
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == -signal.SIGTERM


def test_a_closed_pipe_ends_quietly():
    with started(*ENDLESS, "A.mtx") as process:
        process.stdout.close()
        assert process.stderr.read() == "" and process.wait() == -signal.SIGPIPE
    with started("-a", "none", "-p", "jacobi", "A.mtx", "-f", "csv", "-o", "x.mtx") as process:
        process.stdout.close()
        assert process.stderr.read() == "" and process.wait() == 0
    assert read("x.mtx") == pytest.approx(1, abs=1e-5)


def on_terminal(*arguments, interrupt_at=None, **variables):
    """What a terminal of 30 rows is sent."""
    screen, device = pty.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 30, 80, 0, 0))
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
    shown = b""
    with started(*arguments, stdout=device, stderr=device, env=environment) as process:
        os.close(device)
        with open(screen, "rb", buffering=0) as stream, pytest.raises(OSError):
            while True:  # until the device is closed
                shown += stream.read(65536)
                if interrupt_at and interrupt_at.encode() in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
    return shown.decode()


def test_a_terminal_gets_colour_and_a_history_that_fits():
    call = ["-a", "none", "-p", "jacobi", "A.mtx"]
    assert "\033[32mconverged" in on_terminal(*call)
    assert "\033" not in on_terminal(*call, TERM="dumb")
    shown = on_terminal(*call, NO_COLOR="1")
    assert "\033[32m" not in shown and "\033[1m" not in shown
    printed = [int(line.split()[0]) for line in shown.splitlines() if line[:9].strip().isdigit()]
    assert (printed[0], printed[-1]) == (0, report(*call)["iterations"])
    assert len(printed) >= 6 and shown.count("\n") < 30


def test_a_table_fits_the_terminal():
    shown = on_terminal("-abicgstab", "-pilu:omega=0.5,none", "-m20", "A.mtx", TERM="dumb")
    rows = [line for line in shown.splitlines() if line.startswith(("method", "bicgstab+"))]
    assert len(rows) == 3 and len(set(map(len, rows))) == 1 and len(rows[0]) <= 80


def test_a_long_run_shows_the_time_left():
    shown = on_terminal(*ENDLESS, "--max-time", "60", "A.mtx", interrupt_at=" left")
    assert " left" in shown and "interrupted" in shown.rpartition("\r\033[K")[2]
