"""The classical preconditioners against their definitions, written out with dense matrices.

One step of the stationary iteration from zero gives M^-1 b, and b = I gives all of M^-1.
"""
import itertools

import numpy as np
import pytest
import scipy.sparse as sp
from harness import laplacian, read, relative_residual, report, reports, run, write
from numpy.linalg import inv

FIELDS = pytest.mark.parametrize("field", [float, complex])


def draw(rng, field, *shape):
    values = rng.uniform(-1, 1, shape)
    return values + 1j * rng.uniform(-1, 1, shape) if field is complex else values


def coordinates(shape):
    return np.array(np.unravel_index(np.arange(np.prod(shape)), shape, order="F")).T


def steps(shape):
    """steps[i, j, axis] between two nodes."""
    nodes = coordinates(shape)
    return nodes[None] - nodes[:, None]


def on_pattern(pattern, field, seed=1):
    """Unsymmetric, with a dominant diagonal."""
    a = pattern * (draw(np.random.default_rng(seed), field, *pattern.shape) / 2 - 1)
    np.fill_diagonal(a, 0)
    phase = np.exp(0.3j) if field is complex else 1
    return a + np.diag(phase * (np.abs(a).sum(1) + 0.5))


def star(shape, field=float):
    return on_pattern(np.abs(steps(shape)).sum(2) <= 1, field)


def box(shape, field=float):
    return on_pattern(np.abs(steps(shape)).max(2) <= 1, field)


def scattered(n, field=float):
    return on_pattern(np.random.default_rng(2).random((n, n)) < 3 / n, field)


def hermitian(a):
    off = np.tril(a, -1) + np.tril(a, -1).conj().T
    return off + np.diag(np.abs(off).sum(1) + 0.5)


def close(x, y, tolerance=1e-10):
    return np.abs(x - y).max() <= tolerance * np.abs(y).max()


class Solver:
    def __init__(self, folder):
        self.folder = folder

    def files(self, a, b):
        return write(self.folder / "a.mtx", sp.coo_matrix(a)), write(self.folder / "b.mtx", b)

    def iterate(self, a, b, *options):
        x = self.folder / "x.mtx"
        run(*self.files(a, b), *options, "-t", 1e-300, "-q", "-o", x, status=(0, 1))
        return read(x)

    def inverse(self, a, name, *options):
        return self.iterate(a, np.eye(len(a)), "-a", "none", "-m", 1, "-p", name, *options)

    def report(self, a, *options, **keywords):
        return report(write(self.folder / "a.mtx", sp.coo_matrix(a)), *options, **keywords)

    def refusal(self, a, *options, status=1):
        done = run(write(self.folder / "a.mtx", sp.coo_matrix(a)), *options, status=status)
        return done.stderr


@pytest.fixture
def solver(tmp_path):
    return Solver(tmp_path)


def parts(a, size):
    """L, D, U by blocks."""
    block = np.arange(len(a)) // size
    side = np.sign(block[None] - block[:, None])
    return a * (side < 0), a * (side == 0), a * (side > 0)


def product(lower, pivot, upper):
    return (pivot + lower) @ inv(pivot) @ (pivot + upper)


def splitting(a, name, size, omega):
    lower, d, upper = parts(a, size)
    if name == "ssor":
        return product(lower, d / omega, upper) / (2 - omega)
    return d / omega + (lower if name == "sor" else 0)


def incomplete(a, pattern, omega=0.0):
    f = a.copy()
    for k, i, j in itertools.product(range(len(a)), repeat=3):
        if i > k and j > k and pattern[i, k] and pattern[k, j]:
            fill = f[i, k] * f[k, j] / f[k, k]
            f[i, j if pattern[i, j] else i] -= fill if pattern[i, j] else omega * fill
    return product(*parts(f, 1))


