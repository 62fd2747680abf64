"""The factorisations by value and the scalings, from the command line."""
import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, read, report, run, write


def preconditioner_times(tmp_path, a, b, spec):
    """M^-1 b, which is one step of the stationary iteration from zero."""
    out = tmp_path / "x.mtx"
    files = write(tmp_path / "a.mtx", sp.csr_matrix(a)), write(tmp_path / "b.mtx", b)
    run(*files, "-a", "none", "-p", spec, "-m", 1, "-t", 0, "-o", out, status=(0, 1))
    return read(out)


def dense_factors(a, keeps):
    """Right-looking elimination; keeps(s, k) masks the row and the column of pivot k."""
    s, n = a.copy(), len(a)
    m = np.zeros_like(a)
    for k in range(n):
        in_row, in_column = keeps(s, k)
        later, own = np.arange(n) > k, np.arange(n) == k
        row, column = s[k] * (in_row & later | own), s[:, k] * (in_column & later | own)
        step = np.outer(column, row) / s[k, k]
        m += step
        s -= step * np.outer(later, later)
    return m


def random_dominant(n, symmetric):
    rng = np.random.default_rng(4)
    a = rng.standard_normal((n, n)) * (rng.random((n, n)) < 0.15)
    a = a + a.T if symmetric else a
    return a + np.diag(np.abs(a).sum(axis=1) + 1), rng.standard_normal(n)


@pytest.mark.parametrize("drop", [0, 0.01, 0.1])
@pytest.mark.parametrize("sign", [1, -1])
def test_ict_drops_against_the_diagonal_of_the_schur_complement(tmp_path, drop, sign):
    a, b = random_dominant(30, symmetric=True)
    a *= sign

    def keeps(s, k):
        large = np.abs(s[k]) > drop * np.sqrt(np.abs(np.diag(s) * s[k, k]))
        return large, large

    z = preconditioner_times(tmp_path, a, b, f"ict:{drop}:fill=100")
    assert np.allclose(dense_factors(a, keeps) @ z, b, atol=1e-10)


@pytest.mark.parametrize("drop", [0, 0.01, 0.1])
def test_ilut_drops_against_the_pivot_and_the_entries_of_a(tmp_path, drop):
    a, b = random_dominant(30, symmetric=False)
    rows = 1 / np.abs(a).max(axis=1)
    weights = np.outer(rows, 1 / np.abs(rows[:, None] * a).max(axis=0))

    def keeps(s, k):
        size = np.abs(s) * weights
        large = size > drop * min(1, size[k, k])
        return large[k], large[:, k]

    z = preconditioner_times(tmp_path, a, b, f"ilut:{drop}:fill=100")
    assert np.allclose(dense_factors(a, keeps) @ z, b, atol=1e-10)


@pytest.mark.parametrize("name", ["ict", "ilut", "ilutp", "ildl"])
def test_fill_is_a_bound_and_the_units_do_not_matter(tmp_path, name):
    a = laplacian(25, 25)
    runs = [
        report(write(tmp_path / "a.mtx", unit * a), "-a", "gmres", "-p", f"{name}:1e-4:fill=2.5")
        for unit in (1, 2.0**-40, 2.0**40)
    ]
    assert 2.3 < runs[0]["fill"] <= 2.5
    assert len({(r["fill"], r["iterations"]) for r in runs}) == 1


def test_ict_compensates_where_it_would_break_down(tmp_path):
    a = write(tmp_path / "a.mtx", laplacian(15, 15) @ laplacian(15, 15))
    assert "shift" in run(a, "-a", "cg", "-p", "ict:0.03").stderr
    assert "wrong sign" in run(a, "-a", "cg", "-p", "ict:0.03:compensate=0", status=1).stderr


def test_ict_refuses_an_indefinite_matrix_and_ildl_serves_minres(tmp_path):
    a = write(tmp_path / "a.mtx", laplacian(12, 12) - 2.5 * sp.eye(144))
    assert "ildl" in run(a, "-a", "cg", "-p", "ict", status=1).stderr
    assert report(a, "-a", "minres", "-p", "ildl:0:fill=100")["iterations"] <= 2


@pytest.mark.parametrize("name", ["ict", "ilutp", "ildl"])
def test_a_dense_first_row_does_not_fill_the_factors(tmp_path, name):
    n = 5000
    border = sp.csr_matrix(np.full((1, n), 0.01))
    a = write(tmp_path / "a.mtx", sp.bmat([[[[2.0]], border], [border.T, sp.eye(n)]]))
    assert report(a, "-a", "gmres", "-p", f"{name}:0")["fill"] < 1


def test_matching_names_the_rows_of_a_structurally_singular_matrix(tmp_path):
    a = sp.csr_matrix([[1.0, 2, 3], [4, 0, 0], [5, 0, 0]])
    done = run(write(tmp_path / "a.mtx", a), "-a", "gmres", "-p", "ilu", "-s", "matching", status=1)
    assert "structurally singular: row 3 is one of 2 rows" in done.stderr
