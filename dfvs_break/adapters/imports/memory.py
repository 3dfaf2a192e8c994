"""What one run leaves in the cache for the next: the whole reading, and the imports of each file for after an edit."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import fields, replace
from operator import attrgetter
from pathlib import Path

from dfvs_break.adapters.imports.cache import Cache, digest, stamp
from dfvs_break.adapters.imports.discover import Tree
from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.sources import Scan
from dfvs_break.adapters.imports.syntax import Import
from dfvs_break.adapters.imports.tokens import ScanError
from dfvs_break.graph import Crash, Graph, Link, Node, Reading, Step

_node_row, _link_row, _step_row = (attrgetter(*[field.name for field in fields(kind)]) for kind in (Node, Link, Step))


class Memory:
    def __init__(self, tree: Tree, options: ImportOptions) -> None:
        self._cache = Cache(Path(tree.root))
        # Taken before any file is read, so that an edit during the run makes the entry stale.
        self._stamps = {path: stamp(path) for path in tree.files()}
        settings = replace(options, include=frozenset(), paths=(), root=Path()), sorted(options.include)
        self._imports_entry = f"{digest(top.path for top in tree.tops)}.entry", digest(tree.python)
        self._reading_entry = (
            f"{digest([tree.root, tree.named, settings])}.entry",
            digest(
                [
                    self._stamps,
                    [top.path for top in tree.tops],
                    tree.projects,
                    sorted(tree.ignored),
                    tree.faults,
                    tree.python,
                    sys.version,
                ]
            ),
        )

    def recall_reading(self) -> Reading | None:
        if not (stored := self._cache.load(*self._reading_entry)):
            return None
        nodes, links, steps, crashes, warnings = stored
        graph = Graph.from_links(
            [Node(*row) for row in nodes],
            [Link(source, tuple(targets), tuple(implicit), *rest) for source, targets, implicit, *rest in links],
        )
        steps = [Step(*row) for row in steps]
        crashes = [
            Crash(entry, error, tuple([steps[n] for n in chain]), *rest) for entry, error, chain, *rest in crashes
        ]
        return Reading(graph, tuple(crashes), tuple(warnings), {"files_scanned": 0})

    def recall_imports(self) -> dict[str, Scan | ScanError]:
        """For the files that have not changed."""
        return {
            path: Scan(
                [
                    Import(line, last, origin, tuple(map(tuple, names)), *rest)
                    for line, last, origin, names, *rest in rows
                ],
                ignore_lines,
            )
            for path, old_stamp, (rows, ignore_lines) in self._cache.load(*self._imports_entry) or ()
            if self._stamps.get(path) == old_stamp
        }

    def remember(self, reading: Reading, scanned: Mapping[str, Scan | ScanError] | None) -> None:
        if scanned:
            rows = [(path, self._stamps[path], found) for path, found in scanned.items() if isinstance(found, Scan)]
            self._cache.store(*self._imports_entry, rows)
        steps = {id(step): step for crash in reading.crashes for step in crash.chain}  # chains share most of theirs
        numbers = {key: number for number, key in enumerate(steps)}
        crashes = [(c.entry, c.error, [numbers[id(s)] for s in c.chain], c.provider, c.name) for c in reading.crashes]
        nodes, links = map(_node_row, reading.graph.nodes.values()), map(_link_row, reading.graph.links)
        self._cache.store(
            *self._reading_entry,
            [list(nodes), list(links), list(map(_step_row, steps.values())), crashes, reading.warnings],
        )
