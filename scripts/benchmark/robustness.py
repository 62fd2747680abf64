"""itsolve with no options beside PETSc's default, on a folder of matrices."""
import re
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from contenders import Run, confirms, read_matrix, run_itsolve, run_petsc, write_petsc_binary

VARIANTS = ("b = A*1", "random solution", "renumbered, b = A*1", "renumbered, random solution")


def variant_of(a: Any, variant: str) -> tuple[Any, Any]:
    random = np.random.default_rng(0)
    n = a.shape[0]
    if variant.startswith("renumbered"):
        order = random.permutation(n)
        a = a[order][:, order]
    return a, a @ (random.uniform(-1, 1, n) if "random" in variant else np.ones(n))


def try_itsolve(a: Any, b: Any, folder: Path) -> Run:
    matrix, rhs, solution = (folder / name for name in ("A.mtx", "b.mtx", "x.mtx"))
    scipy.io.mmwrite(str(matrix), a, precision=17, symmetry="general")
    scipy.io.mmwrite(str(rhs), b[:, None], precision=17, symmetry="general")
    run = run_itsolve(f"-o {solution}", matrix, rhs)
    run.solved = run.solved and confirms(a, b, solution)
    return run


def petsc_solves(a: Any, b: Any, folder: Path) -> bool:
    write_petsc_binary(folder / "system.petsc", a, b)
    return run_petsc("", folder / "system.petsc", 1).solved


def summarise(variant: str, runs: list[Run]) -> None:
    solved = [run for run in runs if run.solved]
    iterative = sum(run.fields["preconditioner"].split(":")[0] != "lu" for run in solved)
    fill = statistics.median([run.fields["fill"] or 0 for run in solved] or [0])
    seconds = sum(run.wall_seconds for run in runs)
    print(f"{variant:<28} {len(solved):>3} of {len(runs)} solved, {iterative} without lu, "
          f"median fill {fill:.2f}, {seconds:.1f} s in all")


def compare(matrices: Path) -> None:
    files = [path for path in sorted(matrices.glob("*.mtx*"))
             if not re.search(r"_(b|x|x0)\.mtx", path.name)]
    runs: dict[str, list[Run]] = {variant: [] for variant in VARIANTS}
    petsc: list[bool] = []
    print(f"{'matrix':<28} {'PETSc':<7} {'itsolve':<7} {'iter.':>6} {'fill':>6} {'s':>7}  plan")
    with tempfile.TemporaryDirectory() as name:
        for path in files:
            a = read_matrix(path)
            for variant in VARIANTS:
                runs[variant].append(try_itsolve(*variant_of(a, variant), Path(name)))
            theirs = "-"
            if not np.iscomplexobj(a.data):
                petsc.append(petsc_solves(*variant_of(a, VARIANTS[0]), Path(name)))
                theirs = "solved" if petsc[-1] else "failed"
            run = runs[VARIANTS[0]][-1]
            print(f"{path.name.split('.mtx')[0]:<28} {theirs:<7} "
                  f"{'solved' if run.solved else 'failed':<7} {run.iterations:>6} "
                  f"{run.fields.get('fill') or 0:>6.2f} {run.seconds:>7.3f}  "
                  f"{run.fields.get('options', '')}")
    print()
    for variant in VARIANTS:
        summarise(variant, runs[variant])
    print(f"PETSc's default, b = A*1: {sum(petsc)} of the {len(petsc)} real ones solved")
