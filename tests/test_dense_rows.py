"""A dense row changes how the factorisations find their entries, and must not change the result."""
import numpy as np
import pytest
import scipy.sparse as sp

from harness import read, report, run, write


def bordered(n, at):
    """A tridiagonal matrix with a dense row and column, diagonally dominant."""
    random = np.random.default_rng(1)
    border = sp.coo_matrix((-random.random(n), (np.full(n, at), np.arange(n))), (n, n))
    a = (sp.diags([-1.0, -0.5], [-1, 1], (n, n)) + border + 0.5 * border.T).tocsr()
    return (a + sp.diags(3 + np.ravel(abs(a).sum(axis=1)))).tocsr()


def dense_rilu(a, omega):
    f, kept = a.copy(), a != 0
    for i in range(len(a)):
        for k in np.flatnonzero(kept[i, :i]):
            update = np.where(np.arange(len(a)) > k, f[i, k] * f[k] / f[k, k], 0)
            f[i] -= update * kept[i]
            f[i, i] -= omega * update[~kept[i]].sum()
    return np.tril(f) @ np.diag(1 / np.diag(f)) @ np.triu(f)


@pytest.mark.parametrize("omega", [0, 0.5, 1])
def test_the_factors_are_those_of_the_definition(tmp_path, omega):
    a, b = bordered(400, 20), np.cos(np.arange(400))
    files = write(tmp_path / "a.mtx", a), write(tmp_path / "b.mtx", b)
    run("-a", "none", "-p", f"rilu:omega={omega}", "-m", 1, "-o", tmp_path / "x.mtx", *files,
        status=1)
    wanted = np.linalg.solve(dense_rilu(a.toarray(), omega), b)
    assert np.allclose(read(tmp_path / "x.mtx"), wanted, rtol=0, atol=1e-13)


@pytest.mark.slow
def test_a_large_bordered_system_is_solved(tmp_path):
    matrix = write(tmp_path / "a.mtx", bordered(200000, 0))
    assert report("-q", "-a", "gmres", "-p", "milu", matrix)["status"] == "converged"
