"""itsolve spectrum, against NumPy and closed forms."""
import csv
import io

import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, report, reports, run, write
from test_accelerators import model


def spectrum(folder, a, *options, **keywords):
    return report("spectrum", write(folder / "A.mtx", a), *options, **keywords)


def all_eigenvalues(r):
    if any("liblapacke" in note for note in r["notes"]):
        pytest.skip("LAPACKE is absent")
    return np.array([complex(*z) for z in r["eigenvalues"]])


def ssor(a):
    a = a.toarray()
    return np.tril(a) @ np.diag(1 / a.diagonal()) @ np.triu(a)


@pytest.mark.parametrize("kind", ["symmetric", "hermitian", "general", "complex"])
@pytest.mark.parametrize("sign", [1, -1])
def test_all_eigenvalues(tmp_path, kind, sign):
    a = sign * model(kind)[0]
    for name, m in (("none", np.eye(36)), ("ssor", ssor(a))):
        r = spectrum(tmp_path, a, "-p", name)
        wanted = np.linalg.eigvals(np.linalg.solve(m, a.toarray()))
        found = all_eigenvalues(r)
        assert len(found) == 36 and np.all(np.diff(found.real) >= 0)
        assert np.abs(found[:, None] - wanted).min(axis=0).max() < 1e-9
        assert r["lambda_min"] == pytest.approx(wanted.real.min())
        assert r["condition"] == pytest.approx(np.abs(wanted).max() / np.abs(wanted).min())
        assert r["radius"] == pytest.approx(np.abs(1 - wanted).max())
        assert (r["bound"] is not None) == (kind in ("symmetric", "hermitian"))


@pytest.mark.parametrize(
    "kind, algorithm",
    [("symmetric", "lanczos"), ("hermitian", "lanczos"), ("general", "arnoldi"),
     ("complex", "arnoldi")],
)
def test_outer_eigenvalues(tmp_path, kind, algorithm):
    a = model(kind, 15)[0]
    r = spectrum(tmp_path, a, "-p", "jacobi", "--dense", 0)
    wanted = np.linalg.eigvals(a.toarray() / 4.5)
    assert r["algorithm"] == algorithm and r["settled"] and len(r["eigenvalues"]) <= 10
    assert r["lambda_min"] == pytest.approx(wanted.real.min(), rel=1e-5)
    assert r["lambda_max"] == pytest.approx(wanted.real.max(), rel=1e-5)


@pytest.mark.parametrize("unit", [1, 1e170, 1e-170])
def test_a_large_matrix_gets_lanczos_in_its_own_units(tmp_path, unit):
    r = spectrum(tmp_path, laplacian(50, 50) * unit)
    c = np.cos(np.pi / 51)
    assert r["algorithm"] == "lanczos" and r["accelerator"] == "cg"
    assert r["lambda_min"] / unit == pytest.approx(4 - 4 * c)
    assert r["lambda_max"] / unit == pytest.approx(4 + 4 * c)
    assert r["rate"] == pytest.approx(c / (1 + np.sqrt(1 - c * c)))


def test_gauss_seidel_has_the_square_of_jacobis_radius(tmp_path):
    jacobi, gs = reports("spectrum", write(tmp_path / "A.mtx", laplacian(7, 7)), "-p", "jacobi,gs")
    assert jacobi["radius"] == pytest.approx(np.cos(np.pi / 8))
    assert gs["radius"] == pytest.approx(np.cos(np.pi / 8) ** 2)


@pytest.mark.parametrize(
    "outliers, field", [([1e4, 1e5], "large_outliers"), ([1e-5, 1e-4], "small_outliers")]
)
def test_bounds_hold_and_see_outliers(tmp_path, outliers, field):
    a = sp.diags(np.concatenate([outliers, np.linspace(1, 10, 200)]))
    r = spectrum(tmp_path, a, "-t", 1e-7, "--norm", "energy")
    all_eigenvalues(r)
    assert r["bound"] == int(np.sqrt(r["condition"]) * np.log(2e7) / 2 + 1)
    assert r[field] == 2 and r[f"bound_{field}"] < r["bound"] / 10
    if field == "small_outliers":  # large ones cost more than one step each, through rounding
        assert r["iterations"] <= r["bound_small_outliers"]


def test_no_bound_without_definiteness(tmp_path):
    indefinite = spectrum(tmp_path, sp.diags([-2.0, 1, 3, 4]), "--dense", 0)
    assert indefinite["lambda_min"] == pytest.approx(-2)
    assert indefinite["condition"] is None and indefinite["bound"] is None
    singular = spectrum(tmp_path, sp.csr_matrix([[1.0, -1], [-1, 1]]))
    assert singular["condition"] is None and "singular" in " ".join(singular["notes"])


def test_formats_sweeps_and_pictures(tmp_path):
    a = write(tmp_path / "A.mtx", laplacian(4, 4))
    arguments = "spectrum", a, "-p", "ssor:1..1.4/0.2"
    runs = reports(*arguments)
    summary = list(csv.DictReader(io.StringIO(run(*arguments, "-f", "summary").stdout)))
    assert [float(row["condition"]) for row in summary] == [r["condition"] for r in runs]
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "-f", "csv").stdout)))
    assert [float(row["real"]) for row in rows] == [z[0] for r in runs for z in r["eigenvalues"]]
    text = run(*arguments, "--plot", tmp_path / "s.svg").stdout
    assert all(f"{r['condition']:.6g}" in text for r in runs)
    assert "<svg" in (tmp_path / "s.svg").read_text()
    assert f"{runs[0]['condition']:.6g}" in run("spectrum", a, "-p", "ssor").stdout


def test_failures(tmp_path):
    a = write(tmp_path / "A.mtx", sp.csr_matrix([[0.0, 1], [1, 0]]))
    failed, fine = reports("spectrum", a, "-p", "jacobi,none", status=1)
    assert failed["eigenvalues"] == [] and fine["lambda_max"] == pytest.approx(1)
    assert "linear" in run("spectrum", a, "--inner", "gmres:steps=2", status=1).stderr
    wide = write(tmp_path / "W.mtx", sp.eye(2, 3))
    assert "square" in run("spectrum", wide, status=3).stderr
