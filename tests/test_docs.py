"""The README and the manual: their commands and code run, the output that they show is real, and their links lead."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from urllib.parse import unquote

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(?P<language>\w*)\n(?P<body>.*?)^\1```$", re.MULTILINE | re.DOTALL)
TIMING = re.compile(r'\d[\d.,]* ?(?:ms|s|seconds)\b|(?<=seconds": )[\d.e-]+')
ELLIPSES = ("...", "…")


def blocks(page, language):
    found = BLOCK.finditer(page.read_text(encoding="utf-8"))
    return [textwrap.dedent(block["body"]) for block in found if block["language"] == language]


def each_page_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


def commands(block):
    """Each command with the lines that are shown as its output."""
    for part in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = part.rstrip().splitlines()
        yield command, shown


def shows(output, shown):
    """Whether the lines stand together in the output, where an ellipsis stands for any lines."""

    def plain(line):
        return TIMING.sub("a time", line.rstrip()) + "\n"

    pattern = "".join(r"(?:.*\n)*?" if line.strip() in ELLIPSES else re.escape(plain(line)) for line in shown)
    return bool(re.search(f"^{pattern}", "".join(map(plain, output.splitlines())), re.MULTILINE))


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def run(tmp_path):
    """Runs a program beside a copy of the examples, and returns what a terminal would show of both streams."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns(".*"))
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    environment = os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"}
    streams = {"input": "", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return lambda *words: subprocess.run(words, cwd=tmp_path, env=environment, timeout=300, **streams)


@each_page_with("console")
def test_commands_run_and_print_what_is_shown(page, run):
    for block in blocks(page, "console"):
        assert block.startswith("$ ")
        for command, shown in commands(block):
            done = run("bash", "-o", "pipefail", "-c", command)
            told = f"$ {command}\n{done.stdout}"
            assert done.returncode in (0, 1) and "Traceback (most recent call last)" not in done.stdout, told
            assert shows(done.stdout, shown), told


@each_page_with("python")
def test_code_runs(page, run):
    """A block may build on those above it."""
    done = run(sys.executable, "-c", "\n".join(blocks(page, "python")))
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    without_code = re.sub(r"`[^`\n]*`", "", prose(page))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", without_code):
        target = page.parent / unquote(path) if path else page
        assert target.exists(), path
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (["a", "...", "took 9.5 s"], True),
        (["b", "…"], True),
        (["a", "took 0.1 s"], False),
        (["b", "...", "a"], False),
        (["took"], False),
    ],
)
def test_shown_output_is_compared_line_by_line(shown, expected):
    assert shows("a\nb\ntook 0.1 s\n", shown) == expected
