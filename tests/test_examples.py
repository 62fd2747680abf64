"""Runs the examples of every document, in order, in a folder that has the files which they name."""
import os
import re
import subprocess
import tarfile

import numpy as np
import pytest

from harness import ITSOLVE, ROOT, SHARED, TESTDATA, laplacian, write

DOCUMENTS = [SHARED / "interface.md", ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")),
             *sorted(ROOT.glob("man/*.[157]"))]
CALL = re.compile(r"(^|[\s|/])(itsolve|(itsolve-)?(plot-history|compare))(\s|$)")
NOT_OURS = ("git ", "cd ", "man ", "srun ", "sbatch ")


def blocks(document):
    text = document.read_text()
    if document.suffix == ".md":
        return re.findall(r"^```(?:sh|console)\n(.*?)^```", text, re.M | re.S)
    found = re.findall(r"^\.Bd -literal[^\n]*\n(.*?)^\.Ed|^\.Dl ([^\n]*)", text, re.M | re.S)
    return ["".join(pair).replace("\\-", "-").replace("\\&", "").replace("\\e", "\\")
            for pair in found]


def commands(text):
    lines = (line.strip().removeprefix("$ ") for line in text.replace("\\\n", " ").splitlines())
    return [line for line in lines
            if CALL.search(line.partition("#")[0]) and not line.startswith(NOT_OURS)]


@pytest.fixture
def shell(tmp_path):
    write(tmp_path / "A.mtx", laplacian(31, 31))
    write(tmp_path / "b.mtx", np.ones(961))
    with tarfile.open(tmp_path / "A.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "A.mtx", "A/A.mtx")
        archive.add(tmp_path / "b.mtx", "A/A_b.mtx")
    for name in "matrices", "build", "docs":
        (tmp_path / name).mkdir()
    for name in "poisson.mtx", "poisson_b.mtx", "convection.mtx":
        (tmp_path / "matrices" / name).write_bytes((TESTDATA / name).read_bytes())
        subprocess.run(["gzip", tmp_path / "matrices" / name], check=True)
    (tmp_path / "build" / "itsolve").symlink_to(ITSOLVE)
    for name in "plot-history", "compare":
        (tmp_path / "build" / f"itsolve-{name}").symlink_to(ROOT / "scripts" / name)
    for name in "testdata", "scripts":
        (tmp_path / name).symlink_to(ROOT / name)
    environment = {
        **os.environ,
        "PATH": f"{tmp_path / 'build'}:{os.environ['PATH']}",
        "ITSOLVE": str(ITSOLVE),
        "DISPLAY": "",
        "WAYLAND_DISPLAY": "",
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
    }

    def check(command):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=tmp_path, text=True,
                              env=environment, capture_output=True, stdin=subprocess.DEVNULL,
                              timeout=300)
        assert done.returncode == 0, f"{command}\n{done.stderr}"

    return check


def has_petsc():
    done = subprocess.run([ITSOLVE, "--engine", "petsc", TESTDATA / "poisson.mtx"], text=True,
                          capture_output=True)
    return "needs the package" not in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("document", DOCUMENTS, ids=lambda path: path.name)
def test_the_examples_of_a_document_run(document, shell):
    if not document.exists():
        pytest.skip(f"{document.name} is absent")
    found = [command for block in blocks(document) for command in commands(block)]
    if not found:
        assert document.name not in ("interface.md", "README.md", "itsolve.1")
        pytest.skip("it has no example")
    for command in found:
        if not re.search("mpirun|petsc", command) or has_petsc():
            shell(re.sub(r"mpirun -(n|np) \d+", "mpirun -n 2", command))


def test_the_examples_of_the_help_run(shell):
    found = []
    for command in "solve", "info", "spectrum", "generate", "list":
        text = subprocess.check_output([ITSOLVE, command, "--help"], text=True)
        found += commands(text.split("\n\n")[1])
    assert len(found) >= 8
    for command in found:
        shell(command)
