"""The PETSc engine, on several ranks of this machine."""
import gzip
import json
import os
import shutil
import signal
import subprocess
import tarfile

import numpy as np
import pytest
import scipy.sparse as sp

from harness import (ITSOLVE, SHARED, laplacian, needs_shared, read, relative_residual, report, run,
                     write)

# Shared memory and loopback only, on fewer cores than ranks.
MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_osc": "sm,pt2pt",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # MPI and PETSc keep some memory to the end.
    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0",
}
PLACES = ("src/petsc/petsc.so", "../lib*/**/itsolve/petsc.so")
needs_petsc = pytest.mark.skipif(
    not (shutil.which("mpirun") and any(any(ITSOLVE.parent.glob(place)) for place in PLACES)),
    reason="the PETSc module or mpirun is absent",
)


def command(ranks, *arguments):
    return ["mpirun", "-n", str(ranks), str(ITSOLVE), *map(str, arguments)]


def launch(ranks, *arguments, status=0, **options):
    done = subprocess.run(command(ranks, "--engine", "petsc", *arguments), capture_output=True,
                          text=True, timeout=200, env={**os.environ, **MPI}, **options)
    assert done.returncode == status, done.stderr
    return done


def solves(ranks, *arguments, **options):
    lines = launch(ranks, *arguments, "-f", "json", **options).stdout.splitlines()
    return [json.loads(line) for line in lines]


def messages(done):
    """What itsolve wrote to standard error, without mpirun's own remarks."""
    return [line for line in done.stderr.splitlines() if line.startswith("itsolve:")]


def convection(m):
    upwind = sp.diags([-0.8, 0.8], [-1, 0], (m * m, m * m))
    return (laplacian(m, m) + upwind).tocsr()


@pytest.fixture
def grid(tmp_path):
    return write(tmp_path / "A.mtx", laplacian(20, 20))


@pytest.fixture
def without_module(tmp_path):
    (tmp_path / "bin").mkdir()
    return shutil.copy(ITSOLVE, tmp_path / "bin")


# Choosing the engine


@pytest.mark.parametrize("env", [
    {"SLURM_NTASKS": "8", "SLURM_PROCID": "0", "SLURM_JOB_ID": "1"},
    {"SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0", "SLURM_NTASKS": "8"},
    {"OMPI_COMM_WORLD_SIZE": "1", "OMPI_COMM_WORLD_RANK": "0"},
    {"PMI_SIZE": "many", "PMI_RANK": "0"},
])
def test_a_single_process_stays_native(grid, env):
    assert report(grid, env=env)["engine"] == "native"


def test_each_rank_can_be_a_native_solver(grid):
    assert report(grid, "--engine", "native", env={"PMI_SIZE": "4", "PMI_RANK": "3"})["ranks"] == 1


