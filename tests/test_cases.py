"""Runs the declarative cases of cases/*.toml.

A case gives `a` (rows of numbers) or `matrix` (a file's text; `banner` is put before it), `b` or
`rhs` likewise, and `x0`. The matrix may have an `encoding`, and `gzip`: the share of the compressed
bytes to keep. Each of `runs` is an option string to try; {NAME} in one stands for every entry of
that list under [lists].

It expects `exit` (default 0; a list allows several), `x` and `iterations` on exit 0, and `says`: a
pattern on stderr, which where several exits are allowed applies to those that are not 0. No run may
crash, hang, take over 200 MB or print a NaN, and exit 0 needs a small true residual.
"""
import gzip
import json
import math
import os
import re
import resource
import shlex
import subprocess
import threading
import tomllib

import pytest
from harness import ITSOLVE, ROOT, SHARED, needs_shared

SUITES = {p.stem: tomllib.loads(p.read_text()) for p in sorted(ROOT.glob("tests/cases/*.toml"))}
KEYS = set("a matrix banner b rhs x0 encoding gzip runs exit x iterations says".split())
NOT_FINITE = r"(?im)(^|[:\[,]|\d )\s*-?(nan|inf|infinity)\s*($|[,\]}])"
MOST_KILOBYTES = 200_000
MOST_SECONDS = 120


def matrix_text(rows):
    entries = [
        f"{i} {j} {v!r}\n" for i, row in enumerate(rows, 1) for j, v in enumerate(row, 1) if v
    ]
    size = f"{len(rows)} {len(rows[0])} {len(entries)}\n"
    return "%%MatrixMarket matrix coordinate real general\n" + size + "".join(entries)


def vector_text(v):
    values = "".join(f"{x!r}\n" for x in v)
    return f"%%MatrixMarket matrix array real general\n{len(v)} 1\n{values}"


def write_inputs(case, folder):
    """Gives the arguments that name the files."""
    banner = f"%%MatrixMarket matrix {case['banner']}\n" if "banner" in case else ""
    text = matrix_text(case["a"]) if "a" in case else banner + case["matrix"]
    data = text.encode(case.get("encoding", "utf-8"))
    if "gzip" in case:
        data = gzip.compress(data)
        data = data[: round(len(data) * case["gzip"])]
    (folder / "A.mtx").write_bytes(data)
    arguments = ["A.mtx"]
    if "b" in case or "rhs" in case:
        rhs = vector_text(case["b"]) if "b" in case else case["rhs"]
        (folder / "b.mtx").write_bytes(rhs.encode())
        arguments.append("b.mtx")
    if "x0" in case:
        (folder / "x0.mtx").write_text(vector_text(case["x0"]))
        arguments += ["-x", "x0.mtx"]
    return arguments


def expand(options, lists):
    slot = re.search(r"\{(\w+)\}", options)
    if not slot:
        return [options]
    filled = (options.replace(slot[0], value, 1) for value in lists[slot[1]])
    return [whole for part in filled for whole in expand(part, lists)]


def run_measured(arguments, folder):
    """The exit status, stdout, stderr and peak memory in kilobytes."""
    with open(folder / "out", "w+") as out, open(folder / "err", "w+", errors="replace") as err:
        process = subprocess.Popen([ITSOLVE, *arguments], cwd=folder, stdout=out, stderr=err)
        watchdog = threading.Timer(MOST_SECONDS, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        watchdog.cancel()
        out.seek(0)
        err.seek(0)
        return process.returncode, out.read(), err.read(), usage.ru_maxrss


def check_solution(case, written, report):
    lines = [line for line in written.splitlines() if line[0] != "%"]
    x = [complex(*map(float, line.split())) for line in lines[1:]]
    if "x" in case:
        wanted = [complex(v) for v in case["x"]]
        assert x == pytest.approx(wanted, rel=0, abs=1e-6 * max(map(abs, wanted)))
    if "a" in case and "b" in case and len(case["a"]) == len(x) and any(case["b"]):
        r = [abs(b - sum(v * u for v, u in zip(row, x))) for row, b in zip(case["a"], case["b"])]
        assert math.hypot(*r) <= 1.1e-8 * math.hypot(*case["b"])
    if "iterations" in case:
        assert report["iterations"] == case["iterations"]


def check_run(case, arguments, folder):
    solution = folder / "x.mtx"
    solution.unlink(missing_ok=True)
    status, out, err, peak = run_measured(["-f", "json", "-o", "x.mtx", *arguments], folder)
    # A child's peak is never reported as less than that of the process which started it.
    assert peak <= max(MOST_KILOBYTES, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    allowed = case.get("exit", 0)
    allowed = allowed if isinstance(allowed, list) else [allowed]
    assert status in allowed, err
    if status != 0 or len(allowed) == 1:
        assert re.search(case.get("says", "." if status else ""), err, re.I), err
    written = solution.read_text() if solution.exists() else ""
    assert not re.search(NOT_FINITE, out + written)
    if status == 0:
        check_solution(case, written, json.loads(out.splitlines()[0]))


@pytest.mark.parametrize("suite, name", [(s, name) for s in SUITES for name in SUITES[s]["case"]])
def test_case(suite, name, tmp_path):
    case = SUITES[suite]["case"][name]
    assert set(case) <= KEYS
    files = write_inputs(case, tmp_path)
    for pattern in case.get("runs", [""]):
        for options in expand(pattern, SUITES[suite].get("lists", {})):
            print("options:", options)
            check_run(case, shlex.split(options) + files, tmp_path)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("suite", ["files", "numerics"])
def test_shared_cases(suite):
    cases = SHARED / "cases"
    subprocess.run([cases / "check", ITSOLVE, cases / f"{suite}.toml"], check=True)
