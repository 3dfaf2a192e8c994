"""Tiny projects whose edges and failing entries were model-labelled, then checked on CPython."""

import json
from pathlib import Path

import pytest

from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.read import read_imports

CASES = sorted(path.parent for path in Path(__file__).parent.glob("cases/*/expected.json"))


@pytest.mark.parametrize("named", ["roots", "project"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_edges_kinds_and_failing_entries(case, named):
    expected = json.loads((case / "expected.json").read_text())
    paths = tuple(case / root for root in expected["roots"]) if named == "roots" else (case,)
    reading = read_imports(ImportOptions(paths, case, frozenset({"deferred", "typing"}), cache=False))

    edges = {False: [], True: []}
    for link in reading.graph.links:
        for target in link.targets:
            edges[target in link.implicit].append([link.source, target, link.kind])
    assert list(reading.graph.names) == expected["modules"]
    assert sorted(edges[False]) == expected["edges"]
    assert sorted(edges[True]) == expected["implicit_parent_edges"]
    assert {crash.entry: crash.error for crash in reading.crashes} == expected["failing_entries"]
    assert not reading.warnings