def test_a_launch_without_the_module_stops_once(grid, without_module):
    launches = [
        {rank: str(number), ranks: "2"}
        for rank, ranks in [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
                            ("PMI_RANK", "PMI_SIZE"), ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")]
        for number in (0, 1)
    ]
    started = [
        subprocess.Popen([without_module, grid], env={**os.environ, **env}, text=True,
                         stdout=subprocess.PIPE, stderr=subprocess.PIPE) for env in launches
    ]
    for number, process in enumerate(started):
        out, error = process.communicate(timeout=100)
        assert (process.returncode, out) == (2, "")
        assert "libpetsc-real-dev" in error if number % 2 == 0 else error == ""


def test_wrong_engines_are_refused(grid):
    assert "native" in run(grid, "--engine", "hypre", status=2).stderr
    run(grid, "--engine", "native", "--petsc-options", "-ksp_view", status=2)


@needs_petsc
def test_a_launch_chooses_petsc_and_prints_once(grid):
    done = subprocess.run(command(2, grid, "-f", "json"), capture_output=True, text=True,
                          timeout=200, env={**os.environ, **MPI}, check=True)
    result = json.loads(done.stdout)
    assert (result["engine"], result["ranks"], result["status"]) == ("petsc", 2, "converged")


@needs_petsc
def test_ranks_with_different_commands_are_refused(grid):
    both = command(1, grid) + [":"] + command(1, grid, "-t", "1e-3")[1:]
    done = subprocess.run(both, capture_output=True, text=True, timeout=200,
                          env={**os.environ, **MPI})
    assert done.returncode == 2 and len(messages(done)) == 1 and "different" in done.stderr


# Solving


@needs_petsc
@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["poisson", "reservoir", "convection"])
def test_auto_reaches_the_tolerance(tmp_path, kind, ranks):
    random = np.random.default_rng(1)
    a = laplacian(11, 10, 9)
    if kind == "reservoir":
        faces = sp.triu(-a, 1).tocsr()
        faces.data = 10 ** random.uniform(-2, 2, faces.nnz)
        faces = faces + faces.T
        a = sp.diags(faces @ np.ones(990) + 1e-2) - faces
    if kind == "convection":
        a = a + sp.diags([-3.0, 3.0], [-1, 0], a.shape)
    b = random.standard_normal(990)
    (result,) = solves(ranks, write(tmp_path / "A.mtx", a), write(tmp_path / "b.mtx", b),
                       "-o", tmp_path / "x.mtx")
    truth = relative_residual(a, b, read(tmp_path / "x.mtx"))
    assert truth <= 1e-8 and result["relative_residual"] == pytest.approx(truth, rel=1e-3)
    assert (result["n"], result["nnz"]) == (990, a.nnz)
    assert (result["accelerator"] == "cg") == (kind != "convection")


@needs_petsc
@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("ranks, name", [(2, "orsirr_1"), (3, "west0479"), (4, "bcsstk14")])
def test_real_matrices(tmp_path, ranks, name):
    (path,) = (SHARED / "matrices").glob(name + ".mtx*")
    launch(ranks, path, "-o", tmp_path / "x.mtx")
    a = read(path)
    assert relative_residual(a, a @ np.ones(a.shape[0]), read(tmp_path / "x.mtx")) <= 1e-8


@needs_petsc
def test_auto_falls_back_where_subdomains_are_singular(tmp_path):
    a = sp.bmat([[None, laplacian(6, 5)], [2 * laplacian(6, 5), None]]).tocsr()
    (result,) = solves(2, write(tmp_path / "A.mtx", a), "-o", tmp_path / "x.mtx",
                       "--petsc-options", "-pc_asm_overlap 0")
    assert np.allclose(read(tmp_path / "x.mtx"), 1) and result["preconditioner"] == "lu"
    assert any("setup_failed" in line for line in result["notes"])


@needs_petsc
def test_accelerators_count_as_the_native_ones(grid):
    names = "cg,fcg,cr,minres,gmres:12,fgmres:12,gcr:12,bicg,cgs,bicgstab,mr,none:0.9"
    methods = ("-a", names, "-p", "jacobi", "-t", "1e-5", "-f", "json", grid)
    native = [json.loads(line) for line in run(*methods).stdout.splitlines()]
    for ours, theirs in zip(native, solves(3, *methods), strict=True):
        assert theirs["accelerator"] == ours["accelerator"]
        assert theirs["iterations"] == pytest.approx(ours["iterations"], rel=0.03, abs=1)


@needs_petsc
def test_the_other_accelerators_converge(grid):
    results = solves(2, "-a", "symmlq,cgnr,tfqmr,bicgstab:2,chebyshev,gmres:0", "-p", "ic", grid)
    assert len(results) == 6 and all(result["error"] < 1e-5 for result in results)


@needs_petsc
def test_on_one_rank_a_subdomain_is_the_native_preconditioner(grid):
    methods = ("-a", "cg", "-p", "ic:1,mic,ric:omega=0.5,ssor:1.5", "-r", "rcm", "-f", "json", grid)
    native = [json.loads(line) for line in run(*methods).stdout.splitlines()]
    for ours, theirs in zip(native, solves(1, *methods), strict=True):
        assert theirs["history"] == pytest.approx(ours["history"], rel=1e-4)
        assert theirs["fill"] == ours["fill"]


