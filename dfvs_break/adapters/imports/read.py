"""Reads the import graph of Python source, with its crashes and advice. None of the source is run."""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from dfvs_break.adapters.imports.crashes.search import search_crashes
from dfvs_break.adapters.imports.dependencies import resolve_dependencies
from dfvs_break.adapters.imports.discover import Tree, list_tree, make_project
from dfvs_break.adapters.imports.links import build_graph
from dfvs_break.adapters.imports.memory import Memory
from dfvs_break.adapters.imports.names import Names
from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.sources import scan_files
from dfvs_break.graph import Graph, Reading

_RECURSION_LIMIT = 20_000


def read_imports(options: ImportOptions) -> Reading:
    """Raises `InputError` if a path is missing, holds no Python, or holds a file that cannot be understood."""
    started = time.perf_counter()
    with _tuned_interpreter():
        tree = list_tree(options)
        memory = Memory(tree, options) if options.cache and options.extractor != "pydeps" else None
        reading = (memory and memory.recall_reading()) or _analyse(tree, options, memory)
    return replace(reading, stats={**reading.stats, "read_seconds": round(time.perf_counter() - started, 3)})


def _analyse(tree: Tree, options: ImportOptions, memory: Memory | None) -> Reading:
    known = memory.recall_imports() if memory else {}
    fresh = scan_files([path for path in tree.files() if path.endswith(".py") and path not in known], tree.python)
    project, warnings = make_project(tree, {**known, **fresh}, options.exclude)
    if options.extractor == "pydeps":
        from dfvs_break.adapters.imports.pydeps import read_with_pydeps

        return read_with_pydeps(project, options)
    names = Names(project)
    dependencies = resolve_dependencies(names)
    search = search_crashes(names, dependencies)
    graph = Graph.from_links(*build_graph(names, dependencies, search, options))
    reading = Reading(graph, tuple(search.crashes), (*warnings, *search.warnings), {"files_scanned": len(fresh)})
    if memory:
        memory.remember(reading, {**known, **fresh} if fresh else None)
    return reading


@contextmanager
def _tuned_interpreter() -> Iterator[None]:
    """Outlines are many small tuples without cycles, which the collector would visit again and again for nothing.

    Nested imports, calls and blocks each have a limit, but together they pass the default one for recursion.
    """
    collecting, limit = gc.isenabled(), sys.getrecursionlimit()
    gc.disable()
    sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if collecting:
            gc.enable()
