"""Pictures, read back by an XML parser and held against the numbers that they show."""
import os
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, reports, run, write

SVG = "{http://www.w3.org/2000/svg}"


class Picture:
    """Turns pixels back into values through the ticks, as a reader would."""

    def __init__(self, path):
        self.root = ET.parse(path).getroot()
        self.texts = ["".join(text.itertext()) for text in self.root.iter(SVG + "text")]
        for path in self.root.iter(SVG + "path"):
            assert not re.search("nan|inf", path.get("d"))

    def ticks(self, axis):
        anchor, offset = ("middle", 0) if axis == "x" else ("end", 4)
        for text in self.root.iter(SVG + "text"):
            words = [word.replace("\u2212", "-") for word in text.itertext()]
            if text.get("text-anchor") == anchor and re.fullmatch(r"[-+.e\d]+", words[-1]):
                value = float(words[0]) ** float(words[1]) if len(words) > 1 else float(words[0])
                yield float(text.get(axis)) - offset, value

    def values(self, axis, pixels, log):
        at, value = np.array(list(self.ticks(axis))).T
        line = np.polyfit(at, np.log10(value) if log else value, 1)
        return 10 ** np.polyval(line, pixels) if log else np.polyval(line, pixels)

    def paths(self, kind):
        return [path.get("d") for path in self.root.iter(SVG + "path") if path.get("class") == kind]

    def points(self, kind, axis, log=False):
        found = (re.findall(r"[ML]([\d.]+) ([\d.]+)", d) for d in self.paths(kind))
        return [
            self.values(axis, np.array(pairs, float).reshape(-1, 2)[:, "xy".index(axis)], log)
            for pairs in found
        ]


@pytest.fixture
def grid(tmp_path):
    return write(tmp_path / "grid.mtx", laplacian(12, 12))


@pytest.fixture
def svg(tmp_path):
    return tmp_path / "plot.svg"


def test_histories_show_the_residuals(grid, svg):
    runs = reports("-a", "cg", "-p", "none,ic", grid, "--plot", svg, "--plot-y", "residual")
    picture = Picture(svg)
    xs, ys = picture.points("curve", "x"), picture.points("curve", "y", log=True)
    for each, x, y in zip(runs, xs, ys, strict=True):
        np.testing.assert_allclose(x, range(each["iterations"] + 1), atol=0.02)
        np.testing.assert_allclose(y, each["history"], rtol=0.02)
        assert each["method"] in picture.texts


def test_errors_against_work(grid, svg):
    options = "--plot", svg, "--plot-x", "multiplications", "--plot-y", "error"
    runs = reports("--method", "cg+ic,none+sor:1.6", grid, *options)
    picture = Picture(svg)
    xs, ys = picture.points("curve", "x"), picture.points("curve", "y", log=True)
    for each, x, y in zip(runs, xs, ys, strict=True):
        assert x[-1] == pytest.approx(each["iterations"] * each["multiplications"], rel=0.01)
        assert (y[0], y[-1]) == pytest.approx((1, each["error"]), rel=0.02)


def test_a_long_history_makes_a_small_file_and_keeps_its_extremes(tmp_path, svg):
    path = write(tmp_path / "line.mtx", laplacian(400))
    options = "-a", "none", "-p", "jacobi", "-m", 200000, "--plot-y", "residual"
    (only,) = reports(*options, path, "--plot", svg, status=1)
    assert len(only["history"]) > 200000 and svg.stat().st_size < 40000
    picture = Picture(svg)
    (y,) = picture.points("curve", "y", log=True)
    assert (y.min(), y.max()) == pytest.approx((min(only["history"]), 1), rel=0.02)
    assert len(picture.paths("failures")) == 1


def test_a_slow_failure_does_not_crowd_out_the_rest(grid, svg):
    methods = "--method", "cg+ic,none+jacobi", "-m", 500, "--plot-y", "residual"
    good, _ = reports(*methods, grid, "--plot", svg, status=1)
    picture = Picture(svg)
    assert max(value for _, value in picture.ticks("x")) <= 3 * good["iterations"]
    assert "none+jacobi (max_iterations)" in picture.texts


