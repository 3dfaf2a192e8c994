"""A small project on disk, with real git around it."""

import contextlib
import io
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from dfvs_break.cli.entry import exit_code_of

GIT_ENVIRONMENT = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    "GIT_AUTHOR_NAME": "test",
    "GIT_AUTHOR_EMAIL": "test@example.org",
    "GIT_COMMITTER_NAME": "test",
    "GIT_COMMITTER_EMAIL": "test@example.org",
}

# One harmless cycle, cart <-> till, and a chain beside it.
SHOP = {
    "__init__": "",
    "cart": "import shop.till\n\nitems = []\n",
    "till": "import shop.cart\n\ntotal = 0\n",
    "orders": "import shop.stock\n",
    "stock": "import shop.units\n",
    "units": "gram = 1\n",
}


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def blamed(self):
        return [f"{cut['path']}:{cut['line']}" for cut in self.json["new"]["cuts"]]


@dataclass(frozen=True)
class Project:
    root: Path

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def modules(self, **sources):
        for name, text in sources.items():
            self.write(f"src/shop/{name}.py", text)
        return self

    def configure(self, text):
        self.write("pyproject.toml", f"[tool.dfvs-break]\n{text}\n")

    def git(self, *arguments):
        command = ["git", "-c", "init.defaultBranch=main", *map(str, arguments)]
        environment = os.environ | GIT_ENVIRONMENT
        return subprocess.run(
            command, cwd=self.root, env=environment, check=True, capture_output=True, text=True
        ).stdout

    def commit(self):
        if not (self.root / ".git").exists():
            self.git("init")
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message", "change")

    def run(self, *arguments, cwd="."):
        """The command, run in this process to save its start-up."""
        out, err = io.StringIO(), io.StringIO()
        with contextlib.chdir(self.root / cwd), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            code = exit_code_of([str(argument) for argument in arguments])
        return Outcome(code, out.getvalue(), err.getvalue())

    def imports(self, *arguments, cwd="."):
        return self.run("imports", "--format", "json", *arguments, cwd=cwd)


@pytest.fixture
def shop(tmp_path):
    return Project(tmp_path / "project").modules(**SHOP)


def uv_lock(**requires):
    tables = [
        f'[[package]]\nname = "{name}"\nversion = "1"\nsource = {{ registry = "https://example.org/simple" }}\n'
        "dependencies = [\n" + "".join(f'    {{ name = "{other}" }},\n' for other in others) + "]\n"
        for name, others in requires.items()
    ]
    return "\n".join(['version = 1\nrequires-python = ">=3.11"\n', *tables])


def assert_refused(outcome, *words):
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("error: ") and outcome.err.count("\n") == 1, outcome.err
    for word in words:
        assert word in outcome.err
