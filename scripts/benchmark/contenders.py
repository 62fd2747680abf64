"""Runs itsolve and the PETSc driver on a system, and checks what they claim."""
import json
import os
import shlex
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
TOLERANCE = 1e-8

# Both ranks are on this machine, and talk through shared memory.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


@dataclass
class Run:
    solved: bool  # by its recomputed residual
    seconds: float  # set-up + solve
    iterations: int
    megabytes: float
    wall_seconds: float
    fields: dict[str, Any]


class Process:
    """A program that prints one line of JSON."""

    def __init__(self, *command: object, environment: dict[str, str] | None = None) -> None:
        self.start = time.perf_counter()
        self.child = subprocess.Popen(
            [str(word) for word in command],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
        )

    def fields(self) -> dict[str, Any]:
        output = self.child.communicate()[0].decode()
        lines = [line for line in output.splitlines() if line.startswith("{")]
        return dict(json.loads(lines[0])) if lines else {}

    def finish(self) -> Run:
        fields = self.fields()
        residual = fields.get("relative_residual")
        return Run(
            solved=residual is not None and residual <= TOLERANCE,
            seconds=fields.get("setup_seconds", 0) + fields.get("solve_seconds", 0),
            iterations=fields.get("iterations", 0),
            megabytes=fields.get("peak_megabytes", 0),
            wall_seconds=time.perf_counter() - self.start,
            fields=fields,
        )


def start_itsolve(options: str, *files: Path) -> Process:
    return Process(BUILD / "itsolve", "-q", "-f", "json", *shlex.split(options), *files)


def run_itsolve(options: str, *files: Path) -> Run:
    return start_itsolve(options, *files).finish()


def peak_megabytes(options: str, *files: Path) -> float:
    """By time(1): a child of this process would start with this process's own peak."""
    command = ["/usr/bin/time", "-f", "%M", str(BUILD / "itsolve"), "-q", *shlex.split(options)]
    done = subprocess.run([*command, *files], capture_output=True, text=True, check=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def run_petsc(options: str, binary: Path, ranks: int) -> Run:
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return Process(
        *launcher,
        BUILD / "petsc-driver",
        *("-system", binary, "-ksp_rtol", TOLERANCE, "-ksp_norm_type", "unpreconditioned"),
        *shlex.split(options),
        environment=MPI_ENVIRONMENT,
    ).finish()


def read_matrix(path: Path) -> Any:
    return sp.csr_matrix(scipy.io.mmread(str(path)))


def write_petsc_binary(path: Path, a: Any, b: Any) -> None:
    matrix_mark, vector_mark = 1211216, 1211214
    a.sort_indices()
    parts = (
        ([matrix_mark, *a.shape, a.nnz], ">i4"),
        (np.diff(a.indptr), ">i4"),
        (a.indices, ">i4"),
        (a.data, ">f8"),
        ([vector_mark, len(b)], ">i4"),
        (b, ">f8"),
    )
    with path.open("wb") as file:
        for numbers, kind in parts:
            np.asarray(numbers).astype(kind).tofile(file)


def confirms(a: Any, b: Any, solution: Path) -> bool:
    """Whether SciPy agrees that the file solves the system."""
    x = np.ravel(scipy.io.mmread(str(solution)))
    return bool(np.linalg.norm(b - a @ x) <= TOLERANCE * np.linalg.norm(b))
