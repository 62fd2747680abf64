"""Other readers' test files, SciPy's files, packed files, and large ones read in parallel."""
import bz2
import csv
import gzip
import io
import json
import lzma
import random
import shutil
import struct
import subprocess
import tarfile
import zipfile
from decimal import Decimal, localcontext

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from harness import SHARED, TESTDATA, needs_shared, read, relative_residual, report, reports, run

FORMATS = SHARED / "formats"
MATRIX = (TESTDATA / "convection.mtx").read_bytes()
RHS = (TESTDATA / "convection_b.mtx").read_bytes()
OTHER = (TESTDATA / "helmholtz.mtx").read_bytes()
QUICK = ["-q", "-a", "gmres", "-p", "ilu"]
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def index(folder):
    path = folder / "INDEX.tsv"
    rows = csv.DictReader(path.read_text().splitlines(), delimiter="\t") if path.exists() else []
    return [pytest.param(row, id=row["file"]) for row in rows]


def product_with(matrix, x, folder, *options):
    """The norm of the residual of x, for the b of ones, as itsolve finds it."""
    np.savetxt(folder / "x0.txt", x)
    np.savetxt(folder / "ones.txt", np.ones(len(x)))
    arguments = ["-q", "-a", "none", "-p", "none", "-m", 0, "-x", folder / "x0.txt", *options]
    return report(*arguments, matrix, folder / "ones.txt", status=1)["residual"]


# Other people's files

AMBIGUOUS_BUT_REFUSED = {
    "fmm_overflow_value_gt_float64.mtx": "too large",
    "lagraph_skew_fp64.mtx": "not a finite number",
    "cholmod_cha.mtx": "not real",
    "sprs_hermitian.mtx": "not real",
}


@needs_shared
@pytest.mark.parametrize("row", index(FORMATS))
def test_other_readers_files(row):
    path = FORMATS / row["file"]
    if row["valid"] == "no" or row["file"] in AMBIGUOUS_BUT_REFUSED:
        message = run("info", path, status=3).stderr
        assert message.removeprefix(f"itsolve: {path}:")[0].isdigit()
        assert AMBIGUOUS_BUT_REFUSED.get(row["file"], "") in message
        return
    info = report("info", path)
    if row["valid"] == "yes":
        assert (info["rows"], info["columns"]) == (int(row["rows"]), int(row["cols"]))
        wanted = [float(row["sum_real"]), float(row["sum_imag"])]
        assert info["entry_sum"] == pytest.approx(wanted, rel=1e-8)
        if b"coordinate" in path.read_bytes().lower().splitlines()[0]:
            assert info["nnz"] == int(row["entries"])


@needs_shared
@pytest.mark.parametrize("row", index(FORMATS / "harwell-boeing"))
def test_harwell_boeing_systems_are_solved(row):
    result = report("-q", FORMATS / "harwell-boeing" / row["file"])
    n, stored = int(row["n"]), int(row["nnz"])
    assert (result["n"], result["nnz"]) == (n, 2 * stored - n if row["type"] == "rsa" else stored)
    assert (result["error"] is None) == ("right-hand side inside" in row["note"])


@needs_shared
def test_harwell_boeing_values_are_those_of_the_matrix_market_copy():
    info = report("info", FORMATS / "harwell-boeing" / "arc130.rua")
    copy = read(SHARED / "matrices" / "arc130.mtx.gz")
    assert info["entry_sum"][0] == pytest.approx(copy.sum(), rel=1e-12)


def test_scipys_harwell_boeing(tmp_path):
    a = (sp.random(30, 30, 0.2, random_state=1) - 9 * sp.eye(30)).tocsc()
    scipy.io.hb_write(str(tmp_path / "a.rua"), a)
    x = np.arange(30.0)
    assert product_with(tmp_path / "a.rua", x, tmp_path) == pytest.approx(np.linalg.norm(1 - a @ x))


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("field", ["real", "integer", "complex"])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_scipy_writes_and_reads(symmetry, field, dense, tmp_path):
    rng = np.random.default_rng(1)
    a = rng.integers(-99, 99, (6, 6)) * (rng.random((6, 6)) < 0.8)
    a = {"integer": a, "real": a / 7, "complex": a / 7 + 1j * rng.random((6, 6))}[field]
    image = {"general": 0, "symmetric": a.T, "skew-symmetric": -a.T, "hermitian": a.conj().T}
    a = a + image[symmetry]
    if dense and field == "complex" and symmetry == "skew-symmetric":
        symmetry = "general"  # SciPy 1.10 writes this one's diagonal, which the format forbids
    b = rng.random((6, 2))
    stored = a if dense else sp.coo_matrix(a)
    scipy.io.mmwrite(str(tmp_path / "a.mtx"), stored, symmetry=symmetry, precision=17)
    scipy.io.mmwrite(str(tmp_path / "b.mtx"), b)
    run("-a", "gmres", "-p", "none", "-o", "x.mtx", "a.mtx", "b.mtx", cwd=tmp_path)
    assert relative_residual(a, b, read(tmp_path / "x.mtx")) < 1.1e-8


