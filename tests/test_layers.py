"""Data flows one way, by the project's own import graph with every kind of import counted."""

import pytest

import dfvs_break
from tests.support import ROOT

VALUES = {"errors", "graph", "analysis"}
MAY_IMPORT = {
    "engine": {"errors"},
    "textio": {"errors"},
    "cutting": {*VALUES, "engine"},
    "adapters": {*VALUES, "collector", "textio", "cutting", "engine"},
    "reports": {*VALUES, "textio", "cutting", "engine"},
    "gate": {*VALUES, "options", "textio", "cutting", "engine"},
}


@pytest.fixture(scope="module")
def edges():
    graph = dfvs_break.import_graph(ROOT / "dfvs_break", include=["deferred", "typing"], parents=False)
    return [(source.split(".")[1:], target.split(".")[1:]) for source, target in graph.edges]


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(edges, layer):
    used = {target[0] for source, target in edges if source[:1] == [layer] and target}
    assert used
    assert used - {layer} <= MAY_IMPORT[layer]


def test_adapters_do_not_import_each_other(edges):
    pairs = {(source[1], target[1]) for source, target in edges if source[:1] == target[:1] == ["adapters"]}
    assert pairs == {(name, name) for name in ("files", "imports", "locks", "packages")}