def test_costs_far_apart_get_a_log_scale(grid, svg):
    runs = reports("--method", "cg+ic,cg+ic:1,none+jacobi", grid, "--plot", svg)
    ends = [x[-1] for x in Picture(svg).points("curve", "x", log=True)]
    assert ends == pytest.approx([each["iterations"] for each in runs], rel=0.01)


@pytest.mark.parametrize("cost", ["iterations", "seconds", "multiplications"])
@pytest.mark.parametrize(
    "a, b",
    [([[2.0]], [1.0]), ([[2.0]], [0.0]), ([[0, 1.0], [1, 0]], [1.0, 2]), ([[1e-300]], [1e-300])],
)
def test_zero_residuals_single_points_and_failed_set_ups(tmp_path, svg, a, b, cost):
    files = write(tmp_path / "a.mtx", sp.csr_matrix(a)), write(tmp_path / "b.mtx", b)
    for methods in ("gmres+jacobi", "gmres+sor:1..1.2/0.1,gmres+none"):
        call = "--method", methods, *files, "--plot-x", cost, "--plot"
        run(*call, svg, status=(0, 1))
        picture = Picture(svg)
        assert len(list(picture.ticks("x"))) >= 2 and len(list(picture.ticks("y"))) >= 2
        assert cost in run(*call, "term", status=(0, 1)).stdout


def test_the_sweep_of_axelsson_and_lindskog_shows_its_dip(tmp_path, svg):
    run("generate", "al-model:31", "-o", tmp_path / "al")
    files = tmp_path / "al.mtx", tmp_path / "al_b.mtx"
    runs = reports("-a", "cg", "-t", 1e-7, "-p", "ric:omega=0..1/0.05", *files, "--plot", svg)
    picture = Picture(svg)
    (x,), (y,) = picture.points("curve", "x"), picture.points("curve", "y")
    np.testing.assert_allclose(x, np.linspace(0, 1, 21), atol=1e-3)
    np.testing.assert_allclose(y, [each["iterations"] for each in runs], atol=0.02)
    assert (round(y[0]), round(y[-1])) == (28, 21) and y.min() < 20.5 and x[y.argmin()] > 0.8
    assert "omega" in picture.texts


def test_a_sweep_has_a_curve_for_each_other_choice_and_marks_failures(grid, svg):
    runs = reports("-a", "none", "-p", "sor:1..1.8/0.2", "-r", "natural,red-black", "-m", 150,
                   grid, "--plot", svg, status=1)
    picture = Picture(svg)
    assert len(picture.paths("curve")) == 2
    failed = sum(each["status"] != "converged" for each in runs)
    assert sum(map(len, picture.points("failures", "x"))) == failed > 0
    assert sum(map(len, picture.points("curve", "x"))) == len(runs) - failed


def test_a_profile_is_that_of_dolan_and_more(tmp_path, svg):
    paths = [write(tmp_path / f"a{m}.mtx", laplacian(m, 9)) for m in (2, 5, 9, 30)]
    runs = reports("--method", "cg+ic,cg+none,none+gs", "-m", 150, "--each", *paths, "--plot", svg,
                   status=1)
    cost = np.array([r["iterations"] if r["status"] == "converged" else np.inf for r in runs])
    ratio = cost.reshape(4, 3) / cost.reshape(4, 3).min(axis=1, keepdims=True)
    picture = Picture(svg)
    xs, ys = picture.points("curve", "x", log=True), picture.points("curve", "y")
    for column, x, y in zip(ratio.T, xs, ys, strict=True):
        for factor in np.geomspace(1.01, 0.99 * x[-1], 7):
            share = 100 * np.mean(column <= factor)
            assert np.interp(factor, x, y) == pytest.approx(share, abs=0.2)


def skip_without_lapack(path):
    if "needs the package" in run("spectrum", "-p", "none", path, status=None).stderr:
        pytest.skip("built without LAPACKE")


