"""Schwarz methods against their definitions as dense operators."""
import numpy as np
import pytest
import scipy.sparse as sp

from harness import laplacian, read, relative_residual, report, reports, run, write

PARTS = 5


@pytest.fixture(scope="module")
def needs_metis(tmp_path_factory):
    path = write(tmp_path_factory.mktemp("metis") / "a.mtx", laplacian(9, 9))
    if "needs the package" in run("-a", "cg", "-p", "schwarz", path, status=None).stderr:
        pytest.skip("built without METIS")


def random_system(field):
    """Nonsymmetric in values and pattern, with a dominant diagonal."""
    rng = np.random.default_rng(1)
    a = laplacian(4, 15).toarray().astype(field)
    a *= rng.uniform(0.5, 1, a.shape) * (rng.random(a.shape) < 0.9)
    if field is complex:
        a *= np.exp(1j * rng.uniform(-0.5, 0.5, a.shape))
    np.fill_diagonal(a, 5)
    return a, rng.normal(size=len(a)).astype(field)


def schwarz_operator(a, form, overlap, local):
    n = len(a)
    owner = np.arange(n) * PARTS // n
    near = (a != 0) | (a.T != 0)
    members, colours, corrections = [], [], []
    for s in range(PARTS):
        inside = owner == s
        for _ in range(overlap):
            inside = near @ inside
        taken = {c for c, other in zip(colours, members) if (near @ inside @ other)}
        colours.append(min(set(range(PARTS)) - taken))
        members.append(inside)
        r = np.eye(n)[inside]
        b = r.T @ np.linalg.inv(local(r @ a @ r.T)) @ r
        corrections.append(b * (owner == s)[:, None] if form == "restricted" else b)
    if form in ("additive", "restricted"):
        return sum(corrections)
    steps = [corrections[s] for s in np.argsort(colours, kind="stable")]
    return product(a, steps + steps[::-1] if form == "symmetric" else steps)


def product(a, steps):
    m = np.zeros_like(a)
    for b in steps:
        m = m + b @ (np.eye(len(a)) - a @ m)
    return m


def apply(tmp_path, a, b, spec):
    """M^-1 b, from one damped stationary step."""
    files = write(tmp_path / "a.mtx", sp.csr_matrix(a)), write(tmp_path / "b.mtx", b)
    run("-a", "none:damping=0.125", "-p", spec, "-m", 1, "-o", tmp_path / "x.mtx", *files, status=1)
    return 8 * read(tmp_path / "x.mtx")


@pytest.mark.parametrize("field", [float, complex])
@pytest.mark.parametrize("overlap", [0, 1, 2])
@pytest.mark.parametrize("form", ["additive", "restricted", "multiplicative", "symmetric"])
def test_one_level_is_its_definition(tmp_path, form, overlap, field):
    a, b = random_system(field)
    inside = {
        "ilu:local.level=60": lambda block: block,
        "sor:local.omega=1.25": lambda block: np.tril(block, -1) + np.diag(np.diag(block)) / 1.25,
    }
    for name, local in inside.items():
        spec = f"schwarz:{PARTS}:partition=rows:form={form}:overlap={overlap}:local={name}"
        expected = schwarz_operator(a, form, overlap, local) @ b
        np.testing.assert_allclose(apply(tmp_path, a, b, spec), expected, atol=1e-13)


