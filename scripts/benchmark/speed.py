"""The comparisons of itsolve-performance(7) on the benchmark systems."""
import json
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

import make_benchmarks
from contenders import (BUILD, ROOT, Process, Run, peak_megabytes, read_matrix, run_itsolve,
                        run_petsc, start_itsolve, write_petsc_binary)

BOOMERAMG = ("-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_P_max 4 "
             "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_agg_nl 1")

# A peer is not run again if in the first round it took this much longer than the fastest, or twice
# as long.
HOPELESS_SECONDS = 1.5


@dataclass
class Bench:
    folder: Path
    names: list[str]
    scale: float
    rounds: int
    threads: int

    def files(self, name: str, factor: float = 1) -> tuple[Path, Path]:
        """The matrix and its right-hand side, made on first use; PETSc's copy lies beside them."""
        stem = self.folder / f"{self.scale * factor:g}" / name
        matrix, rhs = stem.with_suffix(".mtx"), stem.with_name(f"{name}_b.mtx")
        if not stem.with_suffix(".petsc").exists():
            stem.parent.mkdir(parents=True, exist_ok=True)
            a = make_benchmarks.SYSTEMS[name](self.scale * factor * 1e6)
            b = make_benchmarks.right_hand_side(a)
            make_benchmarks.write_matrix(matrix, a)
            make_benchmarks.write_vector(rhs, b)
            write_petsc_binary(stem.with_suffix(".petsc"), a, b)
        return matrix, rhs

    def ours(self, name: str, options: str, factor: float = 1) -> Run:
        run = run_itsolve(f"-j {self.threads} {options}", *self.files(name, factor))
        if not run.solved:
            raise SystemExit(f"itsolve {options} did not solve {name}: {json.dumps(run.fields)}")
        return run

    def theirs(self, name: str, options: str, ranks: int) -> Run:
        return run_petsc(options, self.files(name)[0].with_suffix(".petsc"), ranks)


def is_symmetric(name: str) -> bool:
    return name != "convection3d"


def incomplete(name: str) -> str:
    return "-a cg -p ic" if is_symmetric(name) else "-a bicgstab -p ilu"


def petsc_peers(bench: Bench, name: str, multigrid: bool) -> dict[str, tuple[str, int]]:
    ksp, factor = ("-ksp_type cg", "icc") if is_symmetric(name) else ("-ksp_type bcgs", "ilu")
    blocks = "-block_size 3" if name == "elastic3d" else ""
    peers = {
        f"{factor}, 1 rank": (f"{ksp} -pc_type {factor}", 1),
        f"{factor} by blocks": (f"{ksp} -pc_type bjacobi -sub_pc_type {factor}", bench.threads),
    }
    if multigrid:
        # Beside multigrid, a factorisation that needs more iterations than this has long lost.
        peers = {label: (f"{options} -ksp_max_it 300", ranks)
                 for label, (options, ranks) in peers.items()}
        peers["BoomerAMG"] = (f"{ksp} {blocks} {BOOMERAMG} -ksp_max_it 100", bench.threads)
        peers["GAMG"] = (f"{ksp} {blocks} -pc_type gamg -ksp_max_it 100", bench.threads)
    return peers


