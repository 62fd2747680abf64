"""Orderings, judged by the fill of a complete factorisation and by SciPy's."""
import re

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from harness import SHARED, laplacian, needs_shared, read, report, run, write


def shuffled(a):
    order = np.random.default_rng(1).permutation(a.shape[0])
    return a[order][:, order]


def bandwidth_after_rcm(path):
    picture = run("info", "-r", "rcm", "--plot", "term", path).stdout
    return int(re.search(r"rcm: bandwidth (\d+)", picture)[1])


def scipy_bandwidth(a):
    graph = (abs(a) + abs(a.T)).tocsr()
    order = reverse_cuthill_mckee(graph, symmetric_mode=True)
    entries = graph[order][:, order].tocoo()
    return abs(entries.row - entries.col).max()


def test_rcm_orders_every_component(tmp_path):
    a = shuffled(sp.block_diag([laplacian(40, 7), sp.eye(5), laplacian(5, 4, 30)], "csr"))
    assert bandwidth_after_rcm(write(tmp_path / "a.mtx", a)) <= scipy_bandwidth(a) < 30


@needs_shared
def test_rcm_is_as_narrow_as_scipy_on_real_matrices():
    names = "1138_bus", "bcsstk13", "jpwh_991", "orsirr_1", "nos5", "utm300", "west0479"
    paths = [SHARED / "matrices" / f"{name}.mtx.gz" for name in names]
    ratios = [bandwidth_after_rcm(path) / scipy_bandwidth(read(path)) for path in paths]
    assert np.exp(np.log(ratios).mean()) < 1.05


@pytest.mark.parametrize("order", ["amd", "nd", "nd:seed=7"])
def test_fill_is_near_that_of_minimum_degree_in_superlu(tmp_path, order):
    a = shuffled(laplacian(11, 11, 11))
    call = "-a", "cg", "-p", "ilu:2000", "-r", order, write(tmp_path / "a.mtx", a)
    if "needs the package" in run(*call, status=None).stderr:
        pytest.skip(f"built without {order}")
    done = report(*call)
    factors = splu(a.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    assert done["iterations"] == 1
    assert done["fill"] * a.nnz < 1.15 * (factors.L.nnz + factors.U.nnz - a.shape[0])


def test_the_diagonal_order_leaves_ic_on_five_points_as_it_is(tmp_path):
    path = write(tmp_path / "a.mtx", laplacian(12, 9))
    natural, diagonal = (
        report("-a", "cg", "-p", "ic", "-r", order, path) for order in ("natural", "diagonal")
    )
    np.testing.assert_allclose(diagonal["history"], natural["history"], rtol=1e-5)


def test_the_diagonal_order_asks_for_a_grid(tmp_path):
    path = write(tmp_path / "a.mtx", shuffled(laplacian(12, 9)))
    assert "--grid" in run("-a", "cg", "-p", "ic", "-r", "diagonal", path, status=1).stderr
