import gzip
import json
import subprocess
import sys

import pytest

from dfvs_break.adapters.files.read import read_graph
from dfvs_break.graph import Graph, Link, Node
from dfvs_break.reports.saved_graph import save_graph
from tests.adapters.files.helpers import arcs_of
from tests.support import ROOT, run_cli

EXAMPLES = ROOT / "examples/graphs"


def solve(*args, **options):
    result = run_cli("solve", *args, "--format", "json", **options)
    assert (result.returncode, result.stderr) == (0, "")
    return json.loads(result.stdout)


def test_costs_of_arcs_and_of_vertices_decide():
    by_arcs = solve(EXAMPLES / "services.csv", "--cut", "edges")
    assert [(cut["from"], *cut["to"]) for cut in by_arcs["cuts"]] == [
        ("accounts", "billing"),
        ("search", "stock"),
        ("shipping", "orders"),
    ]
    by_vertices = solve(EXAMPLES / "services.csv", "--weights", EXAMPLES / "weights.csv", "--keep", "orders")
    assert (sorted(by_vertices["remove"]), by_vertices["optimal"]) == (["billing", "search", "shipping"], True)


def test_is_a_pace_entry_even_for_gzipped_input():
    command = [sys.executable, "-m", "dfvs_break", "solve", "-", "--format", "pace"]
    assert subprocess.check_output(command, input=gzip.compress(b"3 4 0\n2\n1 3\n2\n"), cwd=ROOT) == b"2\n"


def test_a_code_page_and_an_ascii_terminal_keep_the_names(tmp_path):
    (tmp_path / "g").write_bytes("да,да\n".encode("cp1251"))
    assert solve(tmp_path / "g", "--encoding", "cp1251", env={"PYTHONIOENCODING": "ascii"})["remove"] == ["да"]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["absent.csv"], "absent.csv: no such file"),
        (["-"], "<stdin>:2: expected a source and a target"),
        (["-", "--input-format", "xlsx"], "the input format must be one of"),
        (["-", "--weights", "-"], "not both"),
    ],
)
def test_bad_input_gets_one_message(args, message):
    result = run_cli("solve", *args, stdin="a b\nb\n")
    assert (result.returncode, result.stdout, len(result.stderr.splitlines())) == (2, "", 1)
    assert message in result.stderr


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "dot", "graphml", "gml", "txt", "json.gz"])
def test_a_saved_graph_is_read_back(tmp_path, suffix):
    arcs = [("007", 'a "b", c', 2.5), ('a "b", c', "é<&>", 1), ("é<&>", "007", 3)]
    save_graph(
        Graph.from_links([], [Link(tail, (head,), cost=cost) for tail, head, cost in arcs]), tmp_path / f"g.{suffix}"
    )
    assert arcs_of(read_graph(tmp_path / f"g.{suffix}")) == arcs


def test_saved_json_keeps_all_that_the_answer_depends_on(tmp_path):
    links = [
        Link("a", ("b", "c"), implicit=("b",), path="a.py", line=3, kind="eager", cost=2),
        Link("c", ("a",), path="c.py", line=1, kind="typing", protected=True),
    ]
    graph = Graph.from_links([Node("a", cost=2.5), Node("b"), Node("c", kept=True), Node("alone")], links)
    save_graph(graph, tmp_path / "g.json")
    assert read_graph(tmp_path / "g.json").graph == graph