@pytest.mark.parametrize("field", [float, complex])
@pytest.mark.parametrize("combine", ["additive", "balanced"])
def test_two_levels_are_their_definition(tmp_path, combine, field):
    a, b = random_system(field)
    z = np.eye(PARTS)[np.arange(len(a)) * PARTS // len(a)]
    q = z @ np.linalg.solve(z.T @ a @ z, z.T)
    m = schwarz_operator(a, "restricted", 1, lambda block: block)
    expected = (q + m if combine == "additive" else product(a, [q, m, q])) @ b
    spec = f"schwarz:{PARTS}:partition=rows:local.level=60:coarse=ilu:coarse.level=5"
    np.testing.assert_allclose(
        apply(tmp_path, a, b, f"{spec}:combine={combine}"), expected, atol=1e-13
    )


def test_the_coarse_space_stops_the_growth_with_the_number_of_parts(tmp_path, needs_metis):
    counts = {}
    for m in (32, 128):
        path = write(tmp_path / "a.mtx", laplacian(m, m))
        one = f"schwarz:{m * m // 64}:local=ic:local.level=64"
        runs = reports("-a", "cg", "-p", f"{one},{one}:coarse=ic:coarse.level=256", path)
        counts[m] = [each["iterations"] for each in runs]
    assert counts[128][0] > 2.5 * counts[32][0]
    assert counts[128][1] < 1.6 * counts[32][1]


def test_the_form_follows_the_accelerator_and_the_plan_repeats(tmp_path, needs_metis):
    path = write(tmp_path / "a.mtx", laplacian(20, 20))
    runs = reports("-a", "cg,gmres", "-p", "SCHWARZ:Local=ILU:local.LEVEL=1", path)
    for each, form in zip(runs, ("additive", "restricted")):
        assert each["preconditioner"] == f"schwarz:4:form={form}:local=ilu:local.level=1"
        again = report("-a", each["accelerator"], "-p", each["preconditioner"], path)
        assert again["history"] == each["history"]
    warned = run("-a", "cg", "-p", "schwarz:form=restricted", "-m", 3, path, status=1)
    assert "form=additive" in warned.stderr


def test_local_keys_are_swept_and_checked(tmp_path):
    path = write(tmp_path / "a.mtx", laplacian(20, 20))
    runs = reports("-a", "gmres", "-p", "schwarz:partition=rows:local.level=0..2", path)
    assert runs[0]["fill"] < runs[1]["fill"] < runs[2]["fill"]
    for spec, hint in [("local=iluu", "ilu"), ("local.levl=1", "level"), ("local.level=-1", "-1")]:
        assert hint in run("-p", f"schwarz:{spec}", path, status=2).stderr


def test_threads_change_no_bit(tmp_path, needs_metis):
    path = write(tmp_path / "a.mtx", laplacian(180, 180))
    forms = "schwarz:13:form=additive,schwarz:13,schwarz:13:form=symmetric:coarse=ilu"
    one, more = (
        reports("-a", "bicgstab", "-p", forms, "-m", 5, "-j", threads, path, status=1)
        for threads in (1, 3)
    )
    assert all(each["threads"] > 1 for each in more)
    assert [each["history"] for each in one] == [each["history"] for each in more]


@pytest.mark.slow
def test_every_preconditioner_works_inside_on_any_threads(tmp_path):
    path = write(tmp_path / "a.mtx", laplacian(180, 180))
    names = [each["name"] for each in reports("list", "preconditioners")]
    specs = [f"schwarz:20:partition=rows:local={name}" for name in names if name != "auto"]
    if "needs the package" in run("-p", "lu", "-a", "none", "-m", 0, path, status=None).stderr:
        specs = [spec for spec in specs if not spec.endswith("=lu")]
    specs = [spec + ":local.partition=rows" * spec.endswith("schwarz") for spec in specs]
    one, more = (
        reports("-a", "gmres", "-p", ",".join(specs), "-m", 2, "-j", threads, path, status=1)
        for threads in (1, 2)
    )
    assert {each["status"] for each in one} == {"max_iterations"}
    assert [each["history"] for each in one] == [each["history"] for each in more]


@pytest.mark.parametrize("parts", [1, 2, 7, 25, 200, 1000])
def test_any_number_of_parts_on_a_graph_in_pieces(tmp_path, parts, needs_metis):
    a = sp.block_diag([laplacian(10, 10), sp.eye(60), laplacian(40)], "csr")
    path, b = write(tmp_path / "a.mtx", a), a @ np.ones(200)
    report("-a", "cg", "-p", f"schwarz:{parts}:coarse=ic", "-o", tmp_path / "x.mtx", path)
    assert relative_residual(a, b, read(tmp_path / "x.mtx")) <= 1e-8
