import os
import subprocess
import sys

import pytest


def run_pytest(shop, *arguments, python=sys.executable):
    shop.write("test_shop.py", "def test_sum():\n    assert 1 + 1 == 2\n")
    command = [python, "-m", "pytest", "-p", "no:hypothesispytest", *arguments]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    return subprocess.run(command, cwd=shop.root, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("python", "workers"),
    [("checkout", []), pytest.param("wheel", ["-n", "2"], marks=pytest.mark.slow)],
    indirect=["python"],
)
def test_one_item_fails_with_the_report(shop, python, workers):
    done = run_pytest(shop, "--dfvs-break", *workers, python=python)
    assert done.returncode == 1
    assert "1 failed, 1 passed" in done.stdout
    assert shop.run("imports").out in done.stdout


def test_the_item_passes_under_the_configured_baseline(shop):
    shop.configure('baseline = "base.json"')
    assert "could not analyse: base.json" in run_pytest(shop, "--dfvs-break").stdout
    shop.imports("--update-baseline")
    done = run_pytest(shop, "--dfvs-break")
    assert "collected 2 items" in done.stdout
    assert "2 passed" in done.stdout


def test_the_item_can_be_deselected(shop):
    assert "1 passed, 1 deselected" in run_pytest(shop, "--dfvs-break", "--deselect", "dfvs-break").stdout


@pytest.mark.parametrize(("host", "arguments"), [("pytest", ["--collect-only"]), ("flake8", ["--select=DFV", "src"])])
def test_a_plugin_that_is_switched_off_loads_nothing(shop, host, arguments):
    shop.write("test_shop.py", "def test_sum():\n    assert 1 + 1 == 2\n")
    script = (
        "import atexit, runpy, sys;"
        "atexit.register(lambda: print([name for name in sys.modules if 'dfvs_break' in name and name[0] != '_']));"
        f"runpy.run_module('{host}', run_name='__main__')"
    )
    shown = subprocess.check_output([sys.executable, "-c", script, *arguments], cwd=shop.root, text=True)
    assert shown.splitlines()[-1] == f"['{host}_dfvs_break']"
