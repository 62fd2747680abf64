"""Runs the C unit tests that Meson built beside the executable."""
import json
import os
import subprocess

import pytest

from harness import ITSOLVE

LISTING = ITSOLVE.parent / "meson-info" / "intro-tests.json"
UNITS = json.loads(LISTING.read_text()) if LISTING.exists() else []


@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: unit["name"])
def test_unit(unit):
    done = subprocess.run(
        unit["cmd"],
        cwd=unit["workdir"] or ITSOLVE.parent,
        env={**os.environ, **unit["env"]},
        capture_output=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout + done.stderr
