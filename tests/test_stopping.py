"""Stopping tests, sides, the iterate that a failed run returns, and the checks on pairings."""
import re

import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, read, relative_residual, report, reports, run, write
from test_accelerators import ACCELERATORS, files, model

EVERY = ",".join(ACCELERATORS)


def solution(folder, *arguments, status=0):
    r = report(*arguments, "-o", folder / "x.mtx", status=status)
    return r, read(folder / "x.mtx")


def dense_gmres(a, b, left, right, steps):
    """The x in `right` times the Krylov space with the least |left (b - A x)|."""
    operator, basis = left @ a @ right, (left @ b)[:, None]
    for _ in range(steps - 1):
        basis = np.linalg.qr(np.column_stack([basis, operator @ basis[:, -1]]))[0]
    return right @ basis @ np.linalg.lstsq(operator @ basis, left @ b, rcond=None)[0]


@pytest.mark.parametrize("side", ["left", "right", "split"])
def test_each_side_has_its_own_iterates_and_reports_true_residuals(tmp_path, side):
    a, b = model("symmetric")
    d = sp.diags(np.logspace(0, 2, len(b)))
    a = d @ a @ d
    power = {"left": 1, "right": 0, "split": 0.5}[side]
    left, right = np.diag(a.diagonal() ** -power), np.diag(a.diagonal() ** (power - 1))
    r = report(*files(tmp_path, a, b), "-a", "gmres:0", "-p", "jacobi", "--side", side, "-t", 1e-4)
    steps = range(1, r["iterations"] + 1)
    true = [relative_residual(a, b, dense_gmres(a.toarray(), b, left, right, k)) for k in steps]
    np.testing.assert_allclose(r["history"][1:], true, rtol=1e-5)
    assert min(true[:-1]) > 1e-4


def test_every_accelerator_takes_every_side(tmp_path):
    system = files(tmp_path, *model("symmetric"))
    runs = reports(*system, "-a", EVERY, "-p", "ilu", "--side", "left,split", "-s", "none,ruiz")
    assert all(r["history"][-1] <= 1e-8 < min(r["history"][:-1]) for r in runs)


def jacobi_iterates(a, b):
    x = np.zeros_like(b)
    while True:
        yield x
        x = x + (b - a @ x) / a.diagonal()


@pytest.mark.parametrize(
    "options, measure",
    [
        ("--norm max", lambda a, e: np.abs(a @ e).max()),
        ("--norm energy", lambda a, e: np.sqrt(e @ a @ e)),
        ("--stop error", lambda a, e: np.linalg.norm(e)),
        ("--stop error --norm max", lambda a, e: np.abs(e).max()),
        ("-s ruiz", lambda a, e: np.linalg.norm(a @ e)),
    ],
)
def test_a_run_stops_at_the_first_iterate_that_passes(tmp_path, options, measure):
    d = sp.diags(np.logspace(0, 3, 36))
    a, exact = d @ laplacian(6, 6) @ d, np.random.default_rng(1).standard_normal(36)
    goal = 1e-6 * measure(a, exact)
    iterates = enumerate(jacobi_iterates(a, a @ exact))
    wanted = next(k for k, x in iterates if measure(a, x - exact) <= goal)
    arguments = *files(tmp_path, a, a @ exact), "-e", write(tmp_path / "e.mtx", exact)
    r = report(*arguments, "-a", "none", "-p", "jacobi", "-t", 1e-6, *options.split())
    assert r["iterations"] == wanted


def test_a_limit_gives_that_iterate_although_the_residual_has_risen(tmp_path):
    a, b = sp.diags([1.0, 1e4, 2e4]), np.array([1, 0.01, 0.01])
    r, x = solution(tmp_path, *files(tmp_path, a, b), "-a", "cg", "-p", "none", "-m", 1, status=1)
    assert r["relative_residual"] > 10
    np.testing.assert_allclose(x, b * (b @ b) / (b @ a @ b))

    a, b = sp.csr_matrix([[1.0, 3], [3, 1]]), np.array([1.0, 2])
    options = "-a", "none", "-p", "jacobi", "-m", 5
    _, x = solution(tmp_path, *files(tmp_path, a, b), *options, status=1)
    np.testing.assert_allclose(x, next(x for k, x in enumerate(jacobi_iterates(a, b)) if k == 5))


def test_a_failed_run_returns_its_best_iterate(tmp_path):
    a = laplacian(12, 12) - 0.2 * sp.eye(144)  # Jacobi damps all but the smoothest error
    b = np.random.default_rng(2).standard_normal(144)
    system = files(tmp_path, a, b)
    runs = [report(*system, "-a", "none", "-p", "gs", status=1)]
    runs += reports(*system, "-a", "bicg,cgs,bicgstab,idr", "-p", "none", "-m", 14, status=1)
    assert runs[0]["status"] == "diverged" and runs[0]["relative_residual"] < 0.9
    for r in runs:
        assert r["relative_residual"] == pytest.approx(min(r["history"]))