# Numbers


def hard_numbers():
    rng = random.Random(1)
    yield from ["4.9e-324", "2.4703282292062328e-324", "2.2250738585072011e-308", "1e-400", "1e23"]
    yield from ["9007199254740993", "9007199254740993." + "0" * 900 + "1"]
    yield "0." + "0" * 400 + "1e400"
    for _ in range(4000):
        (x,) = struct.unpack("d", struct.pack("Q", rng.randrange(0x7E00 << 48)))
        yield f"{-x:.{rng.randrange(25)}e}"
        yield repr(rng.random())
        with localcontext(prec=800):
            tie = (Decimal(x) + Decimal(np.nextafter(x, np.inf))) / 2
            yield f"{tie:.{rng.choice([16, 17, 18, 19, 20, 30, 790])}e}"


def test_numbers_are_rounded_as_python_does_and_written_back(tmp_path):
    numbers = list(hard_numbers())
    n = len(numbers)
    (tmp_path / "x0.mtx").write_text(
        f"%%MatrixMarket matrix array real general\n{n} 1\n" + "\n".join(numbers)
    )
    (tmp_path / "a.mtx").write_text(
        f"{BANNER}{n} {n} {n}\n" + "".join(f"{i} {i} 1\n" for i in range(1, n + 1))
    )
    run("-a", "none", "-p", "none", "-x", "x0.mtx", "-o", "x.mtx", "a.mtx", "x0.mtx", cwd=tmp_path)
    assert read(tmp_path / "x.mtx").tolist() == [float(text) for text in numbers]


# Packed files


def tar(members):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, content in members.items():
            about = tarfile.TarInfo(name)
            about.size = len(content)
            archive.addfile(about, io.BytesIO(content))
    return data.getvalue()


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def through(program):
    def compress(data):
        if not shutil.which(program):
            pytest.skip(f"{program} is absent")
        return subprocess.run([program, "-c"], input=data, capture_output=True, check=True).stdout

    return compress


def run_packed(data, *arguments):
    done = run(*arguments, input=data, text=False, status=None)
    if b"needs the package" in done.stderr:
        pytest.skip("libarchive is absent")
    return done


def solution(data, *operands):
    done = run_packed(data, *QUICK, "-o", "-", *operands)
    assert done.returncode == 0, done.stderr
    return [line for line in done.stdout.splitlines() if not line.startswith(b"%")]


def refusal(data):
    done = run_packed(data, "-")
    assert done.returncode == 3
    return done.stderr.decode()


PACKERS = {
    "gzip": gzip.compress,
    "gzip-in-members": lambda data: gzip.compress(data[:99]) + gzip.compress(data[99:]),
    "gzip-twice": lambda data: gzip.compress(gzip.compress(data)),
    "gzip-utf-16": lambda data: gzip.compress(data.decode().encode("utf-16")),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": through("zstd"),
    "lz4": through("lz4"),
    "zip": lambda data: zipped({"data": data, "__MACOSX/._data": b"\0\5"}),
    "tar-xz": lambda data: lzma.compress(tar({"a.mtx": data})),
    "tar-of-gzip": lambda data: gzip.compress(tar({"a.mtx.gz": gzip.compress(data)})),
}


