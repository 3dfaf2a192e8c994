"""Both install dfvs-break themselves. They are pointed at the session's wheel, so that it is not compiled again."""

import os
import re
import subprocess
import sys

import pytest
import yaml

from tests.gate.projects import GIT_ENVIRONMENT, Project
from tests.support import ROOT

# Compiling the dependencies to bytecode would be most of the time.
ENVIRONMENT = os.environ | GIT_ENVIRONMENT | {"PIP_COMPILE": "false"}
pytestmark = pytest.mark.slow


def test_the_hook_under_try_repo(shop, wheel, tmp_path):
    hooks = Project(tmp_path / "hooks")
    hooks.write(".pre-commit-hooks.yaml", (ROOT / ".pre-commit-hooks.yaml").read_text())
    hooks.write(
        "pyproject.toml", f'[project]\nname="hook"\nversion="1"\ndependencies=["dfvs-break @ {wheel.as_uri()}"]'
    )
    hooks.commit()
    shop.configure('baseline = "base.json"')
    shop.imports("--update-baseline")
    shop.commit()
    shop.modules(units="import shop.orders\n")
    shop.git("add", "--all")
    command = [sys.executable, "-m", "pre_commit", "try-repo", hooks.root, "dfvs-break"]
    environment = ENVIRONMENT | {"PRE_COMMIT_HOME": str(tmp_path / "home")}
    done = subprocess.run(command, cwd=shop.root, env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert shop.run("imports").out.strip() in done.stdout
    assert "src/shop/units.py:1" in done.stdout


def run_step(name, project, temporary, **given):
    """Do with one `run` step what GitHub's runner does."""
    action = yaml.safe_load((ROOT / "action.yml").read_text())
    inputs = {key: given.get(key.replace("-", "_"), facts["default"]) for key, facts in action["inputs"].items()}
    context = {f"inputs.{key}": value for key, value in inputs.items()}
    context["steps.python.outputs.python-path"] = sys.executable
    (step,) = [step for step in action["runs"]["steps"] if step.get("name") == name]
    assert "${{" not in step["run"]
    environment = {
        **ENVIRONMENT,
        **{key: re.sub(r"\$\{\{ (\S+) }}", lambda m: context[m[1]], value) for key, value in step["env"].items()},
        "RUNNER_TEMP": str(temporary),
        "GITHUB_ACTION_PATH": str(ROOT),
        "GITHUB_STEP_SUMMARY": str(temporary / "summary.md"),
    }
    command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
    return subprocess.run(command, cwd=project.root, env=environment, capture_output=True, text=True)


def test_the_actions_steps(shop, wheel, tmp_path):
    installed = run_step("Install dfvs-break", shop, tmp_path, package=str(wheel))
    assert installed.returncode == 0, installed.stderr

    def run(**inputs):
        return run_step("Run dfvs-break", shop, tmp_path, **inputs)

    shop.imports("--baseline", "old cycles.json", "--update-baseline")
    shop.commit()
    assert [run(**inputs).returncode for inputs in ({}, {"fail_on": "crash"}, {"baseline": "old cycles.json"})] == [
        1,
        0,
        0,
    ]

    shop.modules(units="import shop.orders\n")
    done = run(since="HEAD", paths="src\n", args="--ignore 's* -> $(echo text)'")
    (annotation,) = [line for line in done.stdout.splitlines() if line.startswith("::")]
    assert done.returncode == 1
    assert annotation.startswith("::error file=src/shop/units.py,line=1,")
    assert "'s* -> $(echo text)' matches nothing" in done.stderr
    assert "src/shop/units.py:1" in (tmp_path / "summary.md").read_text()
    assert run(args="'unclosed").returncode != 0