def median_seconds(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def race(bench: Bench, name: str, options: str, peers: dict[str, tuple[str, int]]) -> float:
    """Runs both sides in turn, prints a row, and gives the median ratio to the best peer."""
    ours: list[Run] = []
    theirs: dict[str, list[Run]] = {label: [] for label in peers}
    for _ in range(bench.rounds):
        ours.append(bench.ours(name, options))
        for label, runs in theirs.items():
            runs.append(bench.theirs(name, *peers[label]))
        solved = {label: runs for label, runs in theirs.items() if runs[-1].solved}
        if not solved:
            raise SystemExit(f"PETSc did not solve {name}")
        fastest = min(runs[0].seconds for runs in solved.values())
        theirs = {label: runs for label, runs in solved.items()
                  if runs[0].seconds <= fastest + min(HOPELESS_SECONDS, fastest)}
    best = min(theirs, key=lambda label: median_seconds(theirs[label]))
    ratios = [peer.seconds / own.seconds for peer, own in zip(theirs[best], ours)]
    peer = theirs[best][0]
    print(f"  {name:<13} {median_seconds(ours):6.2f} s {ours[0].iterations:5} it | {best:<14}"
          f"{median_seconds(theirs[best]):6.2f} s {peer.iterations:5} it "
          f"{peer.megabytes:4.0f} MB a rank | ratio {spread(ratios)}  "
          f"{'' if options else ours[0].fields['options']}")
    return statistics.median(ratios)


def race_all(bench: Bench, options: Callable[[str], str], multigrid: bool) -> None:
    ratios = [race(bench, name, options(name), petsc_peers(bench, name, multigrid))
              for name in bench.names]
    print(f"  geometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


def named(bench: Bench) -> None:
    """IC(0) or ILU(0) against the same in PETSc"""
    race_all(bench, incomplete, multigrid=False)


def auto(bench: Bench) -> None:
    """No options against the best of PETSc's IC or ILU, BoomerAMG and GAMG"""
    race_all(bench, lambda name: "", multigrid=True)


def gmres(bench: Bench) -> None:
    """GMRES(30) with ILU(0) against the same in PETSc"""
    peer = ("-ksp_type gmres -pc_type bjacobi -sub_pc_type ilu", bench.threads)
    race(bench, "convection3d", "-a gmres:30 -p ilu", {"ilu by blocks": peer})


def reading(bench: Bench) -> None:
    """Text file to assembled matrix against scipy.io.mmread"""
    for name in bench.names:
        matrix = bench.files(name)[0]
        start = time.perf_counter()
        read_matrix(matrix)
        theirs = time.perf_counter() - start
        options = f"-j {bench.threads} -a none -p none -m 0"
        ours = [run_itsolve(options, matrix).fields["read_seconds"] for _ in range(bench.rounds)]
        print(f"  {name:<13} {statistics.median(ours):6.3f} s | {theirs:5.1f} s | "
              f"ratio {spread([theirs / seconds for seconds in ours])}")


def kernels(bench: Bench) -> None:
    """The kernels' share of the measured bandwidth: by the bytes they move, and by those of CSR"""
    for name in bench.names:
        found = Process(BUILD / "kernel-bench", bench.files(name)[0], bench.threads).fields()
        row = f"  {name:<13} {found['bandwidth'] / 1e9:3.0f} GB/s"
        for kernel in ("product", "sweeps"):
            seconds = found[kernel]["seconds"]
            could = found["bandwidth"] * seconds
            row += (f" | {kernel} {1e3 * seconds:5.2f} ms {found[kernel]['bytes'] / could:4.0%}"
                    f" {found[kernel]['csr_bytes'] / could:4.0%}")
        print(row)


def seconds_side_by_side(options: str, files: tuple[Path, Path]) -> float:
    pair = [start_itsolve(options, *files) for _ in range(2)]
    return max(process.finish().wall_seconds for process in pair)


def threads(bench: Bench) -> None:
    """The gain from threads, and the cost of two threaded runs at once over two on one thread"""
    for factor in (0.001, 0.01, 0.03, 0.1, 1):
        for options in (incomplete("poisson3d"), ""):
            files = bench.files("poisson3d", factor)
            gains, costs = [], []
            for _ in range(bench.rounds * (1 if factor == 1 else 3)):
                gains.append(bench.ours("poisson3d", f"{options} -j 1", factor).seconds /
                             bench.ours("poisson3d", options, factor).seconds)
                costs.append(seconds_side_by_side(options, files) /
                             seconds_side_by_side(f"{options} -j 1", files))
            print(f"  poisson3d x {factor:<6g}{options or 'no options':<12} gain {spread(gains)} | "
                  f"two at once {spread(costs)}")


def memory(bench: Bench) -> None:
    """Peak memory, reading included"""
    for name in bench.names:
        options = (incomplete(name), "-p amg", "")
        peaks = [peak_megabytes(f"-j {bench.threads} {o}", *bench.files(name)) for o in options]
        print(f"  {name:<13}", " | ".join(f"{o or 'no options'}: {peak:.0f} MB"
                                          for o, peak in zip(options, peaks)))


def growth(bench: Bench, name: str, options: str, small: float, large: float) -> None:
    runs = [[bench.ours(name, options, f) for f in (small, large)] for _ in range(bench.rounds)]
    peaks = [peak_megabytes(options, *bench.files(name, f)) for f in (small, large)]
    print(f"  {name:<13} {runs[0][0].iterations} to {runs[0][1].iterations} iterations, "
          f"{median_seconds([run[1] for run in runs]):.2f} s | "
          f"time x {spread([b.seconds / a.seconds for a, b in runs])} | "
          f"memory x {peaks[1] / peaks[0]:.1f}")


def multigrid(bench: Bench) -> None:
    """-a cg -p amg, from a tenth of the size to the whole"""
    for name in filter(is_symmetric, bench.names):
        growth(bench, name, "-a cg -p amg", 0.1, 1)


def tenfold(bench: Bench) -> None:
    """No options, from the whole size to ten times as much"""
    growth(bench, "poisson3d", "", 1, 10)


def start_up(bench: Bench) -> None:
    """The whole process on a small system, with no options"""
    matrix = ROOT.parent / "shared" / "matrices" / "1138_bus.mtx.gz"
    matrix = matrix if matrix.exists() else ROOT / "testdata" / "poisson.mtx"
    seconds = [run_itsolve("", matrix).wall_seconds for _ in range(10 * bench.rounds)]
    print(f"  {matrix.name}: {1e3 * np.median(seconds):.1f} ms")


SECTIONS = {section.__name__.replace("_", "-"): section for section in
            (named, auto, gmres, reading, kernels, threads, memory, multigrid, start_up, tenfold)}