@pytest.mark.parametrize("options", ["-p ic", "-p ic -s ruiz", "-p ic --side left", "--norm max"])
def test_a_tolerance_below_rounding_ends_soon_and_names_one_that_holds(tmp_path, options):
    system = files(tmp_path, *model("symmetric", 10))
    arguments = *system, "-a", EVERY, *options.split(), *([] if "-p" in options else ["-p", "ic"])
    named = re.findall(r"-t (\S+) is attainable", run(*arguments, "-t", 1e-25, status=1).stderr)
    assert len(named) == len(ACCELERATORS) and max(map(float, named)) < 1e-14
    for r in reports(*arguments, "-t", 0, status=1):
        assert r["status"] == "stagnated" and r["iterations"] < 500
    run(*arguments, "-t", min(named, key=float))


@pytest.mark.parametrize("of_a, of_b", [(565, 0), (-565, 0), (0, 565), (0, -565), (565, 565)])
def test_units_change_no_count(tmp_path, of_a, of_b):
    a, b = model("symmetric")
    options = "-a", ",".join(ACCELERATORS[1:]), "-p", "none,jacobi,ic", "-q"
    plain = reports(*files(tmp_path, a, b), *options)
    scaled = reports(*files(tmp_path, a * 2.0**of_a, b * 2.0**of_b), *options)
    assert [r["iterations"] for r in scaled] == [r["iterations"] for r in plain]


def test_parameters_keep_the_users_units(tmp_path):
    a, b = model("symmetric")
    counts = []
    for unit in (1, 1e170):
        methods = f"none:{0.2 / unit},chebyshev:min={unit}:max={8 * unit}".replace("e+", "e")
        runs = reports(*files(tmp_path, a * unit, b), "-a", methods, "-p", "none")
        counts.append([r["iterations"] for r in runs])
    assert counts[0] == counts[1]


def test_a_long_standstill_is_not_taken_for_stagnation(tmp_path):
    n = 60
    first = np.eye(n)[0]
    shift = files(tmp_path, sp.eye(n, k=-1) + sp.eye(n, k=n - 1), first)
    for r in reports(*shift, "-a", "gmres:0,fom:0,orthodir:0", "-p", "none"):
        assert r["iterations"] == n
    r = report(*shift, "-a", "gmres:10", "-p", "none", status=1)
    assert r["status"] == "stagnated" and r["iterations"] <= 30

    for speed in (1, 2):  # the residual keeps its norm, or grows by 1e17, and then leaves
        system = files(tmp_path, sp.eye(n) - speed * sp.eye(n, k=-1), first)
        assert report(*system, "-a", "none", "-p", "jacobi")["iterations"] == n


def test_a_singular_system_is_solved_or_named(tmp_path):
    a = laplacian(12, 12)
    a = a - sp.diags(a @ np.ones(144))
    b = np.random.default_rng(3).standard_normal(144)
    krylov = ",".join(ACCELERATORS[2:])
    run(*files(tmp_path, a, b - b.mean()), "-a", krylov, "-p", "none,ssor", "-t", 1e-6)

    arguments = *files(tmp_path, a, b - b.mean() + 1e-3), "-a", krylov, "-p", "none", "-m", 2000
    assert run(*arguments, status=1).stderr.count("no solution") == len(ACCELERATORS) - 2
    assert all(r["relative_residual"] < 0.05 for r in reports(*arguments, status=1))


@pytest.mark.parametrize(
    "kind, options, advice",
    [
        ("general", "-a cg -p none", "symmetric matrix.*-a gmres"),
        ("complex-symmetric", "-a minres -p none", "Hermitian matrix.*-a cocg"),
        ("hermitian", "-a cocg -p none", "symmetric matrix.*-a minres"),
        ("symmetric", "-a cg -p gs", "which gs does not.*-p ssor"),
        ("symmetric", "-a cg -p ic --plus sor", "which sor does not"),
        ("symmetric", "-a cg -p ic --then jacobi", "which --then does not"),
        ("general", "-a fgmres -p jacobi --inner cg:steps=2", "cg needs a symmetric"),
        ("general", "-a gmres -p jacobi --inner gmres:steps=2", "changes from step.*-a fgmres"),
        ("general", "-a gmres -p ic", "symmetric matrix.*-p ilu"),
        ("general", "-a fgmres -p ilu --side left", "--side changes nothing"),
    ],
)
def test_a_doubtful_pairing_names_a_sound_one(tmp_path, kind, options, advice):
    done = run(*files(tmp_path, *model(kind)), *options.split(), "-m", 50, status=(0, 1))
    assert re.search(f"warning: .*{advice}", done.stderr)


def test_sound_pairings_are_silent(tmp_path):
    assert run(*files(tmp_path, *model("symmetric")), "-a", EVERY, "-p", "ic,ssor").stderr == ""
