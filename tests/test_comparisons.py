"""Lists, sweeps, several right-hand sides and batches."""
import shlex
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, read, relative_residual, report, reports, run, write

A = laplacian(12, 12)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("A.mtx", A)


def field(name, *arguments, **options):
    return [result[name] for result in reports(*arguments, **options)]


@pytest.mark.parametrize(
    "options, labels",
    [
        ("", ["auto"]),
        ("-a cg,GMRES:9 -p ic -p jacobi", ["cg+ic", "gmres:9+ic", "cg+jacobi", "gmres:9+jacobi"]),
        ("-a cg -p ic,ic:3,jacobi -l 1..2", ["cg+ic:1", "cg+ic:2", "cg+ic:3", "cg+jacobi"]),
        ("-a cg -p ic,ic", ["cg+ic", "cg+ic #2"]),
        ("-a cg -p ic -r natural,rcm", ["cg+ic order=natural", "cg+ic order=rcm"]),
        ("-l 0,1", ["auto level=0", "auto level=1"]),
        ("--method cg+ic:0..1,none+sor:0.15e+1", ["cg+ic:0", "cg+ic:1", "none+sor:0.15e+1"]),
        ("-a gmres -p gs --inner none:steps=1..2",
         ["gmres+gs inner=none:steps=1", "gmres+gs inner=none:steps=2"]),
        ("-a cg -p ic:0..1:omega=0..1", [f"cg+ic:{k}:omega={w}" for k in "01" for w in "01"]),
    ],
)
def test_lists_multiply(options, labels):
    assert field("method", *options.split(), "A.mtx") == labels


@pytest.mark.parametrize(
    "sweep, values",
    [
        ("0..1/0.05", [f"{k / 20:g}" for k in range(21)]),
        ("0..1/0.3", ["0", "0.3", "0.6", "0.9"]),
        ("0.1..0.3", ["0.1", "0.2", "0.3"]),
        ("1..-1", ["1", "0", "-1"]),
        ("-.1...1/.1", None),
        ("0.2..0/-0.1", ["0.2", "0.1", "0"]),
        ("1e-5..1e-3/x10", ["1e-05", "0.0001", "0.001"]),
        ("0.5..0.5/1", ["0.5"]),
        *((wrong, None) for wrong in ["0..1/0", "1..0/0.1", "0..", "0..1/", "0..1/x2", "0..1/1e-9",
                                      "0..1/1e-30", "0..2"]),
    ],
)
def test_a_sweep_has_exact_decimal_values(sweep, values):
    call = ["-a", "gmres", "-p", f"rilu:omega={sweep}", "A.mtx"]
    found = field("preconditioner", *call, status=0 if values else 2)
    assert found == [f"rilu:omega={value}" for value in values or []]


def test_the_published_sweep_of_ric():
    run("generate", "al-model:31", "-o", "al")
    call = ["-a", "cg", "-t", "1e-7", "-p", "ric:omega=0..1/0.05", "al.mtx", "al_b.mtx"]
    counts = field("iterations", *call)
    assert (len(counts), counts[0], counts[-1]) == (21, 28, 21)
    assert min(counts) < 21
    winner = run(*call, "-o", "x").stdout.splitlines()[-1].split()[1:]
    assert report(*winner, "-t", "1e-7", *call[-2:], "-o", "again")["iterations"] == min(counts)
    assert Path("x").read_text() == Path("again").read_text()


def test_accelerators_share_a_set_up_and_run_as_they_do_alone():
    together = reports("-a", "cg,gmres,bicgstab", "-p", "ic:1", "A.mtx")
    assert len({result["setup_seconds"] for result in together}) == 1
    assert together[0]["setup_seconds"] > 0
    for result in together:
        assert report(*shlex.split(result["options"]), "A.mtx")["history"] == result["history"]


def test_the_table_is_ranked_and_the_winner_is_written():
    done = run("-a", "cg", "-p", "none,ic:20,jacobi,ic:30", "-m", 5, "A.mtx", "-o", "x", status=1)
    table = [line.split() for line in done.stdout.splitlines() if line.startswith("cg+")]
    assert [row[1] for row in table] == ["converged"] * 2 + ["max_iterations"] * 2
    assert float(table[0][-2]) <= float(table[1][-2])
    word, *options = shlex.split(done.stdout.splitlines()[-1])
    assert word == "winner" and table[0][0] == f"cg+{options[-1]}"
    run(*options, "A.mtx", "-o", "again")
    assert Path("x").read_text() == Path("again").read_text()


def test_without_a_winner_the_smallest_residual_is_written():
    results = reports("-a", "cg", "-p", "none,ic:1,ic", "-m", 2, "A.mtx", "-o", "x.mtx", status=1)
    best = min(result["relative_residual"] for result in results)
    assert relative_residual(A, A @ np.ones(144), read("x.mtx")) == pytest.approx(best)


def test_a_failed_set_up_is_a_row():
    write("P.mtx", sp.csr_matrix([[0.0, 1], [1, 0]]))
    statuses = field("status", "-a", "gmres", "-p", "ilu:shift=0,none", "P.mtx", status=1)
    assert statuses == ["setup_failed", "converged"]


def test_a_warning_is_printed_once_and_noted_in_each_run():
    write("N.mtx", A + 1e-3 * sp.eye(144, k=1))
    done = run("-a", "gmres,bicgstab", "-p", "ic:0..2", "N.mtx", "-f", "json")
    (line,) = done.stderr.splitlines()
    warning = line.removeprefix("itsolve: warning: ")
    assert "symmetric" in warning
    assert [warning in result for result in done.stdout.splitlines()] == [True] * 6


@pytest.mark.parametrize("methods", ["ic", "ic,jacobi"])
def test_each_column_is_a_run(methods):
    b = np.random.default_rng(2).standard_normal((144, 3))
    results = reports("-a", "cg", "-p", methods, "A.mtx", write("b.mtx", b), "-o", "x.mtx")
    assert [result["rhs_column"] for result in results] == [1, 2, 3] * len(methods.split(","))
    assert len({result["method"] for result in results}) == len(results)
    x = read("x.mtx")
    assert max(relative_residual(A, b[:, j], x[:, j]) for j in range(3)) <= 1e-8


def test_a_batch_goes_on_after_a_bad_file():
    write("A_b.mtx", np.arange(144.0))
    write("C.mtx", laplacian(5))
    Path("B.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 1\n9 9 1\n")
    call = ["--each", "A.mtx", "A_b.mtx", "B.mtx", "C.mtx", "-a", "cg", "-p", "ic,none"]
    results = reports(*call, status=3)
    assert [(result["matrix"], result["status"], result["rhs"]) for result in results[::2]] == [
        ("A.mtx", "converged", "A_b.mtx"), ("B.mtx", "bad_input", None),
        ("C.mtx", "converged", "A*1")]
    assert results[2]["n"] is None and results[2]["message"].startswith("B.mtx:3:")
    done = run(*call, status=3)
    assert done.stderr.count("itsolve: B.mtx:3:") == 1
    assert [line.split()[1:3] for line in done.stdout.splitlines()[-5:-3]] == [["2", "1"]] * 2
    assert done.stdout.count("bad_input") == 2
    table = run(*call[:5], status=3).stdout.splitlines()
    assert [line.split()[1] for line in table] == ["status", "converged", "bad_input", "converged"]