def test_real_eigenvalues_lie_on_a_line(tmp_path, svg):
    path = write(tmp_path / "a.mtx", laplacian(5))
    skip_without_lapack(path)
    run("spectrum", "-p", "none,jacobi", path, "--plot", svg)
    exact = np.linalg.eigvalsh(laplacian(5).toarray())
    plain, halved = Picture(svg).points("bars", "x")
    np.testing.assert_allclose([np.sort(plain), np.sort(halved)], [exact, exact / 2], atol=0.005)


def test_complex_eigenvalues_lie_in_the_plane(tmp_path, svg):
    exact = np.array([1 + 2j, 2 - 1j, -3 + 0.5j])
    path = write(tmp_path / "a.mtx", sp.diags(exact))
    skip_without_lapack(path)
    run("spectrum", "-p", "none", path, "--plot", svg)
    picture = Picture(svg)
    (x,), (y,) = picture.points("dots", "x"), picture.points("dots", "y")
    np.testing.assert_allclose(np.sort(x + 1j * y), np.sort(exact), atol=0.005)


def drawn_cells(picture):
    cells = set()
    for d in picture.paths("cells"):
        i = j = 0
        for right, down, length in np.array(re.findall(r"m(-?\d+) (\d+)h(\d+)", d), int):
            i, j = i + down, j + right + length
            cells |= {(i, column) for column in range(j - length, j)}
    return cells


@pytest.mark.parametrize("shape", [(1, 1), (30, 50), (2400, 2400)])
def test_a_pattern_has_a_cell_for_each_entry(tmp_path, svg, shape):
    rng = np.random.default_rng(1)
    i, j = (rng.integers(0, size, 400) for size in shape)
    run("info", write(tmp_path / "a.mtx", sp.csr_matrix((i + 1.0, (i, j)), shape)), "--plot", svg)
    step = max(1, shape[0] // 240)
    assert drawn_cells(Picture(svg)) == set(zip(i // step, j // step))


def test_a_pattern_follows_the_ordering(tmp_path, svg):
    a = laplacian(5, 5)
    run("info", "-r", "red-black", write(tmp_path / "a.mtx", a), "--plot", svg)
    order = np.r_[0:25:2, 1:25:2]
    assert drawn_cells(Picture(svg)) == set(zip(*a[order][:, order].nonzero()))


@pytest.mark.parametrize(
    "name, title",
    [
        (b'a,"<b>&.mtx', 'a,"<b>&.mtx'),
        (b"\x1b[31m\n\x01\xff\xc3.mtx", "?[31m????.mtx"),
        ("é%s]]>\ufffe.mtx".encode(), "é%s]]>???.mtx"),
        ("ß".encode() * 120, "ß" * 39 + "..." + "ß" * 38),
    ],
)
def test_a_name_stays_text(grid, svg, name, title):
    path = grid.rename(grid.with_name(os.fsdecode(name)))
    for command in (["-a", "cg", "-p", "ic"], ["info"]):
        run(*command, path, "--plot", svg)
        assert title in Picture(svg).texts
        drawn = run(*command, path, "--plot", "term").stdout
        assert title in drawn.splitlines() and "\x1b" not in drawn


@pytest.mark.parametrize("locale, braille", [("C", False), ("C.UTF-8", True)])
def test_the_terminal_picture_fits_and_needs_no_colour(grid, locale, braille):
    done = run("-a", "cg", "-p", "none,ic", grid, "--plot", "term", env={"LC_ALL": locale})
    drawing = done.stdout[done.stdout.rindex("\ngrid.mtx\n"):]
    assert max(map(len, drawing.splitlines())) <= 80
    assert drawing.isascii() != braille
    assert re.search(r"a  cg\+none\n +b  cg\+ic\n", drawing)


def test_a_wrong_target_is_refused_before_the_work(grid, tmp_path):
    assert ".svg" in run(grid, "--plot", tmp_path / "a.png", status=2).stderr
    assert run(grid, "--plot", tmp_path / "absent" / "a.svg", status=4).stdout == ""
    assert list(tmp_path.iterdir()) == [grid]