def by_lines(a, nx, omega):
    lower, g, upper = parts(a, nx)
    three = parts(np.abs(np.subtract.outer(*[np.arange(len(a))] * 2)) <= 1, nx)[1]
    for first in range(nx, len(a), nx):
        line, done = slice(first, first + nx), slice(0, first)
        z = inv(g[done, done])
        t = lower[line, done] @ (z * three[done, done]) @ upper[done, line] * three[line, line]
        v = lower[line, done] @ z @ upper[done].sum(1) - t.sum(1)
        g[line, line] -= t + omega * np.diag(v)
    return product(lower, g, upper)


def nested(a, shape):
    """Each pass of the fixed point iteration makes at least one more entry of g right."""
    l3, planes, u3 = parts(a, shape[0] * shape[1])
    l2, lines, u2 = parts(planes, shape[0])
    l1, d, u1 = parts(lines, 1)
    g = d
    for _ in a:
        t = product(l1, g, u1)
        p = product(l2, t, u2)
        g = d - l1 @ inv(g) @ u1 - np.diag((l2 @ inv(t) @ u2 + l3 @ inv(p) @ u3).sum(0))
    return product(l3, p, u3)


def sip(a, m, alpha):
    n = len(a)
    lower, upper = np.zeros_like(a), np.eye(n, dtype=a.dtype)
    east, north = np.zeros((2, n + m), a.dtype)
    for k in range(n):
        south = a[k, k - m] / (1 + alpha * east[k - m]) if k >= m else 0
        west = a[k, k - 1] / (1 + alpha * north[k - 1]) if k % m else 0
        p, q = alpha * west * north[k - 1], alpha * south * east[k - m]
        lower[k, k - m], lower[k, k - 1] = south, west
        lower[k, k] = a[k, k] + p + q - west * east[k - 1] - south * north[k - m]
        if k + m < n:
            upper[k, k + m] = north[k] = (a[k, k + m] - p) / lower[k, k]
        if (k + 1) % m:
            upper[k, k + 1] = east[k] = (a[k, k + 1] - q) / lower[k, k]
    return lower @ upper


@FIELDS
@pytest.mark.parametrize("name", ["jacobi", "sor", "ssor"])
@pytest.mark.parametrize("size", [1, 3, 17, 1000])
def test_block_splittings(solver, field, name, size):
    a = scattered(40, field)
    expected = inv(splitting(a, name, size, 1.3))
    assert close(solver.inverse(a, f"{name}:1.3:block={size}"), expected)


@FIELDS
@pytest.mark.parametrize("shape", [(5, 4), (18, 3), (17, 2, 2)])
def test_line_splittings(solver, field, shape):
    a = box(shape, field)
    for name, kind, omega in [("slor:1.5", "sor", 1.5), ("gs:block=line", "sor", 1),
                              ("jacobi:block=line", "jacobi", 1),
                              ("ssor:0.8:block=line", "ssor", 0.8)]:
        assert close(solver.inverse(a, name), inv(splitting(a, kind, shape[0], omega)))


def without_diagonal(a, size):
    """The equations of each block in a cycle, and zeros on the diagonal."""
    b = a[np.roll(np.arange(len(a)).reshape(-1, size), 1, 1).ravel()]
    np.fill_diagonal(b, 0)
    return b


@FIELDS
@pytest.mark.parametrize("name", ["jacobi", "sor", "ssor"])
@pytest.mark.parametrize("size", [3, 18])
def test_blocks_are_pivoted(solver, field, name, size):
    a = without_diagonal(scattered(36, field), size)
    assert close(solver.inverse(a, f"{name}:block={size}"), inv(splitting(a, name, size, 1)))


def test_a_singular_block_is_named(solver):
    a = star((3, 2))
    a[2:4, 2:4] = 1
    assert "rows 3 to 4 is singular" in solver.refusal(a, "-a", "gmres", "-p", "gs:block=2")


@FIELDS
def test_projections(solver, field):
    a = scattered(20, field) * np.logspace(-1, 1, 20)[:, None]
    lower, d, _ = parts(a @ a.conj().T, 1)
    assert close(solver.inverse(a, "kaczmarz:1.2"), a.conj().T @ inv(d / 1.2 + lower))
    assert close(solver.inverse(a, "cimmino:0.1"), 0.1 * a.conj().T @ inv(d))


