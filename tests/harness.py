"""Runs the executable under test: $ITSOLVE, or else build/itsolve."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

ROOT = Path(__file__).resolve().parent.parent
ITSOLVE = Path(os.environ.get("ITSOLVE", ROOT / "build" / "itsolve")).resolve()
TESTDATA = ROOT / "testdata"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def run(*arguments, status=0, env=None, **options):
    """The finished process. `status` is the exit status expected, several, or None for any."""
    options.setdefault("text", True)
    done = subprocess.run(
        [ITSOLVE, *map(str, arguments)],
        capture_output=True,
        timeout=300,
        env={**os.environ, **(env or {})},
        **options,
    )
    allowed = (0, 1, 2, 3, 4) if status is None else np.atleast_1d(status)
    assert done.returncode in allowed, done.stderr
    return done


def reports(*arguments, **options):
    """The JSON objects of a call."""
    lines = run(*arguments, "-f", "json", **options).stdout.splitlines()
    return [json.loads(line) for line in lines]


def report(*arguments, **options):
    """The JSON object of a call that makes one run."""
    (only,) = reports(*arguments, **options)
    return only


def write(path, matrix):
    """Saves a sparse matrix, a dense one or a vector with SciPy, and gives the path."""
    if not sp.issparse(matrix):
        matrix = np.asarray(matrix).reshape(len(matrix), -1)
    scipy.io.mmwrite(str(path), matrix, precision=17, symmetry="general")
    return path


def read(path):
    """A CSR matrix, a dense one or a vector, as SciPy reads it."""
    matrix = scipy.io.mmread(str(path))
    if sp.issparse(matrix):
        return matrix.tocsr()
    return matrix[:, 0] if matrix.shape[1] == 1 else matrix


def relative_residual(a, b, x):
    return np.linalg.norm(b - a @ x) / np.linalg.norm(b)


def laplacian(*shape):
    """The five- or seven-point Laplacian on a grid numbered with its first axis fastest."""
    a = sp.csr_matrix((1, 1))
    for m in shape:
        a = sp.kronsum(a, sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (m, m)), "csr")
    a.eliminate_zeros()
    return a
