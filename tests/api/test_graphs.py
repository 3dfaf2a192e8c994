import networkx as nx
import pytest

import dfvs_break
from tests.support import ROOT


def test_import_graph(tmp_path):
    (tmp_path / "a.py").write_text("\nimport b\nimport b\n")
    (tmp_path / "b.py").write_text("def f():\n    import a\n")
    (tmp_path / "c.py").write_text("")
    graph = dfvs_break.import_graph(tmp_path)
    assert (list(graph), list(graph.edges)) == (["a", "b", "c"], [("a", "b")])
    assert (graph.edges["a", "b"]["line"], graph.edges["a", "b"]["kind"]) == (2, "eager")
    assert [link["line"] for link in graph.edges["a", "b"]["links"]] == [2, 3]
    assert dfvs_break.solve(dfvs_break.import_graph(str(tmp_path), include=["deferred"])).cost == 1
    assert len(list(tmp_path.iterdir())) == 3


def test_package_graph_and_wait_graph():
    for graph in (
        dfvs_break.package_graph(ROOT / "examples/packages/uv.lock"),
        dfvs_break.wait_graph(ROOT / "examples/locks/waits.csv"),
    ):
        assert not nx.is_directed_acyclic_graph(graph)
        graph.remove_nodes_from(dfvs_break.solve(graph).remove)
        assert graph
        assert nx.is_directed_acyclic_graph(graph)


@pytest.mark.parametrize("read", ["import_graph", "package_graph", "wait_graph"])
def test_a_missing_source(read, tmp_path):
    with pytest.raises(dfvs_break.DfvsError, match="absent"):
        getattr(dfvs_break, read)(tmp_path / "absent")


def test_every_public_name_exists():
    assert all(callable(getattr(dfvs_break, name)) for name in dfvs_break.__all__)
    assert not hasattr(dfvs_break, "slove")