@pytest.mark.parametrize("name", ["kaczmarz", "cimmino"])
def test_projections_converge_without_a_diagonal(solver, name):
    a = without_diagonal(scattered(20), 20)
    assert solver.report(a, "-a", "none", "-p", name)["status"] == "converged"


def directions(shape, field):
    """Constant convection-diffusion terms, one for each axis."""
    terms = []
    for axis, m in enumerate(shape):
        weight = (1 + axis) * (np.exp(0.2j) if field is complex else 1)
        line = weight * sp.diags([-1.5, 2.5, -1], [-1, 0, 1], (m, m)).toarray()
        inner, outer = np.prod(shape[:axis], dtype=int), np.prod(shape[axis + 1:], dtype=int)
        terms.append(np.kron(np.eye(outer), np.kron(line, np.eye(inner))))
    return terms


def adi_step(terms, rho):
    step = 2 * rho ** (len(terms) - 1) * np.eye(len(terms[0]))
    for term in terms:
        step = inv(term + rho * np.eye(len(term))) @ step
    return step


@FIELDS
@pytest.mark.parametrize("shape", [(5, 4), (3, 4, 3)])
def test_adi(solver, field, shape):
    terms = directions(shape, field)
    a = sum(terms)
    assert close(solver.inverse(a, "adi:0.7"), adi_step(terms, 0.7))
    assert close(solver.inverse(-a, "adi:0.7"), -adi_step(terms, 0.7))
    first, second = adi_step(terms, 4), adi_step(terms, 1)
    cycle = first + second - second @ a @ first
    assert close(solver.inverse(a, "adi:cycle=2:low=0.5:high=8"), cycle)


def test_adi_finds_its_parameter(solver):
    a = laplacian(7, 7).toarray()
    rho = 2 * np.sin(np.pi / 8)
    assert close(solver.inverse(a, "adi"), solver.inverse(a, f"adi:{rho}"))


@FIELDS
@pytest.mark.parametrize("omega", [0, 0.6, 1])
def test_any_pattern(solver, field, omega):
    a = scattered(20, field)
    extra = np.random.default_rng(3).random(a.shape) < 0.2
    path = write(solver.folder / "pattern.mtx", sp.coo_matrix(extra * 1.0))
    pattern = extra | (a != 0)
    m = inv(solver.inverse(a, f"ilu:omega={omega}:pattern={path}"))
    assert close(m, incomplete(a, pattern, omega))
    assert close(m * pattern, a) == (omega == 0)
    assert close(m.sum(1), a.sum(1)) == (omega == 1)


def test_a_pattern_of_the_wrong_size_is_refused(solver):
    path = write(solver.folder / "pattern.mtx", sp.eye(3))
    assert "3 x 3" in solver.refusal(star((3, 3)), "-p", f"ilu:pattern={path}", status=3)


@FIELDS
def test_iccg3(solver, field):
    a = hermitian(star((7, 4), field))
    pattern = np.isin(np.abs(np.subtract.outer(range(28), range(28))), [0, 1, 2, 5, 6, 7])
    assert close(solver.inverse(a, "iccg3"), inv(incomplete(a, pattern)))


def test_delta_and_perturb_scale_with_the_mesh_width(solver):
    a = hermitian(star((4, 3)))
    assert close(solver.inverse(a, "ric:delta=2"), inv(incomplete(a, a != 0, 1 - 2 / 5)))
    assert close(solver.inverse(a, "rbic:delta=2:h=0.1"), inv(by_lines(a, 4, 0.8)))
    perturbed = a + 5 / 25 * np.diag(np.diag(a))
    assert close(solver.inverse(a, "mic:perturb=5"), inv(incomplete(perturbed, a != 0, 1)))
    assert "only one" in solver.refusal(a, "-p", "ric:delta=1:omega=1", status=2)


