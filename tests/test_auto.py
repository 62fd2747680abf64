"""With no options it works and says why; info shows the same without solving."""
import json
import re
import statistics

import numpy as np
import pytest
import scipy.sparse as sp

from harness import (
    SHARED, laplacian, needs_shared, read, relative_residual, report, reports, run, write,
)


def along(shape, axis, d):
    factors = [d if k == axis else sp.eye(m) for k, m in enumerate(shape)]
    return sp.kron(factors[1], factors[0], "csr")


def stokes(m):
    difference = sp.eye(m, m - 1) - sp.eye(m, m - 1, -1)
    b = sp.hstack([along((m, m), k, difference) for k in (0, 1)]).tocsr()[1:]
    return sp.bmat([[sp.block_diag([laplacian(m - 1, m), laplacian(m, m - 1)]), b.T], [b, None]])


def convection(m, peclet):
    central = sp.diags([-0.5, 0.5], [-1, 1], (m, m))
    return laplacian(m, m) + peclet * (along((m, m), 0, central) - along((m, m), 1, central))


def shuffled(a, rng, same):
    p = rng.permutation(a.shape[0])
    return sp.csr_matrix(a)[p][:, p if same else rng.permutation(p)]


def neumann(m):
    a = laplacian(m, m)
    return a - sp.diags(a @ np.ones(m * m))


def badly_scaled(a, rng):
    rows, columns = (sp.diags(10 ** rng.uniform(-6, 6, a.shape[0])) for _ in range(2))
    return rows @ a @ columns


FAMILIES = {
    "poisson": lambda rng: laplacian(20, 20),
    "biharmonic": lambda rng: laplacian(30, 30) @ laplacian(30, 30),
    "stokes": lambda rng: stokes(16),
    "helmholtz": lambda rng: laplacian(30, 30) - 0.7 * sp.eye(900),
    "damped": lambda rng: laplacian(30, 30) - (0.7 + 0.01j) * sp.eye(900),
    "seems definite": lambda rng: abs(laplacian(20, 20)) - 0.7 * sp.eye(400),
    "convection": lambda rng: convection(30, 100),
    "skew": lambda rng: sp.diags([-1.0, 1.0], [-1, 1], (200, 200)),
    "random": lambda rng: sp.random(500, 500, 0.01, random_state=1) + 0.01 * sp.eye(500),
    "badly scaled": lambda rng: badly_scaled(convection(20, 5), rng),
    "shuffled": lambda rng: shuffled(stokes(12), rng, same=False),
    "singular": lambda rng: neumann(15),
    "unused unknown": lambda rng: sp.block_diag([convection(8, 9), sp.csr_matrix((1, 1))]),
    "large": lambda rng: laplacian(180, 180),
}


def system(tmp_path, a, b):
    return write(tmp_path / "a.mtx", sp.csr_matrix(a)), write(tmp_path / "b.mtx", b)


def repeating_options(result):
    keys = {"-a": "accelerator", "-p": "preconditioner", "-r": "order", "-s": "scale"}
    return [word for option, key in keys.items() for word in (option, result[key])]


def solve_and_repeat(tmp_path, a, b):
    files, out = system(tmp_path, a, b), tmp_path / "x.mtx"
    done = run(*files, "-o", out, "-f", "json", "-q")
    result = json.loads(done.stdout)
    assert done.stderr == ""
    assert relative_residual(a, b, read(out)) <= 1e-8
    run(*files, "-q", *repeating_options(result))
    return result


@pytest.mark.parametrize("family", FAMILIES)
def test_it_solves_quietly_and_its_plan_repeats(tmp_path, family):
    rng = np.random.default_rng(0)
    a = FAMILIES[family](rng)
    notes = solve_and_repeat(tmp_path, a, a @ rng.standard_normal(a.shape[0]))["notes"]
    assert notes[0].startswith("the matrix is") and notes[-1].startswith("chose -a")


@pytest.mark.parametrize("family", ["poisson", "stokes", "convection"])
@pytest.mark.parametrize(
    "options, key, wanted",
    [
        ("-a bicg", "accelerator", "bicg"),
        ("-a lsqr", "accelerator", "lsqr"),
        ("-p ilutp", "order", "natural"),
        ("-p ilutp -r auto -s auto", "preconditioner", "ilutp"),
        ("-r rcm", "order", "rcm"),
        ("-s ruiz", "scale", "ruiz"),
        ("--side split", "status", "converged"),
        ("--inner gmres:steps=2", "status", "converged"),
    ],
)
def test_it_keeps_what_is_named(tmp_path, family, options, key, wanted):
    a = write(tmp_path / "a.mtx", FAMILIES[family](None))
    assert report(a, *options.split())[key] == wanted


