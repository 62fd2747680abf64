"""scripts/plot-history and scripts/compare."""
import csv
import os
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ET

import pytest

from harness import ITSOLVE, ROOT, laplacian, report, run, write

needs_gnuplot = pytest.mark.skipif(not shutil.which("gnuplot"), reason="gnuplot is absent")
AWKWARD = 'a,"<b>&.mtx'


def script(name, *arguments, cwd, status=0, itsolve=ITSOLVE, **options):
    env = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    done = subprocess.run(
        [sys.executable, ROOT / "scripts" / name, *map(str, arguments)],
        capture_output=True, text=True, cwd=cwd, env={**env, "ITSOLVE": str(itsolve)}, **options,
    )
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


def history(tmp_path, name):
    write(tmp_path / "grid.mtx", laplacian(8, 8)).rename(tmp_path / name)
    return run("-a", "cg", "-p", "none,ic", "-f", "csv", name, cwd=tmp_path).stdout


@needs_gnuplot
@pytest.mark.parametrize("suffix, magic", [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_plot_history_writes_files(tmp_path, suffix, magic):
    script("plot-history", "-o", f"a.{suffix}", input=history(tmp_path, AWKWARD), cwd=tmp_path)
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(magic)


@needs_gnuplot
@pytest.mark.parametrize("name", [AWKWARD, "'`touch ran`@x_1^2 é.mtx"])
def test_plot_history_shows_names_as_they_are(tmp_path, name):
    script("plot-history", "-o", "a.svg", input=history(tmp_path, name), cwd=tmp_path)
    texts = {text.strip() for text in ET.parse(tmp_path / "a.svg").getroot().itertext()}
    assert {name, "cg+none", "cg+ic"} <= texts
    assert not (tmp_path / "ran").exists()


@needs_gnuplot
def test_plot_history_without_a_display_draws_in_characters(tmp_path):
    done = script("plot-history", input=2 * history(tmp_path, "a.mtx"), cwd=tmp_path)
    assert "cg+ic" in done.stdout and "1e-08" in done.stdout and "-o FILE" in done.stderr


@needs_gnuplot
@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "no positive"),
        ("converged in 3 iterations\n", "-f csv"),
        ("matrix,method,iteration,relative_residual\na,b,0,1\na,b,1,x\n", "line 3"),
    ],
)
def test_plot_history_explains_bad_input(tmp_path, text, cause):
    assert cause in script("plot-history", "-o", "a.png", input=text, cwd=tmp_path, status=1).stderr
    assert not (tmp_path / "a.png").exists()


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "matrices"
    folder.mkdir()
    write(folder / AWKWARD, laplacian(8, 8))
    write(folder / "line.mtx", laplacian(30))
    write(folder / "line_b.mtx", [1.0] + [0.0] * 29)
    (folder / "=torn.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1")
    (folder / "README").write_text("no matrix")
    return folder


def results(folder):
    with open(folder.parent / "comparison.csv", newline="") as stream:
        return {(row["matrix"], row["method"]): row for row in csv.DictReader(stream)}


def test_compare_records_every_run_and_reports_it(folder):
    script("compare", folder, "cg+none,cg+ic:0..1", "none+gs -r rcm", "-m", 50, cwd=folder.parent)
    rows = results(folder)
    methods = ["cg+none", "cg+ic:0", "cg+ic:1", "none+gs -r rcm"]
    assert list(rows) == [(a, m) for a in ("'=torn.mtx", AWKWARD, "line.mtx") for m in methods]
    direct = report("-a", "cg", "-p", "none", folder / "line.mtx", folder / "line_b.mtx")
    assert int(rows["line.mtx", "cg+none"]["iterations"]) == direct["iterations"] == 30
    assert rows[AWKWARD, "none+gs -r rcm"]["order"] == "rcm"
    assert rows[AWKWARD, "none+gs -r rcm"]["status"] == "max_iterations"
    assert rows["'=torn.mtx", "cg+none"]["status"] == "bad_input"

    page = ET.parse(folder.parent / "comparison.html").getroot()
    ranking, runs, failures = (
        [["".join(cell.itertext()) for cell in row] for row in table.find("tbody")]
        for table in page.iter("table")
    )
    assert {row[0]: row[1] for row in ranking} == dict(zip(methods, "2220"))
    assert runs[1][:2] == [AWKWARD, "64"] and len(failures) == 6
    assert not any({"src", "href"} & set(element.attrib) for element in page.iter())


def test_compare_carries_on_where_it_was_cut_off(folder):
    script("compare", folder, "cg+ic", cwd=folder.parent)
    first, journal = results(folder), folder.parent / "comparison.csv"
    journal.write_bytes(journal.read_bytes()[:-40])
    done = script("compare", folder, "cg+ic", "cg+none", cwd=folder.parent)
    assert len(done.stderr.splitlines()) == 4 and len(results(folder)) == 6
    assert results(folder)[AWKWARD, "cg+ic"] == first[AWKWARD, "cg+ic"]
    before = journal.read_bytes()
    refused = script("compare", folder, "cg+ic", "-t", 1e-3, cwd=folder.parent, status=1)
    assert "other settings" in refused.stderr and journal.read_bytes() == before


def test_compare_checks_the_methods_first(folder):
    assert "'ilu'" in script("compare", folder, "cg+iluu", cwd=folder.parent, status=1).stderr
    assert not (folder.parent / "comparison.csv").exists()


def test_compare_outlives_hangs_and_crashes_and_limits_memory(folder):
    stand_in = folder.parent / "itsolve"
    stand_in.write_text(f"""#!/bin/sh
case "$*" in
*--each*line*) exec sleep 100 ;;
*--each*torn*) kill -SEGV $$ ;;
*--each*) ulimit -d >&2; exit 4 ;;
esac
exec '{ITSOLVE}' "$@"
""")
    stand_in.chmod(0o755)
    limits = "--max-time", 0.5, "--max-memory", 102.4
    script("compare", folder, "cg+ic", *limits, cwd=folder.parent, itsolve=stand_in)
    crashed, starved, hung = results(folder).values()
    assert (crashed["status"], hung["status"]) == ("crashed", "time_limit")
    assert (starved["status"], starved["message"]) == ("out_of_memory", "100000")


def test_compare_finds_the_itsolve_beside_it(folder):
    installed = folder.parent / "bin"
    installed.mkdir()
    shutil.copy(ROOT / "scripts" / "compare", installed)
    (installed / "itsolve").symlink_to(ITSOLVE)
    script(installed / "compare", folder, "auto", cwd=folder.parent, itsolve="")
    assert results(folder)["line.mtx", "auto"]["status"] == "converged"