@needs_petsc
def test_subdomains_without_overlap_are_block_jacobi(tmp_path):
    a, b = convection(12), np.arange(144.0)
    launch(2, write(tmp_path / "A.mtx", a), write(tmp_path / "b.mtx", b), "-a", "none", "-p",
           "ilu:200", "-m", "1", "-o", tmp_path / "x.mtx", "--petsc-options", "-pc_asm_overlap 0",
           status=1)
    blocks = sp.block_diag([a[:72, :72], a[72:, 72:]]).toarray()
    assert np.allclose(read(tmp_path / "x.mtx"), np.linalg.solve(blocks, b), rtol=1e-10)


@needs_petsc
def test_schwarz_has_a_subdomain_for_each_rank(grid):
    method = "schwarz:overlap=2:local=ilu:local.level=400"
    (theirs,) = solves(2, "-a", "gmres", "-p", method, grid)
    ours = report("-a", "gmres", "-p", method + ":parts=2:partition=rows", grid)
    assert theirs["history"][:6] == pytest.approx(ours["history"][:6], rel=1e-6)


@needs_petsc
@pytest.mark.parametrize("block", [1, 3])
def test_a_scattered_numbering_is_repartitioned_and_restored(tmp_path, block):
    random = np.random.default_rng(2)
    order = random.permutation(900)
    a = sp.kron(convection(30)[order][:, order], np.eye(block) + 0.1).tocsr()
    x = random.standard_normal((900 * block, 2))
    files = [write(tmp_path / name, m) for name, m in
             [("A.mtx", a), ("b.mtx", a @ x), ("e.mtx", x), ("x0.mtx", x * 1.001)]]
    results = solves(3, *files[:2], "-e", files[2], "-x", files[3], "-o", tmp_path / "x.mtx")
    assert np.allclose(read(tmp_path / "x.mtx"), x, atol=1e-5)
    for result in results:
        assert result["history"][0] == pytest.approx(1e-3) and result["error"] < 1e-5
        assert any("repartitioned" in line for line in result["notes"])


@needs_petsc
def test_more_ranks_than_rows_and_extreme_units(tmp_path):
    a = write(tmp_path / "A.mtx", sp.csr_matrix([[4e200, 1e200], [1e200, 3e200]]))
    results = solves(4, a, "-p", "amg,ic,lu,none")
    assert len(results) == 4 and all(result["error"] < 1e-9 for result in results)


@needs_petsc
def test_petsc_options_pass_through_and_are_reported(grid):
    done = launch(2, grid, "-a", "cg", "-f", "json", "--petsc-options",
                  "-ksp_type pipecg -pc_type sor -ksp_view -ksp_rtol 0.1 -ksp_typo 1")
    result = json.loads(done.stdout)
    assert (result["accelerator"], result["preconditioner"]) == ("petsc:pipecg", "petsc:sor")
    assert result["relative_residual"] <= 1e-8 and "type: pipecg" in done.stderr
    assert [sum(word in line for line in messages(done)) for word in ("rtol", "typo")] == [1, 1]


@needs_petsc
def test_other_norms_and_true_residuals(grid, tmp_path):
    options = (grid, "-a", "cg", "-p", "none", "-x", "random:3", "-t", "1e-4", "--true-residual")
    for more in [("--norm", "max"), ("--norm", "energy", "--stop", "error")]:
        (theirs,) = solves(2, *options, *more)
        assert theirs["history"] == pytest.approx(report(*options, *more)["history"], rel=1e-6)


# Not converging


@needs_petsc
@pytest.mark.parametrize("options, outcome", [
    (("-m", "3"), "max_iterations"),
    (("--max-time", "1e-9"), "time_limit"),
    (("-t", "1e-19"), "stagnated"),
    (("-a", "none:3"), "diverged"),
])
def test_a_failure_is_status_1_with_the_true_residual(tmp_path, grid, options, outcome):
    b = np.sin(np.arange(400))
    (result,) = solves(2, grid, write(tmp_path / "b.mtx", b), "-p", "jacobi", *options,
                       "-o", tmp_path / "x.mtx", status=1)
    truth = relative_residual(read(grid), b, read(tmp_path / "x.mtx"))
    assert result["status"] == outcome
    assert result["relative_residual"] == pytest.approx(truth, rel=1e-6, abs=1e-15)


