"""Output files appear whole or not at all."""
import os
import resource
import signal
import stat

import pytest
from harness import TESTDATA, read, run

SOLVE = ["-q", "-a", "cg", "-p", "ic", TESTDATA / "poisson.mtx"]


def is_solution(path):
    return read(path) == pytest.approx([1] * 961, abs=1e-5)


def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(tmp_path):
    path = tmp_path / "x.mtx"
    run(*SOLVE, "-o", path, umask=0o027)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    path.chmod(0o604)
    run(*SOLVE, "-o", path, umask=0o027)
    assert stat.S_IMODE(path.stat().st_mode) == 0o604
    assert os.listdir(tmp_path) == ["x.mtx"]


def test_links_are_followed_even_to_a_new_file(tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "link").symlink_to("store/x.mtx")
    for _ in range(2):
        run(*SOLVE, "-o", tmp_path / "link")
        assert (tmp_path / "link").is_symlink() and is_solution(tmp_path / "store" / "x.mtx")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    (tmp_path / "x.mtx").write_text("old")
    done = run(*SOLVE, "-o", tmp_path / "x.mtx", preexec_fn=limit_file_size, status=4)
    assert "x.mtx: cannot write: File too large" in done.stderr
    assert os.listdir(tmp_path) == ["x.mtx"] and (tmp_path / "x.mtx").read_text() == "old"


def test_a_full_device():
    assert "No space left" in run(*SOLVE, "-o", "/dev/full", status=4).stderr
    assert stat.S_ISCHR(os.stat("/dev/full").st_mode)


@pytest.mark.parametrize("name", ["absent/x.mtx", ".", "loop", "x" * 300])
def test_an_impossible_path_is_found_before_the_solve(name, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert run(*SOLVE, "-o", tmp_path / name, status=4).stdout == ""


def test_a_pipe_is_written_directly(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        run(*SOLVE, "-o", tmp_path / "pipe")
        (tmp_path / "x.mtx").write_text(pipe.read())
    assert is_solution(tmp_path / "x.mtx") and (tmp_path / "pipe").is_fifo()


def test_an_open_descriptor_is_written_directly(tmp_path):
    with open(tmp_path / "x.mtx", "w+") as file:
        run(*SOLVE, "-o", f"/dev/fd/{file.fileno()}", pass_fds=[file.fileno()])
        assert file.read().startswith("%%MatrixMarket")
