"""The accelerators, against dense solves, identities, published counts and SciPy."""
import json

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg as spla

from harness import SHARED, laplacian, needs_shared, read, report, reports, run, write

LISTED = [m for m in reports("list") if m["name"] != "auto"]
ACCELERATORS = [m["name"] for m in LISTED if m["kind"] == "accelerator"] + ["bicgstab:3"]
PRECONDITIONERS = [m["name"] for m in LISTED if m["kind"] == "preconditioner"]
HERMITIAN = ["steepest", "cg", "fcg", "cr", "minres", "symmlq"]
GENERAL = [a for a in ACCELERATORS if a not in HERMITIAN + ["cocg"]]


def model(kind, m=6):
    """A dominant five-point matrix with the named symmetry, and a random right-hand side."""
    rng = np.random.default_rng(1)
    upper = sp.triu(laplacian(m, m), 1).tocsr()

    def half(is_complex):
        h = upper.astype(complex if is_complex else float)
        h.data *= rng.uniform(0.7, 1, h.nnz)
        return h.multiply(np.exp(0.3j * rng.uniform(-1, 1, h.shape))).tocsr() if is_complex else h

    is_complex = kind not in ("symmetric", "general")
    u = half(is_complex)
    lower = {"symmetric": u.T, "hermitian": u.conj().T, "complex-symmetric": u.T}.get(kind)
    a = u + (half(is_complex).T if lower is None else lower) + 4.5 * sp.eye(m * m)
    b = rng.standard_normal(m * m) + (1j * rng.standard_normal(m * m) if is_complex else 0)
    return a.tocsr(), b


def files(folder, a, b):
    return write(folder / "A.mtx", a), write(folder / "b.mtx", b)


def histories(system, *options):
    return [np.array(r["history"]) for r in reports(*system, *options, status=(0, 1))]


def assert_same_history(first, second, rtol=1e-5):
    assert len(first) == len(second)
    np.testing.assert_allclose(first, second, rtol=rtol, atol=1e-13)


def does_not_suit(r):
    """The program itself declines the pairing, and says what to do instead."""
    declined = ("needs symmetric preconditioning", "needs the package")
    said = [*r["notes"], r["message"] or ""]
    return any(words in line for line in said for words in declined)


@pytest.mark.parametrize(
    "kind, accelerators",
    [
        ("symmetric", ACCELERATORS),
        ("hermitian", HERMITIAN),
        ("complex-symmetric", ["cocg"]),
        ("general", GENERAL),
        ("complex", GENERAL),
    ],
)
def test_every_pairing_finds_the_dense_solution(tmp_path, kind, accelerators):
    a, b = model(kind)
    exact = write(tmp_path / "x.mtx", np.linalg.solve(a.toarray(), b))
    arguments = "-a", ",".join(accelerators), "-p", ",".join(PRECONDITIONERS), "-e", exact, "-q"
    arguments += "-m", 1000
    done = run(*files(tmp_path, a, b), *arguments, "-f", "json", status=(0, 1))
    runs = [json.loads(line) for line in done.stdout.splitlines()]
    assert len(runs) == len(accelerators) * len(PRECONDITIONERS)
    solved = set()
    for r in runs:
        if r["status"] == "converged":
            assert r["error"] < 1e-6, r["method"]
            solved.add(r["accelerator"])
        elif r["method"] == "none+none":
            assert r["status"] == "diverged"  # the eigenvalues exceed 2
        elif r["status"] == "setup_failed":
            assert f"{r['method']}: " in done.stderr
            assert r["accelerator"] in ("cgnr", "cgne", "lsqr", "bicg") or does_not_suit(r)
            assert "conjugate transpose" in done.stderr or "needs the package" in done.stderr
        else:
            assert does_not_suit(r), (r["method"], r["status"])
    assert len(solved) == len(accelerators)


@pytest.mark.parametrize(
    "kind, same",
    [
        ("general", "gmres:4,gcr:4,fgmres:4"),
        ("complex", "gmres:4,gcr:4,fgmres:4"),
        ("complex", "gmres:0,gcr:0,orthomin:0,orthodir:0"),
        ("complex", "gmres:1,mr"),
        ("complex", "cgnr,lsqr"),
        ("symmetric", "cg,fcg,bicg,cocg"),
        ("hermitian", "cg,fcg,bicg"),
        ("hermitian", "cr,minres"),
    ],
)
def test_equivalent_methods_have_one_history(tmp_path, kind, same):
    first, *others = histories(files(tmp_path, *model(kind)), "-a", same, "-p", "ssor")
    assert len(first) > 5
    for other in others:
        assert_same_history(first, other)


