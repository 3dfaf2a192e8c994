"""The project as it is installed outside the checkout, from a wheel that was built from the sdist."""

import json
import os
import shutil
import subprocess
import zipfile

import networkx as nx
import pytest

from tests.support import ROOT, run_cli
from tests.wheels import build_wheel, python_with, wheel  # noqa: F401

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=["compiled", "uncompiled"])
def kernels(request):
    return request.param


@pytest.fixture(scope="module")
def built(kernels, request, tmp_path_factory):
    if kernels == "compiled":
        return request.getfixturevalue("wheel")
    no_compiler = os.environ | {"CC": "false", "DFVS_BREAK_REQUIRE_COMPILED": ""}
    return build_wheel(tmp_path_factory.mktemp("source"), no_compiler)


def test_the_installed_command(kernels, built, tmp_path):
    """One test, so that xdist's workers do not each build and install."""
    sources = [*(ROOT / "dfvs_break").rglob("*.*"), *(ROOT / "plugins").rglob("*.py")]
    needed = {
        path.relative_to(ROOT).as_posix().removeprefix("plugins/")
        for path in sources
        if path.suffix not in (".pyc", ".so", ".pyd")
    }
    with zipfile.ZipFile(built) as archive:
        assert needed - set(archive.namelist()) == set()

    program = python_with(built, tmp_path / "venv").with_name("dfvs-break")

    def run(*words):
        done = subprocess.run([program, *words], cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert f"kernels: {kernels}" in run("--version")

    shutil.copytree(ROOT / "examples/shop/src", tmp_path / "src")
    imports = ("imports", "./src", "--fail-on", "never", "--no-cache")
    assert run(*imports) == run_cli(*imports, cwd=tmp_path).stdout

    # The reductions leave most of this graph, so every method has to search.
    graph = nx.gnm_random_graph(40, 240, seed=0, directed=True)
    nx.write_edgelist(graph, tmp_path / "graph.txt", data=False)
    for method in ("auto", "anneal", "lns", "milp", "greedy"):
        report = json.loads(run("solve", "graph.txt", "--method", method, "--time-limit", "2", "--format", "json"))
        assert nx.is_directed_acyclic_graph(graph.subgraph(set(graph) - set(map(int, report["remove"]))))
