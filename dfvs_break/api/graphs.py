"""The graphs that the commands analyse, as `networkx.DiGraph`. What a command would warn of is a Python warning."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import networkx

from dfvs_break.errors import UsageError
from dfvs_break.graph import Reading

_Path: TypeAlias = str | os.PathLike[str]


def import_graph(
    *paths: _Path,
    include: Iterable[str] = (),
    parents: bool = True,
    depth: int | None = None,
    exclude: Iterable[str] = (),
) -> networkx.DiGraph[str]:
    """The imports among the modules under `paths`, read without running them. No path means `src`, else `.`.

    `include` may hold "deferred" and "typing". An edge has the `path`, `line`, `text`, `kind` and `implicit` of its
    first statement, and all of them in `links`.
    """
    from dfvs_break.adapters.imports.options import ImportOptions
    from dfvs_break.adapters.imports.read import read_imports

    kinds = frozenset(include.split(",") if isinstance(include, str) else include)
    if unknown := kinds - {"eager", "deferred", "typing"}:
        raise UsageError(f"include must be among deferred, typing, not {min(unknown)!r}")
    if depth is not None and depth < 1:
        raise UsageError(f"depth must be a whole number, 1 or more, not {depth!r}")
    patterns = (exclude,) if isinstance(exclude, str) else tuple(exclude)
    options = ImportOptions(
        tuple(map(Path, paths)), include=kinds, parents=parents, depth=depth, exclude=patterns, cache=False
    )
    return _as_networkx(read_imports(options))


def package_graph(source: _Path | None = None, *, extras: str = "active") -> networkx.DiGraph[str]:
    """The requirements among the packages of a lock file, report, project or environment; by default the active one."""
    from dfvs_break.adapters.packages.read import read_packages

    return _as_networkx(read_packages(None if source is None else os.fspath(source), extras))


def wait_graph(source: _Path, *more: _Path) -> networkx.DiGraph[str]:
    """Who waits for whom, in captures or on live servers. An edge leads from the waiter to the holder."""
    from dfvs_break.adapters.locks.read import read_waits

    return _as_networkx(read_waits([os.fspath(each) for each in (source, *more)]))


def _as_networkx(reading: Reading) -> networkx.DiGraph[str]:
    for message in reading.warnings:
        warnings.warn(message, stacklevel=3)
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    for node in map(reading.graph.node, reading.graph.names):
        graph.add_nodes_from([(node.name, {**node.details, "path": node.path, "cost": node.cost, "kept": node.kept})])
    for link in reading.graph.links:
        for target in () if link.ignored else link.targets:
            facts = {**link.details, "path": link.path, "line": link.line, "text": link.text, "kind": link.kind}
            facts["implicit"] = target in link.implicit
            if not graph.has_edge(link.source, target):
                graph.add_edges_from([(link.source, target, {**facts, "links": []})])
            graph.edges[link.source, target]["links"].append(facts)
    return graph