def test_fom_is_cg_on_a_hermitian_matrix(tmp_path):
    system = files(tmp_path, *model("hermitian"))
    assert_same_history(*histories(system, "-a", "cg,fom:0", "-p", "none", "-t", 1e-6))


def test_short_recurrences_are_optimal_on_an_indefinite_matrix(tmp_path):
    a, b = model("hermitian")
    system = files(tmp_path, a - 2.5 * sp.eye(len(b)), b)
    options = "-a", "gmres:0,minres,orthodir:2,fom:0,symmlq", "-p", "none", "-m", 15
    gmres, minres, orthodir, fom, symmlq = histories(system, *options)
    assert_same_history(gmres, minres)
    assert_same_history(gmres, orthodir)
    assert np.all(symmlq <= fom * (1 + 1e-6)) and np.all(symmlq >= gmres * (1 - 1e-6))


@pytest.mark.parametrize("kind, accelerators", [("hermitian", HERMITIAN), ("complex", GENERAL)])
@pytest.mark.parametrize("scale", ["none", "ruiz"])
def test_every_recurrence_has_the_true_residual(tmp_path, kind, accelerators, scale):
    a, b = model(kind)
    d = sp.diags(np.logspace(0, 1, len(b)))
    system = files(tmp_path, d @ a @ d, b)
    options = "-a", ",".join(accelerators), "-p", "jacobi", "-s", scale, "-t", 1e-6
    for recurred, true in zip(
        histories(system, *options), histories(system, *options, "--true-residual")
    ):
        assert_same_history(recurred, true, rtol=1e-4)


def test_chebyshev_applies_its_polynomial(tmp_path):
    spectrum = np.linspace(1, 9, 20)
    system = files(tmp_path, sp.diags(spectrum), np.ones(20))
    given, estimated = histories(system, "-a", "chebyshev:min=1:max=9,chebyshev", "-p", "none")
    for k, residual in enumerate(given):
        t = np.polynomial.Chebyshev.basis(k)
        assert residual == pytest.approx(np.linalg.norm(t((5 - spectrum) / 4) / t(5 / 4)) / 20**0.5)
    assert len(estimated) <= 1.2 * len(given)


def test_idr_ends_within_its_bound(tmp_path):
    a = np.random.default_rng(2).standard_normal((12, 12))
    for s in (1, 2, 4):
        r = report(*files(tmp_path, sp.csr_matrix(a), np.ones(12)), "-a", f"idr:{s}", "-p", "none")
        assert r["iterations"] <= 12 + 12 // s + 1


@pytest.mark.parametrize("shape", [(30, 8), (8, 30)])
@pytest.mark.parametrize("phase, unit", [(0, 1), (1j, 1), (0, 1e170), (0, 1e-170)])
def test_lsqr_gives_least_squares(tmp_path, shape, phase, unit):
    rng = np.random.default_rng(3)
    a = rng.standard_normal(shape) + phase * rng.standard_normal(shape)
    b = rng.standard_normal(shape[0])
    system = files(tmp_path, sp.csr_matrix(a * unit), b * unit)
    r = report(*system, "-a", "lsqr", "-o", tmp_path / "x.mtx")
    x = read(tmp_path / "x.mtx")
    np.testing.assert_allclose(x, np.linalg.pinv(a) @ b, atol=1e-7)
    assert r["relative_residual"] <= 1e-8
    assert r["residual"] / unit == pytest.approx(np.linalg.norm(b - a @ x), abs=1e-12)


@pytest.mark.parametrize("inner", ["gmres", "bicgstab", "cg", "chebyshev", "none", "idr", "lsqr"])
def test_an_inner_iteration_saves_outer_ones(tmp_path, inner):
    options = *files(tmp_path, *model("symmetric", 12)), "-a", "fgmres,fcg,gcr", "-p", "jacobi"
    for plain, nested in zip(reports(*options), reports(*options, "--inner", f"{inner}:steps=8")):
        assert nested["iterations"] < plain["iterations"]


