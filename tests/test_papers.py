"""The published figures, and the counts of an independent program for the other methods."""
import csv
import math
import os
import subprocess

import pytest
import scipy.sparse as sp
from harness import ITSOLVE, ROOT, TESTDATA, report, run, write


def reproduce(*arguments):
    return subprocess.run([ROOT / "scripts" / "reproduce-papers", *arguments], text=True,
                          capture_output=True, env={**os.environ, "ITSOLVE": str(ITSOLVE)})


def has_dense_spectrum():
    return "eigenvalues" in run("spectrum", TESTDATA / "poisson.mtx", "-p", "none", "-f", "json",
                                status=None).stdout


@pytest.mark.slow
def test_the_published_figures_are_reproduced():
    if not has_dense_spectrum():
        pytest.skip("built without LAPACK")
    done = reproduce("--csv")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row for row in rows if row["verdict"] == "MISSED"] == []
    assert done.returncode == 0, done.stderr
    assert len(rows) == 573
    for row in rows:
        if row["verdict"] == "info":
            assert float(row["measured"]) == pytest.approx(float(row["reproduced"]), rel=1e-4), row


def test_a_wrong_figure_is_reported(tmp_path):
    right = "Table 6.1\tal-model\t49\tRIC\tomega=0\titerations\t9\t"
    figures = tmp_path / "figures.tsv"
    figures.write_text((TESTDATA / "published.tsv").read_text().replace(right, right[:-2] + "8\t"))
    done = reproduce("Table 6.1", "--figures", figures)
    assert done.returncode == 1 and done.stdout.count("MISSED") == 1


def agrees(done, count, options):
    return abs(done["iterations"] - count) <= (3 if options == "-a cg -p none" else 1)


@pytest.mark.parametrize("problem, options, count", [
    ("al-model", "-a cg -p none", 86),
    ("al-model", "-a cg -p dkr", 28),
    ("al-model", "-a cg -p iccg3", 15),
    ("al-model", "-a cg -p ssor:1.7:block=line", 17),
    ("al-model", "-a cg -p nested", 14),
    ("al-model", "-a cg -p ic --reduce", 16),
    ("al-model", "-a none -p slor:1.757", 77),
    ("al-model", "-a none -p sip:0.9", 114),
    ("al-model", f"-a none -p adi:{2 * math.sin(math.pi / 32)}", 82),
    ("mv-example1", "-a cg -p none", 103),
    ("mv-example1", "-a cg -p ic", 39),
    ("mv-example1", "-a cg -p iccg3", 16),
    ("mv-example2", "-a cg -p none", 261),
    ("mv-example2", "-a cg -p ic", 66),
    ("mv-example2", "-a cg -p iccg3", 28),
])
def test_reference_counts(tmp_path, problem, options, count):
    """Until the residual is 1e-7 of the first one."""
    files = report("generate", problem, "-o", tmp_path / "p")
    system = [files["matrix"], files["rhs"], "-x", files["x0"] or "zero", *options.split()]
    first = report(*system, "-m", 0, status=1)["residual"]
    done = report(*system, "-t", 0, "--atol", 1e-7 * first)
    assert agrees(done, count, options), done["iterations"]


@pytest.mark.parametrize(
    "accelerator, count", [("orthomin:5", 33), ("gcr:5", 39), ("gcr:0", 27), ("cgs", 20)]
)
def test_reference_counts_with_convection(tmp_path, accelerator, count):
    x, y = (sp.diags([west, 1 - west, -1], [-1, 0, 1], (31, 31)) for west in (-1.5, -1))
    files = write(tmp_path / "a.mtx", sp.kronsum(x, y)), write(tmp_path / "b.mtx", [1.0] * 961)
    done = report(*files, "-a", accelerator, "-p", "ilu", "-t", 1e-7)
    assert abs(done["iterations"] - count) <= 1
