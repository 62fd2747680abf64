"""Single solves: the options, the four formats and the exit statuses."""
import csv
import io
import json
import math
import os
import shlex

import numpy as np
import pytest
import scipy.sparse as sp

from harness import (SHARED, laplacian, needs_shared, read, relative_residual, report, run, write)

ICCG = ["-a", "cg", "-p", "ic"]
FIELDS = """matrix n nnz field method accelerator preconditioner order scale status iterations
    residual relative_residual backward_error error fill read_seconds setup_seconds solve_seconds
    threads matvecs multiplications reduction_factor condition_estimate""".split()
A = laplacian(12, 12)
EXACT = np.random.default_rng(1).standard_normal(144)
B = A @ EXACT


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("A.mtx", A)
    write("b.mtx", B)
    write("exact.mtx", EXACT)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_json_describes_the_returned_solution():
    result = report(*ICCG, "A.mtx", "b.mtx", "-e", "exact.mtx", "-o", "x.mtx")
    x = read("x.mtx")
    assert list(result)[: len(FIELDS)] == FIELDS
    assert (result["n"], result["nnz"], result["field"]) == (144, A.nnz, "real")
    assert (result["status"], result["rhs"]) == ("converged", "b.mtx")
    assert result["relative_residual"] == pytest.approx(relative_residual(A, B, x), rel=1e-5)
    assert result["error"] == abs(x - EXACT).max()
    assert len(result["history"]) == result["iterations"] + 1
    assert result["it"] == pytest.approx(-result["iterations"] / math.log(result["history"][-1]))
    assert "history" not in report(*ICCG, "A.mtx", "-q")


def test_gauss_seidel_has_hackbuschs_efficiency():
    write("H.mtx", laplacian(31, 31))
    result = report("-a", "none", "-p", "gs", "-t", "1e-13", "H.mtx", "-q")
    assert result["it"] == pytest.approx(103.6, rel=0.15)
    assert result["eff"] == pytest.approx(result["it"] * result["multiplications"] * 961 / 4681)


def test_summary_has_the_scalar_fields_of_json():
    result = report(*ICCG, "A.mtx", "b.mtx")
    (row,) = rows(run(*ICCG, "A.mtx", "b.mtx", "-f", "summary").stdout)
    assert list(row) == [key for key in result if key not in ("notes", "history")]
    assert float(row["residual"]) == result["residual"]
    assert row["error"] == "" and result["error"] is None


def test_the_histories_agree():
    result = report(*ICCG, "A.mtx", "--history", "h.csv")
    streamed = run(*ICCG, "A.mtx", "-f", "csv").stdout
    assert streamed.startswith("matrix,method,iteration,residual,relative_residual,error,seconds\n")
    for history in rows(streamed), list(csv.DictReader(open("h.csv"))):
        assert [int(row["iteration"]) for row in history] == list(range(result["iterations"] + 1))
        assert [float(row["relative_residual"]) for row in history] == result["history"]
        assert float(history[-1]["error"]) == pytest.approx(result["error"])
    text = run(*ICCG, "A.mtx").stdout
    printed = [float(line.split()[2]) for line in text.splitlines() if line[:9].strip().isdigit()]
    assert printed == pytest.approx(result["history"], rel=1e-5)
    assert "b = A*1" in text and "\033" not in text


def test_true_residual_is_recomputed():
    result = report(*ICCG, "A.mtx", "b.mtx", "--true-residual", "-m", 9, "-o", "x.mtx", status=1)
    assert result["history"][-1] == pytest.approx(relative_residual(A, B, read("x.mtx")), rel=1e-9)


@pytest.mark.parametrize(
    "options, measure",
    [
        (["--norm", "max"], lambda x: abs(B - A @ x).max() / abs(B).max()),
        (["--stop", "error"], lambda x: np.linalg.norm(x - EXACT) / np.linalg.norm(EXACT)),
        (["--norm", "energy"], lambda x: math.sqrt((x - EXACT) @ (A @ x - B) / (EXACT @ B))),
        (["-t", "0", "--atol", "1e-4"], lambda x: np.linalg.norm(B - A @ x)),
    ],
)
def test_a_run_stops_at_the_first_iterate_that_passes(options, measure):
    call = [*ICCG, "A.mtx", "b.mtx", "-e", "exact.mtx", "-o", "x.mtx", "-t", "1e-4", *options]
    iterations = report(*call)["iterations"]
    assert measure(read("x.mtx")) <= 1e-4
    run(*call, "-m", iterations - 1, status=1)
    assert measure(read("x.mtx")) > 1e-4


