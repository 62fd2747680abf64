"""`itsolve generate`, against the differential equations and against SciPy."""
import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from harness import laplacian, read, report, run
from scipy.sparse.linalg import spsolve

PROBLEMS = ["al-model", "al-jump", "hb-poisson", "mv-example1", "mv-example2", "poisson2d",
            "poisson3d", "anisotropic", "convection-diffusion", "reservoir", "helmholtz"]


@pytest.fixture
def generate(tmp_path):
    def files(problem):
        done = report("generate", problem, "-o", tmp_path / "p")
        return [done[key] and read(done[key]) for key in ("matrix", "rhs", "exact", "x0")]
    return files


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("side", [2, 7])
def test_each_problem_is_a_regular_system_with_its_solution(generate, problem, side):
    a, b, exact, _ = generate(f"{problem}:{side}")
    assert a.shape[0] == side ** (3 if problem in ("poisson3d", "reservoir") else 2) == len(b)
    assert np.linalg.cond(a.toarray()) < 1e9
    if exact is not None:
        assert np.allclose(a @ exact, b, rtol=0, atol=1e-13)


def test_the_problems_are_listed():
    listed = run("list", "problems").stdout
    assert all(problem in listed for problem in PROBLEMS)


def test_laplacians(generate):
    assert (generate("poisson2d:4:ny=3")[0] != laplacian(4, 3)).nnz == 0
    assert (generate("poisson3d:nx=2:ny=5:nz=3")[0] != laplacian(2, 5, 3)).nnz == 0
    expected = sp.kronsum(laplacian(4), laplacian(4) / 8)
    assert (generate("anisotropic:4:epsilon=0.125")[0] != expected).nnz == 0


def test_al_model_converges_to_its_differential_equation(generate):
    errors = []
    for m in 15, 31:
        a, b, _, _ = generate(f"al-model:{m}")
        x, y = np.meshgrid(*[np.arange(1, m + 1) / (m + 1)] * 2)
        u = x * (x - 1) * y * (y - 1) * np.exp(x * y)
        errors.append(np.abs(spsolve(a, b) - u.ravel()).max())
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def test_convection_is_differenced_upwind(generate):
    a = generate("convection-diffusion:3:nz=3:vx=4:vy=-8:vz=12")[0].toarray()
    assert list(a[13, [4, 10, 12, 13, 14, 16, 22]]) == [-4, -1, -2, 12, -1, -3, -1]


@pytest.mark.parametrize("shape", ["6", "6:nz=1"])
def test_reservoir_pressure_lies_between_the_wells(generate, shape):
    a, b, _, _ = generate(f"reservoir:{shape}:layers=2:contrast=1e6")
    pressure = spsolve(a, b)
    assert 0 < pressure.min() < 0.5 < pressure.max() < 1
    assert 1e5 < a.diagonal().max() / a.diagonal().min() < 1e8


def test_helmholtz_is_complex_symmetric_and_indefinite(generate):
    a = generate("helmholtz:9:k=10:damping=0.5")[0].toarray()
    real = np.linalg.eigvalsh(a.real)
    assert (a == a.T).all() and real[0] < 0 < real[-1] and (a.diagonal().imag < 0).all()
    assert a[40, 40] == pytest.approx(3 - 0.5j)


def test_the_start_of_meijerink_and_van_der_vorst(generate):
    a, _, _, x0 = generate("mv-example1")
    assert a.shape == (992, 992)
    assert np.allclose(x0, 2 * (np.arange(1, 993) * (5**0.5 - 1) / 2 % 1))


def test_names_of_files(tmp_path):
    text = run("generate", "hb-poisson:3", "-o", tmp_path / "p.mtx").stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.mtx", "p_b.mtx", "p_x.mtx"]
    assert "p_x.mtx" in text and "3x3" in text
    piped = run("generate", "poisson2d:3", "-o", "-").stdout
    assert (scipy.io.mmread(io.StringIO(piped)) != laplacian(3, 3)).nnz == 0


@pytest.mark.parametrize("arguments, status, words", [
    ("poison2d -o p", 2, "'poisson2d'"),
    ("poisson2d:0 -o p", 2, "from 1"),
    ("poisson3d:2000 -o p", 2, "unknowns"),
    ("poisson2d", 2, "-o PREFIX"),
    ("poisson2d -o ./", 2, "./poisson2d"),
    ("poisson2d -o absent/p", 4, "absent/p.mtx"),
])
def test_refusals(tmp_path, arguments, status, words):
    assert words in run("generate", *arguments.split(), status=status, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
