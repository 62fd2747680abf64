"""amg and gmg, against dense cycles, exact solutions and counts that must not grow."""
import re

import numpy as np
import pytest
import scipy.sparse as sp
from harness import laplacian, read, relative_residual, report, reports, run, write

COARSENINGS = ["amg:aggregation", "amg:plain=1", "amg:hmis", "amg:pmis", "amg:aggressive=1"]


def save(folder, a, b=None):
    """The two files of a system, by default with a random solution."""
    if b is None:
        b = a @ np.random.default_rng(0).random(a.shape[0])
    return write(folder / "a.mtx", a), write(folder / "b.mtx", b)


def counts(files, accelerator, methods, *options):
    done = reports(*files, "-j1", "-a", accelerator, "-p", ",".join(methods), *options)
    assert len(done) == len(methods)
    return np.array([r["iterations"] for r in done])


def graph_laplacian(i, j, weight, n):
    edges = sp.coo_matrix((weight, (i, j)), (n, n)).tocsr()
    edges = edges + edges.T
    return sp.diags(edges @ np.ones(n)) - edges


def neumann(*shape):
    a = laplacian(*shape)
    return a - sp.diags(a @ np.ones(a.shape[0]))


def dense_cycle(a, b, x, visits):
    """The textbook cycle in one dimension, with Gauss-Seidel and linear interpolation."""
    n = len(b)
    if n == 1:
        return b / a[0, 0]
    p = sp.diags([0.5, 1, 0.5], [-1, 0, 1], (n, n)).toarray()[:, 1::2]
    x = x + np.linalg.solve(np.tril(a), b - a @ x)
    e = np.zeros(n // 2)
    for below in {"v": "v", "w": "ww", "f": "fv"}[visits]:
        e = dense_cycle(p.T @ a @ p, p.T @ (b - a @ x), e, below)
    x = x + p @ e
    return x + np.linalg.solve(np.triu(a), b - a @ x)


@pytest.mark.parametrize("cycle", "vwf")
def test_one_cycle_is_the_textbook_one(tmp_path, cycle):
    a, b = laplacian(63), np.random.default_rng(1).standard_normal(63)
    method = f"gmg:{cycle}:coarsest=1"
    run(*save(tmp_path, a, b), "-a", "none", "-p", method, "-m1", "-o", tmp_path / "x", status=1)
    expected = dense_cycle(a.toarray(), b, np.zeros(63), cycle)
    np.testing.assert_allclose(read(tmp_path / "x"), expected, atol=1e-11)


@pytest.mark.parametrize("small, large", [((40, 37), (160, 150)), ((12, 13, 11), (30, 32, 31))])
def test_counts_hardly_grow_with_the_grid(tmp_path, small, large):
    methods = COARSENINGS + ["gmg", "gmg:smoother=chebyshev"]
    few, many = (counts(save(tmp_path, laplacian(*s)), "cg", methods) for s in (small, large))
    assert many.max() <= 20 and (many - few).max() <= 5


def test_a_k_cycle_rescues_plain_aggregates(tmp_path):
    methods = ["amg:damping=0:cycle=k:coarsest=10", "amg:damping=0:coarsest=10"]
    k, v = counts(save(tmp_path, laplacian(150, 150), np.ones(22500)), "fcg", methods)
    assert k <= 28 and v >= 1.4 * k


@pytest.mark.parametrize("method", ["gmg", "amg:hmis"])
def test_nested_iteration_reaches_the_discretisation_error(tmp_path, method):
    m = 127
    wave = np.sin(np.pi * np.arange(1, m + 1) / (m + 1))
    u = np.kron(wave, wave)
    files = save(tmp_path, laplacian(m, m), 2 * (np.pi / (m + 1)) ** 2 * u)
    errors = []
    for start in "nested", "plain":
        options = "-a", "none", "-p", f"{method}:start={start}", "-m1", "-o", tmp_path / "x"
        run(*files, *options, status=1)
        errors.append(np.abs(read(tmp_path / "x") - u).max())
    assert errors[0] < 3 * np.pi**2 / 12 / (m + 1) ** 2 and errors[1] > 20 * errors[0]


def jumps(m):
    patches = 10.0 ** (6 * np.random.default_rng(2).integers(0, 2, (6, 6)))
    k = np.kron(patches, np.ones((m // 6, m // 6))).ravel()
    edges = sp.triu(laplacian(m, m), 1).tocoo()
    harmonic = 2 / (1 / k[edges.row] + 1 / k[edges.col])
    walls = sp.diags(k * (laplacian(m, m) @ np.ones(m * m)))
    return graph_laplacian(edges.row, edges.col, harmonic, m * m) + walls


def magnetic(m):
    upper = sp.triu(laplacian(m, m), 1) * np.exp(0.02j)
    return upper + upper.conj().T + 4 * sp.eye(m * m)


def upwind(m, speed):
    backward = sp.eye(m) - sp.eye(m, k=-1)
    return laplacian(m, m) + speed * sp.kronsum(backward.T, 0.5 * backward)


KINDS = {
    "negative": ("cg", lambda: -laplacian(60, 60)),
    "tiny": ("cg", lambda: 1e-200 * laplacian(60, 60)),
    "neumann": ("cg", lambda: neumann(60, 60)),
    "narrow": ("cg", lambda: neumann(6, 600)),
    "anisotropic": ("cg", lambda: sp.kronsum(1e-3 * laplacian(60), laplacian(60))),
    "jumps": ("cg", lambda: jumps(60)),
    "hermitian": ("cg", lambda: magnetic(60)),
    "complex symmetric": ("cocg", lambda: laplacian(60, 60) + 0.05j * sp.eye(3600)),
    "imaginary": ("gmres", lambda: 1j * laplacian(60, 60)),
    "convection": ("gmres", lambda: upwind(60, 20)),
    "adjoint": ("bicg", lambda: upwind(60, 0.3)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_of_matrix(tmp_path, kind):
    accelerator, make = KINDS[kind]
    methods = COARSENINGS + ["amg:precision=single", "gmg"]
    assert counts(save(tmp_path, make()), accelerator, methods).max() <= 30


def test_floating_parts_may_shrink_to_single_unknowns(tmp_path):
    a = sp.block_diag([0.1 * k * neumann(2 + k % 5, 3) for k in range(1, 200)] + [neumann(30, 30)])
    methods = [f"{m}:coarsest=1" for m in COARSENINGS]
    assert counts(save(tmp_path, a), "cg", methods).max() <= 25


def awkward(kind, n=10000):
    rng = np.random.default_rng(3)
    if kind == "dominant":
        return laplacian(100, 100) + 100 * sp.eye(n)
    if kind == "positive":
        return abs(laplacian(100, 100)) + 4 * sp.eye(n)
    if kind == "arrow":
        return laplacian(100, 100) + graph_laplacian(np.arange(n), np.zeros(n), np.ones(n), n)
    ends = (n * rng.random((2, 3 * n)) ** {"expander": 1, "hubs": 3}[kind]).astype(int)
    return graph_laplacian(*ends, np.ones(3 * n), n) + 1e-3 * sp.eye(n)


@pytest.mark.parametrize("kind", ["dominant", "positive", "arrow", "expander", "hubs"])
def test_awkward_graphs_do_not_blow_up(tmp_path, kind):
    files = save(tmp_path, awkward(kind))
    for result in reports(*files, "-j1", "-a", "cg", "-p", ",".join(COARSENINGS + ["amg:cycle=w"])):
        assert result["fill"] < 8 and result["iterations"] <= 25


def truss(m):
    """Bars between the neighbours in a cube of nodes, held at one face; and its rigid motions."""
    at = np.indices((m, m, m)).reshape(3, -1).T.astype(float)
    band = sp.diags([1, 1, 1], [-1, 0, 1], (m, m))
    bars = sp.triu(sp.kron(sp.kron(band, band), band), 1).tocsr()
    i, j = bars.nonzero()
    along = at[j] - at[i]
    along /= np.linalg.norm(along, axis=1)[:, None]
    columns = np.hstack([3 * i[:, None] + np.arange(3), 3 * j[:, None] + np.arange(3)])
    strain = sp.csr_matrix(
        (np.hstack([-along, along]).ravel(), (np.repeat(np.arange(len(i)), 6), columns.ravel()))
    )
    motions = np.zeros((len(at), 3, 6))
    for axis in range(3):
        other = (axis + 1) % 3
        motions[:, axis, axis] = 1
        motions[:, axis, 3 + axis], motions[:, other, 3 + axis] = at[:, other], -at[:, axis]
    held = 3 * m * m
    a = (strain.T @ strain).tocsr()[held:, held:]
    a.eliminate_zeros()
    return a, motions.reshape(-1, 6)[held:]


def test_blocks_and_rigid_motions_each_help(tmp_path):
    a, motions = truss(14)
    files = save(tmp_path, a, np.ones(a.shape[0]))
    assert "block=3" in report(*files, "-a", "cg", "-p", "amg")["preconditioner"]
    rigid = f"amg:nullspace={write(tmp_path / 'rigid.mtx', motions)}"
    twice = f"amg:nullspace={write(tmp_path / 'twice.mtx', np.hstack([motions, motions]))}"
    scalar, blocks, exact, again = counts(files, "cg", ["amg:block=1", "amg", rigid, twice])
    assert exact < 0.8 * blocks and blocks < 0.8 * scalar and again == exact
    assert counts(files, "cg", [rigid], "-r", "rcm", "-s", "diagonal")[0] <= exact + 4


def test_a_scaling_does_not_hide_the_constants(tmp_path):
    assert counts(save(tmp_path, jumps(60)), "cg", ["amg"], "-s", "diagonal")[0] <= 20


@pytest.mark.parametrize(
    "vectors, method, status, says",
    [
        (np.ones(7), "amg", 3, "v.mtx"),
        (np.zeros(400), "amg", 3, "is zero"),
        (np.ones((400, 33)), "amg", 3, "1 to 32 columns"),
        (np.ones(400), "amg:hmis", 2, "needs coarsening=aggregation"),
        (np.ones(400), "amg:block=3", 1, "do not divide"),
    ],
)
def test_bad_nullspaces_are_refused(tmp_path, vectors, method, status, says):
    spec = f"{method}:nullspace={write(tmp_path / 'v.mtx', vectors)}"
    done = run(*save(tmp_path, laplacian(20, 20)), "-a", "cg", "-p", spec, status=status)
    assert says in done.stderr


def test_a_small_matrix_is_solved_directly(tmp_path):
    a = np.random.default_rng(4).standard_normal((40, 40)) * (1 - np.eye(40))
    assert counts(save(tmp_path, sp.csr_matrix(a)), "none", ["amg"])[0] == 1


def test_the_text_shows_the_hierarchy(tmp_path):
    text = run(*save(tmp_path, laplacian(31, 31)), "-a", "cg", "-p", "gmg", "-q").stdout
    levels = np.array(re.findall(r"^ +\d +(\d+) +(\d+) ", text, re.M), int)
    assert levels.tolist() == [[961, 4681], [225, 43**2], [49, 19**2]]
    assert f"operator complexity {levels[:, 1].sum() / 4681:.2f}" in text


@pytest.mark.slow
@pytest.mark.parametrize("method", ["amg", "amg:aggregation:cycle=k", "amg:aggressive=1", "gmg"])
def test_threads_change_no_bit(tmp_path, method):
    a = jumps(282).tocsr()
    if method == "amg":
        order = np.random.default_rng(5).permutation(a.shape[0])
        a = a[order][:, order]
    files = save(tmp_path, a)
    solutions = set()
    for threads in 1, 2, 3:
        options = "-a", "fcg", "-p", method, "-j", threads, "-o", tmp_path / "x"
        assert report(*files, *options)["iterations"] <= 30
        x = read(tmp_path / "x")
        solutions.add(x.tobytes())
    assert len(solutions) == 1 and relative_residual(a, read(files[1]), x) <= 1e-8