def test_cg_counts_its_work_and_estimates_the_condition(tmp_path):
    m = 40
    b = np.random.default_rng(4).standard_normal(m * m)
    r = report(*files(tmp_path, laplacian(m, m), b), "-a", "cg", "-p", "none")
    assert r["multiplications"] == pytest.approx(10 - 4 / m, abs=0.02)
    assert r["matvecs"] == r["iterations"]
    assert r["condition_estimate"] == pytest.approx(np.tan(np.pi / (2 * m + 2)) ** -2, rel=1e-3)
    assert r["reduction_factor"] ** r["iterations"] == pytest.approx(r["history"][-1])


def test_reference_counts_of_the_nonsymmetric_accelerators(tmp_path):
    a = sp.kronsum(
        sp.diags([-1.5, 2.5, -1], [-1, 0, 1], (31, 31)), sp.diags([-1, 2, -1], [-1, 0, 1], (31, 31))
    )
    options = "-a", "orthomin:5,gcr:5,gcr:0,cgs", "-p", "ilu", "-t", 1e-7
    counts = [r["iterations"] for r in reports(*files(tmp_path, a, np.ones(961)), *options)]
    np.testing.assert_allclose(counts, [33, 39, 27, 20], atol=1)


def scipy_count(name, a, b):
    """The first iteration at which SciPy's iterate meets the tolerance, with Jacobi's M."""
    residuals = []
    inverse = sp.diags(1 / a.diagonal())
    new_names = "rtol" in getattr(spla, name).__doc__
    tight = {"rtol" if new_names else "tol": 1e-9 if name != "minres" else 1e-14}
    if name == "gmres":  # SciPy preconditions on the left
        options = {"callback": residuals.append, "callback_type": "pr_norm", "atol": 0}
        spla.gmres(a @ inverse, b, restart=30, **options, **tight)
    else:
        options = {"callback": lambda x: residuals.append(np.linalg.norm(b - a @ x))}
        options.update({} if name == "minres" else {"atol": 0})
        if name == "tfqmr":
            a, inverse = a @ inverse, None
        getattr(spla, name)(a, b, M=inverse, **options, **tight)
    count = 1 + np.flatnonzero(np.array(residuals) <= 1e-7)[0]
    return (count + 1) // 2 if name == "tfqmr" else count  # SciPy counts its half steps


@needs_shared
@pytest.mark.parametrize(
    "matrix, names",
    [
        ("662_bus", "cg,minres,bicg"),
        ("bcsstk09", "cg,minres"),
        ("add32", "gmres,bicg,cgs,bicgstab,tfqmr"),
    ],
)
def test_counts_agree_with_scipy(tmp_path, matrix, names):
    path = SHARED / "matrices" / f"{matrix}.mtx.gz"
    a = read(path)
    b = a @ np.random.default_rng(5).standard_normal(a.shape[0])
    b /= np.linalg.norm(b)
    ours = reports(path, write(tmp_path / "b.mtx", b), "-a", names, "-p", "jacobi", "-t", 1e-7)
    for name, r in zip(names.split(","), ours):
        assert r["iterations"] == pytest.approx(scipy_count(name, a, b), rel=0.03, abs=1), name


# The counts of PETSc 3.18 for b = A 1 and a relative residual of 1e-8, in the plain 2-norm.
PETSC_COUNTS = [
    ("662_bus", "ilu", {"cg": 62, "fcg": 62}),
    ("add32", "none", {"lsqr": 613}),
    ("add32", "ilu", {"none": 180, "gmres:10": 45, "fgmres:10": 45, "gcr:10": 45, "bicg": 40}),
    ("add32", "ilu", {"cgs": 24, "bicgstab": 26, "chebyshev:min=0.07:max=1.95": 50}),
]


@needs_shared
@pytest.mark.parametrize("matrix, preconditioner, counts", PETSC_COUNTS)
def test_counts_agree_with_petsc(matrix, preconditioner, counts):
    path = SHARED / "matrices" / f"{matrix}.mtx.gz"
    runs = reports(path, "-a", ",".join(counts), "-p", preconditioner, "-q")
    np.testing.assert_allclose([r["iterations"] for r in runs], list(counts.values()), atol=1)