@pytest.mark.parametrize(
    "options",
    ["", "-a GMRES:7 -p ILU:Omega=0.5 -l 1 -r rcm -s ruiz --side left", "-p ssor --then jacobi",
     "-a gmres -p jacobi --inner none:steps=2"],
)
def test_the_reported_options_repeat_the_run(options):
    first = report(*options.split(), "A.mtx", "b.mtx")
    assert report(*shlex.split(first["options"]), "A.mtx", "b.mtx")["history"] == first["history"]


def test_standard_streams():
    done = run("-", "b.mtx", "-o", "-", input=open("A.mtx").read())
    with open("x.mtx", "w") as file:
        file.write(done.stdout)
    assert relative_residual(A, B, read("x.mtx")) <= 1e-8
    assert "converged" in done.stderr
    done = run("A.mtx", "--history", "-", "-f", "json")
    assert len(rows(done.stdout)) == json.loads(done.stderr)["iterations"] + 1


def test_a_run_that_fails_says_why_and_marks_its_iterate():
    done = run(*ICCG, "A.mtx", "b.mtx", "-m", 3, "-o", "x.mtx", "-f", "json", status=1)
    result = json.loads(done.stdout)
    assert result["status"] == "max_iterations" and result["message"] in done.stderr
    assert "not converged" in open("x.mtx").read()
    assert relative_residual(A, B, read("x.mtx")) == pytest.approx(result["relative_residual"])
    assert report(*ICCG, "A.mtx", "--max-time", 0, status=1)["status"] == "time_limit"


@pytest.mark.parametrize("form", ["text", "csv", "summary", "json"])
def test_no_format_prints_a_nan(form):
    write("S.mtx", sp.csr_matrix([[1e-300, 1e300], [1e300, 1e-300]]))
    done = run("-a", "none,gmres", "-p", "jacobi,ilu:shift=0", "S.mtx", "-f", form, status=(0, 1))
    assert "nan" not in done.stdout.lower() and "inf" not in done.stdout.lower()


@pytest.mark.parametrize(
    "name, in_csv, in_json",
    [
        ('a,"<b>&.mtx', None, None),
        ("two\nlines é.mtx", None, None),
        ("=1+1.mtx", "'=1+1.mtx", None),
        ("\033[2J.mtx", "\\x1b[2J.mtx", None),
        (os.fsdecode(b"\xff.mtx"), "\\xff.mtx", "\ufffd.mtx"),
    ],
)
def test_a_file_name_stays_text(name, in_csv, in_json):
    os.rename("A.mtx", name)
    assert report(name)["matrix"] == (in_json or name)
    for form in "csv", "summary":
        assert {row["matrix"] for row in rows(run(name, "-f", form).stdout)} == {in_csv or name}
    assert run(name).stdout.splitlines()[0].endswith("real")
    assert "\033" not in run(name).stdout + run(name + "x", status=3).stderr


@pytest.mark.parametrize("variable, status", [("portable", 0), ("mmx", 2)])
def test_the_simd_form_can_be_named(variable, status):
    run("A.mtx", env={"ITSOLVE_SIMD": variable}, status=status)


@needs_shared
@pytest.mark.parametrize(
    "name, options",
    [
        ("1138_bus", "-a cg -p ic"),
        ("mhd1280b", "-a cg -p ic"),
        ("bcsstk18", "-a cg -p ic -l 1"),
        ("sherman5", "-a gmres -p ilu"),
        ("orsirr_1", "-a bicgstab -p ilu:1"),
        ("young1c", "-a bicgstab -p none"),
    ],
)
def test_real_matrices_confirmed_by_scipy(name, options):
    matrix, rhs = (SHARED / "matrices" / f"{name}{end}.mtx.gz" for end in ("", "_b"))
    run(*options.split(), matrix, *[rhs] * rhs.exists(), "-q", "-j", 1, "-o", "x.mtx")
    a = read(matrix)
    b = read(rhs) if rhs.exists() else a @ np.ones(a.shape[0])
    assert relative_residual(a, b, read("x.mtx")) <= 1e-8