@FIELDS
@pytest.mark.parametrize("pivoted", [False, True])
def test_block_ilu_equals_a_on_its_blocks(solver, field, pivoted):
    cells = star((3, 3)) != 0
    blocks = np.kron(cells, np.ones((3, 3), bool))
    a = on_pattern(blocks & (np.random.default_rng(4).random(blocks.shape) < 0.7), field)
    a = without_diagonal(a, 3) if pivoted else a
    lower, pivot, upper = parts(a, 3)
    for first in range(3, 27, 3):  # five points have no triangles: only the pivots change
        cell, done = slice(first, first + 3), slice(0, first)
        pivot[cell, cell] -= lower[cell, done] @ inv(pivot[done, done]) @ upper[done, cell]
    m = inv(solver.inverse(a, "ilu:block=3"))
    assert close(m, product(lower, pivot, upper)) and close(m * blocks, a)
    assert close(inv(solver.inverse(a, "milu:block=3")).sum(1), a.sum(1))
    assert close(solver.inverse(a, "ilu:9:block=3"), inv(a))
    assert "multiple of 2" in solver.refusal(a, "-p", "ilu:block=2")


@FIELDS
def test_dkr_keeps_the_diagonal_and_the_triangles(solver, field):
    a = box((4, 4), field)
    lower, pivot, upper = parts(a, 1)
    for i in range(16):
        pivot[i, i] -= (a[i, :i] * a[:i, i] / np.diag(pivot)[:i]).sum()
    m = inv(solver.inverse(a, "dkr"))
    assert close(m, product(lower, pivot, upper)) and close(np.diag(m), np.diag(a))


@FIELDS
def test_sip(solver, field):
    a = star((5, 4), field)
    assert close(solver.inverse(a, "sip"), inv(sip(a, 5, 0.9)))
    a = star((3, 4, 3), field)
    assert close(solver.inverse(a, "sip:0"), inv(incomplete(a, a != 0)))
    linear = np.c_[np.ones(36), coordinates((3, 4, 3))]
    assert close(inv(solver.inverse(a, "sip:1")) @ linear, a @ linear)


GRIDS = pytest.mark.parametrize(
    "stencil, shape", [(star, (5, 4)), (box, (4, 5)), (star, (4, 3, 3)), (box, (3, 3, 3))]
)


@FIELDS
@GRIDS
def test_factorisation_by_lines(solver, field, stencil, shape):
    a = stencil(shape, field)
    for name, omega in ("inv", 0), ("rbic:0.6", 0.6), ("minv", 1):
        m = inv(solver.inverse(a, name))
        assert close(m, by_lines(a, shape[0], omega))
        assert close(m.sum(1), a.sum(1)) == (omega == 1)


@FIELDS
@GRIDS
def test_nested(solver, field, stencil, shape):
    a = stencil(shape, field)
    m = inv(solver.inverse(a, "nested"))
    assert close(m, nested(a, shape)) and close(m.sum(0), a.sum(0))
    assert close(inv(solver.inverse(a, "nested:sums=rows")).sum(1), a.sum(1))


@FIELDS
@pytest.mark.parametrize(
    "name", ["ic:block=2", "iccg3", "dkr", "mbic", "nested", "ssor:block=4", "ssor:block=18"]
)
def test_cg_sees_a_hermitian_definite_preconditioner(solver, field, name):
    a = -hermitian(star((4, 3, 3), field))
    assert solver.report(a, "-a", "cg", "-p", name, "-t", 1e-12)["iterations"] <= 16


@FIELDS
def test_compositions(solver, field):
    a = star((4, 4), field)
    first, second = inv(splitting(a, "sor", 1, 1)), inv(by_lines(a, 4, 0))
    assert close(solver.inverse(a, "gs", "--plus", "bic"), first + second)
    assert close(solver.inverse(a, "gs", "--then", "bic"), first + second - second @ a @ first)
    rest = np.linalg.matrix_power(np.eye(16) - first @ a, 3)
    assert close(solver.inverse(a, "gs", "--inner", "none:steps=3"), (np.eye(16) - rest) @ inv(a))


def least_squares_step(op, b):
    """The first step of CGNR."""
    p = op.conj().T @ b
    return np.vdot(p, p) / np.vdot(op @ p, op @ p) * p