@needs_petsc
def test_a_pivot_that_fails_on_one_rank(tmp_path):
    a = laplacian(90).tolil()
    a[85, 85] = 0.1
    done = launch(3, write(tmp_path / "A.mtx", a.tocsr()), "-a", "cg", "-p", "ic:shift=0", status=1)
    (message,) = messages(done)
    assert "rank 2" in message and "pivot" in message


@needs_petsc
def test_an_interrupt_on_one_rank_ends_all_in_good_order(tmp_path):
    arguments = (write(tmp_path / "A.mtx", laplacian(3000)), "-a", "none", "-p", "jacobi", "-m",
                 10**9, "-f", "csv", "-o", tmp_path / "x.mtx")
    shell = f'echo $$ > {tmp_path}/pid$OMPI_COMM_WORLD_RANK; exec "$@"'
    mpirun = command(2, *arguments)
    with subprocess.Popen(mpirun[:3] + ["sh", "-c", shell, "sh"] + mpirun[3:], text=True,
                          env={**os.environ, **MPI}, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        for _ in range(3):
            process.stdout.readline()
        os.kill(int((tmp_path / "pid1").read_text()), signal.SIGTERM)
        error = process.communicate(timeout=100)[1]
    assert process.returncode == 1 and error.count("interrupted") == 1
    assert len(read(tmp_path / "x.mtx")) == 3000


@needs_petsc
@pytest.mark.parametrize("options, status, word", [
    (("-a", "idr"), 2, "idr"),
    (("-p", "nested"), 2, "nested"),
    (("-p", "amg:smoother=ilu"), 2, "smoother"),
    (("-p", "ilu", "--reduce"), 2, "--reduce"),
    (("--petsc-options", "-pc_type nonesuch"), 2, "nonesuch"),
    (("-o", "/dev/full"), 4, "/dev/full"),
    (("-o", "no/such/folder/x.mtx"), 4, "x.mtx"),
])
def test_refusals_are_printed_once(grid, options, status, word):
    (message,) = messages(launch(2, grid, *options, status=status))
    assert word in message


# Reading: a batch of files must fare as it does in the native engine


def market(kind, size, lines):
    return f"%%MatrixMarket matrix {kind}\n% a comment\n{size}\n" + "".join(f"{x}\n" for x in lines)


def band(n=60, below=-1, above=-1):
    lines = [f"{i} {i} 4" for i in range(1, n + 1)]
    lines += [f"{i + 1} {i} {below}" for i in range(1, n) if below]
    return lines + [f"{i} {i + 1} {above}" for i in range(1, n) if above]


def coordinate(lines, symmetry="general", count=None):
    return market(f"coordinate real {symmetry}", f"60 60 {count or len(lines)}", lines)


def altered(lines, **changes):
    return [changes.get(f"at{k}", line) for k, line in enumerate(lines)]


GOOD = {
    "general": coordinate(band(above=-2)),
    "lower": coordinate(band(above=0), "symmetric"),
    "upper": coordinate(band(below=0), "symmetric"),
    "both_halves": coordinate(band()[:-7] + ["2 2 1"], "symmetric"),
    "skew": coordinate(band(above=0)[60:], "skew-symmetric"),
    "duplicates": coordinate(band(above=0) + ["1 1 2", "60 59 0.5", "60 59 0.25"], "symmetric"),
    "untidy": coordinate([x + "\n\n% more" for x in band()]).replace("\n", "\r\n").rstrip(),
    "old_mac": coordinate(band()).replace("\n", "\r"),
    "array": market("array real general", "3 3", [4, 1, 0, 2, 5, 0, 0, 3, 6]),
    "half_array": market("array real symmetric", "3 3", [4, 1, 0, 5, 2, 6]),
    "pattern": market("coordinate pattern general", "2 2 3", ["1 1", "2 1", "2 2"]),
    "lis": market("coordinate real general", "2 2 2 1 0", ["1 1 2", "2 2 4", "1 6", "2 4"]),
}
BAD = {
    "first_line": coordinate(altered(band(), at0="1 1 x")),
    "last_line": coordinate(altered(band(), at177="59 60")),
    "two_lines": coordinate(altered(band(), at100="61 1 1", at170="1 1 nan")),
    "too_few": coordinate(band(), count=200),
    "too_many": coordinate(band(), count=100),
    "trailing": coordinate(band() + ["the end"], count=178),
    "disagree": coordinate(altered(band(), at177="59 60 -3"), "symmetric"),
    "skew_diagonal": coordinate(band(above=0)[59:], "skew-symmetric"),
    "hollow": market("coordinate real general", "2000000000 2000000000 1", ["1 1 1"]),
    "no_banner": "1 1 1\n1 1 1\n",
    "empty": "",
}


def compare_engines(ranks, paths, status):
    arguments = ("--each", "-a", "gmres:0", "-p", "none", "-t", "1e-12", "-f", "json", *paths)
    native, petsc = run(*arguments, status=status), launch(ranks, *arguments, status=status)
    assert messages(petsc) == messages(native)
    assert len(petsc.stdout.splitlines()) == len(paths)
    for ours, theirs in zip(native.stdout.splitlines(), petsc.stdout.splitlines(), strict=True):
        ours, theirs = json.loads(ours), json.loads(theirs)
        for field in ("matrix", "n", "nnz", "status"):
            assert theirs[field] == ours[field]
        assert theirs["history"][:3] == pytest.approx(ours["history"][:3], abs=1e-12), ours


@needs_petsc
@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.parametrize("texts, status", [(GOOD, 0), (BAD, 3)], ids=["good", "bad"])
def test_files_are_read_as_by_the_native_engine(tmp_path, ranks, texts, status):
    paths = []
    for name, text in texts.items():
        paths += [tmp_path / f"{name}.mtx", tmp_path / f"{name}.mtx.gz"]
        paths[-2].write_bytes(text.encode())
        paths[-1].write_bytes(gzip.compress(text.encode()))
    compare_engines(ranks, paths, status)


@needs_petsc
def test_right_hand_sides_are_read_as_by_the_native_engine(tmp_path):
    values = [k * k % 7 for k in range(60)]
    texts = {
        "column": market("array real general", "60 1", values),
        "row": market("array real general", "1 60", values),
        "run_on": market("array real general", "60 1", [" ".join(map(str, values))]),
        "sparse": market("coordinate real general", "60 1 3", ["60 1 2", "1 1 5", "60 1 1"]),
        "plain": "\n".join(map(str, values)),
        "short": market("array real general", "59 1", values[1:]),
        "bad": market("array real general", "60 1", values[:50] + ["one"] + values[51:]),
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.mtx").write_text(GOOD["general"])
        (tmp_path / f"{name}_b.mtx").write_text(text)
    with tarfile.open(tmp_path / "packed.tar.gz", "w:gz") as archive:
        for name in ("row.mtx", "row_b.mtx"):
            archive.add(tmp_path / name, name)
    paths = [tmp_path / f"{name}.mtx" for name in texts] + [tmp_path / "packed.tar.gz"]
    compare_engines(3, paths, 3)


@needs_petsc
def test_a_bad_line_ends_all_ranks(tmp_path):
    (tmp_path / "A.mtx").write_text(BAD["last_line"])
    (message,) = messages(launch(4, tmp_path / "A.mtx", status=3))
    assert message.startswith(f"itsolve: {tmp_path}/A.mtx:181: ")


@needs_petsc
@pytest.mark.slow
def test_many_batches_from_standard_input(tmp_path):
    a, b = convection(250), np.cos(np.arange(62500))
    with open(write(tmp_path / "A.mtx", a)) as stream:
        launch(2, "-", write(tmp_path / "b.mtx", b), "-o", tmp_path / "x.mtx", stdin=stream)
    assert relative_residual(a, b, read(tmp_path / "x.mtx")) <= 1e-8


@needs_petsc
def test_a_complex_system_is_refused_by_name(tmp_path):
    path = write(tmp_path / "A.mtx", 1j * laplacian(9))
    (message,) = messages(launch(2, path, status=2))
    assert "complex" in message
