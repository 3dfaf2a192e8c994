import json
import os
import subprocess
import sys

import pytest

import dfvs_break
from tests.gate.projects import assert_refused
from tests.support import ROOT, run_cli


def test_the_version_names_the_kernels_and_the_back_ends():
    version, kernels, backends = run_cli("--version").stdout.splitlines()
    assert version == f"dfvs-break {dfvs_break.__version__}"
    assert "compiled" in kernels
    assert "highs" in backends


def test_exit_codes(shop):
    shop.write("graph.txt", "a b\nb a\n")
    assert [shop.imports("--fail-on", level).code for level in ("cycle", "crash", "never")] == [1, 0, 0]
    assert (shop.run("solve", "graph.txt").code, shop.run("solve", "graph.txt", "--fail-on", "cycle").code) == (0, 1)
    shop.modules(cart="from shop.till import total\n")
    assert shop.imports("--fail-on", "crash").code == 1
    shop.modules(cart="")
    assert shop.imports().code == 0
    assert shop.run().code == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("imports missing", ["missing"]),
        ("imports empty", ["empty", "no Python"]),
        ("solve empty", ["empty", "folder"]),
        ("solve broken.json", ["broken.json:2"]),
        ("solve", ["FILE", "dfvs-break solve --help"]),
        ("import", ["'import'"]),
        ("imports --fail-om never", ["--fail-on"]),
        ("imports --format pace", ["text, json", "'pace'"]),
        ("imports --cut both", ["--cut must be one of nodes, edges"]),
        ("imports --depth 0", ["--depth"]),
        ("imports --seed x", ["--seed"]),
        ("imports --time-limit nan", ["time limit"]),
        ("imports --destruction all", ["two-cycles"]),
        ("imports --keep shop.*", ["shop.cart -> shop.till"]),
        ("imports --weights missing.csv", ["missing.csv"]),
        ("imports --output nowhere/report.txt", ["nowhere"]),
        ("imports --save-graph graph.xyz", ["graph.xyz"]),
        ("imports --output src", ["folder"]),
        ("imports --output a.json --save-graph a.json", ["--output", "--save-graph"]),
        ("imports --output a.json --baseline a.json --update-baseline", ["--output", "--baseline"]),
        ("solve broken.json --output broken.json", ["--output", "input"]),
        ("locks capture --cut edges", ["--cut"]),
    ],
)
def test_what_cannot_be_analysed_gets_one_message(shop, arguments, words):
    shop.write("empty/README", "")
    shop.write("broken.json", '{"nodes": ["a"],\n"edges": [')
    assert_refused(shop.run(*arguments.split()), *words)


@pytest.mark.parametrize(
    ("error", "message"),
    [(MemoryError(), "out of memory"), (PermissionError(13, "Permission denied", "a\x1b.py"), r"a\x1b.py: Permission")],
)
def test_a_fault_of_the_machine_gets_one_message(shop, monkeypatch, error, message):
    def fail(_options):
        raise error

    monkeypatch.setattr("dfvs_break.pipelines.imports.read_imports", fail)
    assert_refused(shop.imports(), message)


def test_a_bug_is_not_taken_for_a_finding(shop, monkeypatch):
    monkeypatch.setattr("dfvs_break.pipelines.imports.read_imports", lambda _: 1 / 0)
    outcome = shop.imports()
    assert outcome.code == 2
    assert "ZeroDivisionError" in outcome.err


def test_files_are_written_in_place_of_standard_output(shop):
    outcome = shop.imports("--output", "report.json", "--save-graph", "graph.json", "--summary", "summary.md")
    assert (outcome.code, outcome.out) == (1, "")
    (removed,) = json.loads((shop.root / "report.json").read_text())["remove"]
    assert removed in (shop.root / "summary.md").read_text()
    assert shop.run("solve", "graph.json", "--format", "json", "--output", "-").json["cost"] == 1


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_pipe_changes_nothing_else(shop, stream):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "dfvs_break", "imports", "--ignore", "a -> b"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writer}
    done = subprocess.run(command, cwd=shop.root, text=True, **streams)
    os.close(writer)
    assert done.returncode == 1
    if stream == "stdout":
        assert done.stderr == "warning: the ignore pattern 'a -> b' matches nothing\n"
    else:
        assert "proven minimum" in done.stdout


def test_a_plain_run_loads_no_heavy_library(shop):
    profile = run_cli("imports", cwd=shop.root, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    loaded = {line.split("|")[-1].strip() for line in profile.splitlines()}
    assert "dfvs_break.cli.run" in loaded
    assert loaded.isdisjoint({"typer", "rich", "networkx", "pulp", "highspy", "packaging", "dfvs_break.gate.git"})


@pytest.mark.parametrize("words", ["solve graphs/small.pace", "locks locks/waits.csv", "packages packages"])
def test_no_command_loads_typer_for_a_plain_run(words):
    profile = run_cli(*words.split(), cwd=ROOT / "examples", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "dfvs_break.cli.run" in profile
    assert "typer" not in profile