@FIELDS
@pytest.mark.parametrize("pivoted, options", [
    *[(False, name) for name in [
        "jacobi:0.7", "jacobi:block=5", "sor:1.2:block=5", "ssor:1.2:block=5", "slor:1.2",
        "ssor:1.2:block=line", "sor:block=40", "kaczmarz:1.1", "cimmino", "adi", "adi:cycle=3",
        "iccg3", "dkr", "sip", "rbic", "nested", "gs --then bic", "gs --plus sip"]],
    *[(True, name) for name in ["ilu:block=2", "ssor:block=2", "jacobi:block=18", "gs:block=18"]],
])
def test_adjoints(solver, field, pivoted, options):
    a = star((17, 2, 2), field)
    a = without_diagonal(a[:54, :54], 2) if pivoted else a
    b = draw(np.random.default_rng(5), field, len(a))
    inverse = solver.inverse(a, *options.split())
    x = solver.iterate(a, b, "-a", "cgnr", "-m", 1, "-p", *options.split())
    assert close(x, inverse @ least_squares_step(a @ inverse, b))


@FIELDS
@pytest.mark.parametrize("pivoted, name", [
    (False, "jacobi:block=20"), (False, "ssor:1.2:block=20"), (False, "sip"), (False, "mbic"),
    (False, "nested"), (True, "ilu:block=2"), (True, "ssor:block=2"), (True, "jacobi:block=18"),
])
def test_halves_multiply_to_the_whole(solver, field, pivoted, name):
    """One step of GMRES moves along M^-1 b, on whichever side M is."""
    a = star((4, 3, 3), field)
    a = without_diagonal(a, 2) if pivoted else a
    b = draw(np.random.default_rng(5), field, len(a))
    z = solver.inverse(a, name) @ b
    x = solver.iterate(a, b, "-a", "gmres", "-m", 1, "-p", name, "--side", "split")
    assert close(x / x[0], z / z[0])


def chosen_omega(solver, a, name):
    done = solver.report(a, "-a", "none", "-p", name, "-m", 1, status=(0, 1))
    return float(done["preconditioner"].split(":")[1]), done["notes"]


@pytest.mark.parametrize("sign", [1, -1])
def test_best_omega_of_the_model_problem(solver, sign):
    a, c = sign * laplacian(20, 20), np.cos(np.pi / 21)
    for name, omega, tolerance in [
        ("sor:auto", 2 / (1 + np.sqrt(1 - c**2)), 1e-6),
        ("slor:auto", 2 / (1 + np.sqrt(1 - (c / (2 - c)) ** 2)), 1e-6),
        ("ssor:auto", 2 / (1 + np.sqrt(2 - 2 * c)), 1e-2),
        ("jacobi:auto", 1, 1e-3),
    ]:
        assert chosen_omega(solver, a, name)[0] == pytest.approx(omega, abs=tolerance)


@pytest.mark.parametrize("west, east", [(-1.2, -0.8), (-1.1, 1.0)])
def test_best_omega_for_real_and_imaginary_spectra(solver, west, east):
    line = sp.diags([west, 2, east], [-1, 0, 1], (12, 12))
    square = west * east * np.cos(np.pi / 13) ** 2
    omega, _ = chosen_omega(solver, sp.kronsum(line, line), "sor:auto")
    assert omega == pytest.approx(2 / (1 + np.sqrt(1 - square)), abs=0.01)


def test_no_best_omega_for_an_indefinite_matrix(solver):
    omega, notes = chosen_omega(solver, laplacian(9, 9) - sp.eye(81), "sor:auto")
    assert omega == 1 and any("no best omega" in note for note in notes)


@pytest.mark.parametrize("name", ["dkr", "bic", "nested", "iccg3"])
def test_a_failed_pivot_is_shifted_or_named(solver, name):
    a = laplacian(6, 6) - 2.9 * sp.eye(36)
    done = solver.report(a, "-a", "minres", "-p", name)
    assert any("got a shift" in note for note in done["notes"])
    assert "the pivot in row" in solver.refusal(a, "-a", "minres", "-p", name + ":shift=0")