def test_it_completes_a_named_method_in_the_usual_way(tmp_path):
    a = write(tmp_path / "a.mtx", laplacian(20, 20))
    assert report(a, "-p", "ic")["accelerator"] == "cg"
    assert report(a, "-p", "gs")["accelerator"] == "gmres"
    assert report(a, "-l", 2)["preconditioner"] == "ic:2"
    assert report(write(a, stokes(10)), "-a", "minres")["preconditioner"].startswith("ildl")


def test_further_right_hand_sides_start_with_what_worked(tmp_path):
    a = FAMILIES["seems definite"](None)
    first, second = reports(*system(tmp_path, a, np.random.default_rng(0).random((400, 2))))
    tried = [sum(line.startswith("trying") for line in r["notes"]) for r in (first, second)]
    assert tried[0] > 1 and tried[1] == 1


@pytest.mark.parametrize("family", ["poisson", "convection", "large"])
def test_a_tolerance_below_rounding_gets_one_that_is_attainable(tmp_path, family):
    a = FAMILIES[family](None)
    files = system(tmp_path, a, np.random.default_rng(0).random(a.shape[0]))
    advice = re.search(r"-t (\S+) is attainable", run(*files, "-t", 1e-20, status=1).stderr)
    assert float(advice[1]) < 1e-10
    run(*files, "-t", advice[1])


@pytest.mark.parametrize(
    "a",
    [
        neumann(12),
        sp.diags(np.linspace(1, 2, 144)) @ neumann(12),
        [[1.0, 2, 3], [4, 5, 6], [7, 8, 9]],
        [[1.0, 2, 3], [4, 0, 0], [5, 0, 0]],
        [[1.0, 2], [2, 4]],
    ],
)
def test_an_inconsistent_system_is_called_singular(tmp_path, a):
    b = np.random.default_rng(0).random(np.shape(a)[0])
    assert "singular" in run(*system(tmp_path, a, b), status=1).stderr


def test_a_low_limit_ends_the_first_plan(tmp_path):
    result = report(write(tmp_path / "a.mtx", FAMILIES["large"](None)), "-m", 5, status=1)
    assert (result["status"], result["iterations"]) == ("max_iterations", 5)


def test_info_measures_a_rectangular_complex_matrix(tmp_path):
    a = np.array([[1, 0, 0, 2j], [0, 0, 0, 0], [3, 0, -4, 0]])
    info = report("info", write(tmp_path / "a.mtx", sp.csr_matrix(a)))
    wanted = {
        "rows": 3, "columns": 4, "nnz": 4, "field": "complex", "symmetric": False,
        "zero_diagonals": 1, "entry_sum": [0, 2], "empty_rows": 1, "empty_columns": 1,
        "lower_bandwidth": 2, "upper_bandwidth": 3, "accelerator": "lsqr", "grid": None,
    }
    assert {key: info[key] for key in wanted} == wanted
    assert info["frobenius_norm"] == pytest.approx(np.linalg.norm(a))


@pytest.mark.parametrize("family", ["poisson", "stokes", "convection", "large"])
def test_info_names_the_plan_that_a_solve_tries_first(tmp_path, family):
    a = write(tmp_path / "a.mtx", FAMILIES[family](None))
    info = report("info", a)
    assert f"trying {info['options']}: {info['reason']}" in report(a)["notes"]
    assert info["options"] in run("info", a).stdout


def test_info_takes_a_matrix_without_entries_and_draws_orderings(tmp_path):
    assert report("info", write(tmp_path / "a.mtx", sp.csr_matrix((3, 3))))["empty_rows"] == 3
    a, picture = write(tmp_path / "a.mtx", laplacian(6, 5)), tmp_path / "p.svg"
    assert report("info", a, "-r", "natural,rcm", "--plot", picture)["grid"] == [6, 5, 1]
    assert "rcm" in picture.read_text()


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("form", ["ones", "random", "renumbered", "scrambled"])
def test_the_collection(tmp_path, form):
    rng = np.random.default_rng(1)
    results = []
    for line in (SHARED / "matrices" / "INDEX.tsv").read_text().splitlines()[1:]:
        a = read(SHARED / "matrices" / f"{line.split()[0]}.mtx.gz")
        if form in ("renumbered", "scrambled"):
            a = shuffled(a, rng, same=form == "renumbered")
        x = np.ones(a.shape[0]) if form == "ones" else rng.standard_normal(a.shape[0])
        results.append(solve_and_repeat(tmp_path, a, a @ x))
    assert statistics.mean(r["preconditioner"].startswith("lu") for r in results) <= 0.1
    assert statistics.median(r["fill"] for r in results) <= 4


def test_a_named_set_up_that_fails_is_tried_once(tmp_path):
    result = report(write(tmp_path / "a.mtx", stokes(6)), "-p", "jacobi", status=1)
    assert result["status"] == "setup_failed"
    assert sum(line.startswith("trying") for line in result["notes"]) == 1
