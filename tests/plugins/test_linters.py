"""flake8 and pylint, each through its real command."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass

import pytest

# How Windows, macOS and Python 3.14 start workers: nothing is inherited but the environment.
SPAWNING = (
    "import multiprocessing as m, runpy; m.set_start_method('spawn'); runpy.run_module({!r}, run_name='__main__')"
)


@dataclass(frozen=True)
class Linter:
    name: str
    options: tuple[str, ...]
    codes: dict[str, str]
    suppression: str

    def run(self, *arguments, cwd, python=sys.executable, spawn=False):
        start = ["-c", SPAWNING.format(self.name)] if spawn else ["-m", self.name]
        environment = os.environ | {"PYLINTHOME": str(cwd / ".pylint")}
        command = [python, *start, *self.options, *arguments]
        done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
        rules = {code: rule for rule, code in self.codes.items()}
        found = re.findall(r"(\w+\.py:\d+):\d+: ([\w-]+)", done.stdout)
        assert (done.returncode != 0) == bool(found), done.stdout + done.stderr
        return sorted(f"{place} {rules[code]}" for place, code in found), done


FLAKE8 = Linter(
    "flake8",
    ("--enable-extensions=DFV", "--select=DFV"),
    {"error": "DFV000", "cycle": "DFV001", "crash": "DFV002"},
    "# noqa: DFV001",
)
PYLINT = Linter(
    "pylint",
    (
        "--load-plugins=pylint_dfvs_break",
        "--disable=all",
        "--enable=dfvs-break",
        "--msg-template={path}:{line}:{column}: {symbol} {msg}",
    ),
    {"error": "dfvs-could-not-analyse", "cycle": "dfvs-import-cycle", "crash": "dfvs-import-crash"},
    "# pylint: disable=dfvs-import-cycle",
)
pytestmark = pytest.mark.parametrize("linter", [FLAKE8, PYLINT], ids=["flake8", "pylint"])


@pytest.fixture
def crashing(shop):
    """Its findings are a cycle at cart.py:2 and a crash at cart.py:3."""
    shop.configure('keep = ["shop.till"]\ncut = "edges"\nignore = ["once -> only"]')
    return shop.modules(cart="\nimport shop.till\nprint(shop.till.total)\n")


@pytest.mark.parametrize(
    ("python", "jobs", "spawn"),
    [("checkout", 1, False), *(pytest.param("wheel", 2, spawn, marks=pytest.mark.slow) for spawn in (False, True))],
    indirect=["python"],
)
def test_each_finding_is_told_at_its_line_from_one_analysis(linter, python, crashing, jobs, spawn):
    found, done = linter.run(f"--jobs={jobs}", "src/shop", cwd=crashing.root, python=python, spawn=spawn)
    assert found == ["cart.py:2 cycle", "cart.py:3 crash"]
    assert done.stderr == "dfvs-break: warning: the ignore pattern 'once -> only' matches nothing\n"


def test_the_hosts_comment_suppresses_one_finding_of_a_project_elsewhere(linter, crashing):
    crashing.modules(cart=f"\nimport shop.till  {linter.suppression}\nprint(shop.till.total)\n")
    assert linter.run("project/src/shop/cart.py", cwd=crashing.root.parent)[0] == ["cart.py:3 crash"]


def test_the_configured_baseline_leaves_only_what_is_new(linter, shop):
    shop.configure('baseline = "base.json"')
    shop.imports("--update-baseline")
    shop.commit()
    shop.modules(units="\nimport shop.orders\n")
    assert linter.run("shop", cwd=shop.root / "src")[0] == ["units.py:2 cycle"]


@pytest.mark.slow
def test_a_project_that_cannot_be_analysed_fails_once(linter, shop):
    shop.configure('baseline = "missing.json"')
    (found,), done = linter.run("--jobs=2", "src/shop", cwd=shop.root)
    assert found.endswith(":1 error")
    assert "missing.json" in done.stdout