@pytest.mark.parametrize("name", PACKERS)
def test_packed_files_from_a_pipe(name):
    pack, rhs = PACKERS[name], TESTDATA / "convection_b.mtx"
    wanted = solution(MATRIX, "-", rhs)
    packed = pack(MATRIX)
    assert solution(packed, "-", rhs) == wanted
    assert solution(pack(RHS), TESTDATA / "convection.mtx", "-") == wanted
    assert "standard input" in refusal(packed[: len(packed) // 2])


@pytest.mark.parametrize("seed", range(6))
def test_the_suitesparse_collections_archives(seed):
    members = [("m/m.mtx", MATRIX), ("m/m_b.mtx", RHS), ("m/m_x.mtx", RHS), ("m/m_M.mtx", OTHER)]
    members += [("m/m_nodename.txt", b"first\n"), ("m/m_coord.mtx", BANNER.encode() + b"bad\n")]
    random.Random(seed).shuffle(members)
    wanted = solution(MATRIX, "-", TESTDATA / "convection_b.mtx")
    name = "m" if seed % 2 else "ends_in_b"
    renamed = {f"{name}/{name}{path[3:]}": content for path, content in members}
    assert solution(gzip.compress(tar(renamed)), "-") == wanted


def test_a_zip_of_a_and_b():
    members = {"README": b"Read me", "x.mtx": RHS, "b.mtx": RHS, "stiffness.mtx": MATRIX}
    assert solution(zipped(members), "-") == solution(MATRIX, "-", TESTDATA / "convection_b.mtx")


def test_unclear_or_damaged_archives_are_refused():
    assert "both a.mtx and other.mtx" in refusal(zipped({"a.mtx": MATRIX, "other.mtx": OTHER}))
    assert "holds no" in refusal(zipped({"README": b"Read me"}))
    assert "(m.mtx):" in refusal(tar({"m_M.mtx": OTHER, "m.mtx": MATRIX[:-20]}))
    assert "(m_b.mtx):" in refusal(tar({"m.mtx": MATRIX, "m_b.mtx": RHS[:-20]}))
    assert "CSV" in refusal(zipped({"[Content_Types].xml": b"<x/>"}))
    wrong_sum = bytearray(gzip.compress(tar({"m.mtx": MATRIX}) + bytes(200_000)))
    wrong_sum[-6] ^= 1
    assert "damaged" in refusal(bytes(wrong_sum))


def test_a_binary_file_is_named():
    saved = io.BytesIO()
    np.save(saved, np.eye(3))
    assert "NumPy" in refusal(saved.getvalue())


@pytest.mark.parametrize("name", ["m.1.mtx", "m.1.mtx.gz", "m.1.rua", "m.1"])
def test_the_right_hand_side_beside(name, tmp_path):
    (tmp_path / name).write_bytes(MATRIX)
    (tmp_path / "m.1_b.mtx.gz").write_bytes(gzip.compress(RHS))
    (tmp_path / "m_b.mtx").write_text("another system's")
    (result,) = reports(*QUICK, "--each", tmp_path / name)
    assert result["error"] is None


# Large files


@pytest.fixture(scope="module")
def large():
    """The lines of a lower half, in no order, with duplicates and a dense row; and its matrix."""
    rng = np.random.default_rng(2)
    n, count = 20_000, 200_000
    j, i = np.sort(rng.integers(0, n, (2, count)), axis=0)
    i[::10] = n - 1
    values = rng.standard_normal(count)
    lines = [f"{r + 1} {c + 1} {v!r}" for r, c, v in zip(i.tolist(), j.tolist(), values.tolist())]
    return lines, sp.csr_matrix((values, (i, j)), (n, n))


def large_text(lines, count, end="\n"):
    head = ["%%MatrixMarket matrix coordinate real symmetric", f"20000 20000 {count}"]
    return end.join(head + lines).encode()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\n\n% remark\n"], ids=repr)
def test_threads_change_no_bit(large, end, tmp_path):
    lines, half = large
    padded = [*lines[:90_000], "%" * 400_000, " " * 300_000 + lines[90_000], *lines[90_001:]]
    (tmp_path / "a.mtx").write_bytes(large_text(padded, len(lines), end))
    x = np.cos(np.arange(half.shape[0]))
    one, many = (product_with(tmp_path / "a.mtx", x, tmp_path, "-j", j) for j in (1, 4))
    assert one == many == pytest.approx(np.linalg.norm(1 - (half + sp.tril(half, -1).T) @ x), 1e-12)


@pytest.mark.parametrize("end", ["\n", "\r\n"], ids=repr)
def test_the_first_bad_line_is_named(large, end):
    lines = list(large[0])
    lines[120_000] = lines[123_000] = lines[126_000] = "1 1 one"
    done = run("-j", 4, "-", input=large_text(lines, len(lines), end), text=False, status=3)
    assert b":120003: 'one'" in done.stderr
    done = run("-j", 4, "-", input=large_text(lines, 110_000, end), text=False, status=3)
    assert b":110003: the size line promises 110000" in done.stderr


def test_a_stream_longer_than_its_first_allowance():
    count = 1_200_000
    text = f"{BANNER}2 2 {count}\n" + "1 1 1\n2 2 2\n" * (count // 2) + "%\n" * 1_000_000
    packed = gzip.compress(text.encode(), 1)
    done = run("info", "-f", "json", "-j", 3, "-", input=packed, text=False)
    assert json.loads(done.stdout)["entry_sum"] == [1.5 * count, 0]
