"""Help, `list`, completion, and the answers to wrong usage."""
import csv
import io
import os
import re
import subprocess

import pytest

from harness import ITSOLVE, ROOT, TESTDATA, reports, run

MATRIX = TESTDATA / "poisson.mtx"


@pytest.mark.parametrize(
    "options, answer",
    [
        ("--precondtioner ic", "'--preconditioner'"),
        ("--max 3", "--max-iterations --max-time"),
        ("-z", "unknown option '-z'"),
        ("--quiet=yes", "takes no value"),
        ("-t", "needs a value"),
        ("-tol 1e-6", "two dashes: --tol"),
        ("-output x.mtx", "two dashes: --output"),
        ("-a gmers", "'gmres'"),
        ("-p ilu:levle=1", "'level'"),
        ("-a sor:1.5", "-p sor:1.5"),
        ("-p cg", "-a cg"),
        ("-ksp_type bcgs", "-a bicgstab"),
        ("-pc_type icc", "-p ic"),
        ("-pc_factor_levels 2", "-l 2"),
        ("-ksp_gmres_restart=50", "-a gmres:50"),
        ("-ksp_cg_single_reduction", "--petsc-options"),
        ("-maxiter 100", "-m 100"),
        ("-i gs", "-a none -p gs"),
        ("-a bcgs", "-a bicgstab"),
        ("-p icc", "-p ic"),
        ("-p ic,,ilu", "empty"),
        ("-p jacobi -l x", "--level"),
        ("--method cg", "cg+ic"),
        ("--method cg+ic -p ilu", "one or the other"),
        ("--inner cg", "steps"),
        ("--then auto", "named method"),
        ("-t nan", "--tol"),
        ("-t -1", "--tol"),
        ("-m 1.5", "whole number"),
        ("-j 0", "--threads"),
        ("-f xml", "text|csv|summary|json"),
        ("--side up", "right|left|split"),
        ("--grid 3x0", "NXxNY"),
        ("--grid 99999x99999", "NXxNY"),
        ("b.mtx c.mtx", "--each"),
        ("--each B.mtx -o x.mtx", "one MATRIX"),
        ("-o - --history -", "standard output"),
        ("--plot term -f json", "-f text"),
        (f"{TESTDATA}/poisson_b.mtx --stop error", "known solution"),
        (f"{TESTDATA}/poisson_b.mtx --norm energy", "known solution"),
    ],
)
def test_wrong_usage_is_answered(options, answer, tmp_path):
    done = run(MATRIX, *options.split(), status=2, cwd=tmp_path)
    assert answer in done.stderr and done.stdout == ""


@pytest.mark.parametrize(
    "arguments, answer",
    [("", "--help"), ("spectrm A.mtx", "'spectrum'"), ("help", "'--help'"),
     ("list -t 1", "list does not take --tol"), ("list gmers", "'gmres'")],
)
def test_a_wrong_command_is_answered(arguments, answer):
    assert answer in run(*arguments.split(), status=2).stderr


def test_a_file_may_be_named_like_a_command_or_an_option(tmp_path):
    for name in "lisp", "list", "-p":
        (tmp_path / name).symlink_to(MATRIX)
    for arguments in ["lisp"], ["./list"], ["--", "-p"]:
        assert "converged" in run(*arguments, cwd=tmp_path).stdout


def test_help_fits_a_screen_and_the_manual_has_every_option_and_field():
    text = run("--help").stdout
    assert len(text.splitlines()) <= 32 and max(map(len, text.splitlines())) <= 80
    manual = (ROOT / "man" / "itsolve.1").read_text()
    for option in reports("list", "options"):
        assert f"--{option['name']}" in text
        assert f"\\-{option['name']}" in manual
    described = " ".join(re.findall(r"^\.It Cm (.*)", manual, re.M)).split()
    assert set(reports(MATRIX)[0]) <= set(described)
    assert re.fullmatch(r"itsolve \d+\.\d+\.\d+\n", run("-V").stdout)


def test_the_forms_of_list_agree_and_its_defaults_parse():
    listed = reports("list")
    names = [method["name"] for method in listed]
    assert run("list", "-q").stdout.split() == names
    table = csv.DictReader(io.StringIO(run("list", "-f", "csv").stdout))
    assert [row["name"] for row in table] == names
    assert re.findall(r"^  (\S+)", run("list").stdout, re.M) == names
    flags = {"accelerator": "-a", "preconditioner": "-p", "order": "-r", "scale": "-s"}
    for method in (method for method in listed if method["kind"] in flags):
        settings = [f"{p['key']}={p['default']}" for p in method["parameters"] if p["default"]]
        run(flags[method["kind"]], ":".join([method["name"], *settings]), "missing.mtx", status=3)


@pytest.mark.parametrize(
    "line, expected",
    [
        ("spec", ["spectrum"]),
        ("--max-t", ["--max-time"]),
        ("-p ic,mil", ["ic,milu"]),
        ("-p ric:om", ["omega="]),
        ("--preconditioner=ilu:1:precision=s", ["single"]),
        ("--method cg+jac", ["cg+jacobi"]),
        ("-f j", ["json"]),
        ("generate al-m", ["al-model"]),
        ("-q poisson_", ["poisson_b.mtx"]),
    ],
)
def test_bash_completion(line, expected):
    script = '. "$0"; COMP_POINT=${#COMP_LINE}; _itsolve "$1" "$2"; echo "${COMPREPLY[@]}"'
    done = subprocess.run(
        ["bash", "-c", script, ROOT / "scripts/completion/itsolve.bash", ITSOLVE,
         re.split("[ :=]", line)[-1]],
        env={**os.environ, "COMP_LINE": f"itsolve {line}"}, cwd=TESTDATA, capture_output=True,
        text=True, check=True)
    assert done.stdout.split() == expected