@pytest.mark.parametrize("name", ["slor", "gs:block=line", "adi", "sip", "iccg3", "bic", "nested"])
def test_a_matrix_without_a_grid_is_told_what_is_needed(solver, name):
    assert "--grid" in solver.refusal(scattered(30), "-a", "gmres", "-p", name)


def test_a_stencil_or_grid_that_does_not_fit_is_named(solver):
    assert "five or seven points" in solver.refusal(box((4, 4)), "-a", "gmres", "-p", "sip")
    a = star((4, 6))
    assert "tridiagonal" in solver.refusal(a, "-a", "gmres", "-p", "nested", "--grid", "6x4")
    assert "(1, 5)" in solver.refusal(a, "-a", "gmres", "-p", "slor", "--grid", "6x4", status=0)
    assert "24" in solver.refusal(a, "-a", "gmres", "-p", "slor", "--grid", "5x5", status=(2, 3))


def reduced(a):
    """The black unknowns and their system, by the greedy rule."""
    red = []
    for i in range(len(a)):
        if a[i, i] != 0 and not (a[i, red].any() or a[red, i].any()):
            red.append(i)
    black = np.setdiff1d(range(len(a)), red)
    return black, inv(inv(a)[np.ix_(black, black)])


@FIELDS
@pytest.mark.parametrize("kind", ["star", "box", "hermitian", "zero diagonal"])
def test_reduction_preconditions_the_schur_complement(solver, field, kind):
    a = {"star": star((5, 4), field), "box": box((5, 4), field),
         "hermitian": hermitian(scattered(20, field)), "zero diagonal": star((5, 4), field)}[kind]
    if kind == "zero diagonal":
        a[0, 0] = 0
    black, s = reduced(a)
    inverse = solver.inverse(a, "gs", "--reduce")
    assert close(inverse[np.ix_(black, black)], inv(np.tril(s)))
    assert close(np.delete(a @ inverse, black, 0), np.delete(np.eye(20), black, 0))


@pytest.mark.parametrize("n", [1, 5])
def test_reduction_of_a_diagonal_matrix(solver, n):
    done = solver.report(np.diag(np.arange(1.0, n + 1)), "--reduce", "-a", "cg", "-p", "ic")
    assert done["error"] < 1e-14


def test_reduction_does_not_eliminate_a_dense_row(solver):
    a = sp.lil_matrix(sp.eye(300) * 400)
    a[0, 1:] = a[1:, 0] = 1
    assert solver.report(a, "--reduce", "-a", "cg", "-p", "ic")["fill"] < 0.01


def test_reduction_under_every_kind_of_method(tmp_path):
    a = hermitian(box((6, 5)))
    files = write(tmp_path / "a.mtx", sp.coo_matrix(a)), write(tmp_path / "b.mtx", np.arange(30))
    runs = reports(*files, "--reduce", "-a", "cg,gmres,bicg", "-p", "none,ic,ssor:block=2",
                   "-r", "natural,rcm", "-s", "none,diagonal")
    assert len(runs) == 36 and not any(done["notes"] for done in runs)
    run(*files, "--reduce", "-o", tmp_path / "x.mtx")
    assert relative_residual(a, np.arange(30), read(tmp_path / "x.mtx")) <= 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("problem, options", [
    ("convection-diffusion:nx=60:ny=40:nz=12", "-p slor,rbic,nested,ssor:block=120"),
    ("helmholtz:200", "-p jacobi:block=line,ssor:block=4,ilu:block=2,dkr,sip,adi:cycle=2,"
                      "kaczmarz,cimmino,iccg3"),
    ("reservoir:32", "-p ic,ssor:auto --reduce"),
])
def test_the_same_bits_on_any_number_of_threads(tmp_path, problem, options):
    run("generate", problem, "-o", tmp_path / "p")
    histories = [
        [done["history"] for done in reports(
            tmp_path / "p.mtx", tmp_path / "p_b.mtx", "-a", "bicg", "-m", 3, "-j", threads,
            *options.split(), status=1)]
        for threads in (1, 3)
    ]
    assert histories[0] == histories[1] and all(len(history) == 4 for history in histories[0])
