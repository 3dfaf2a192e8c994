"""Builds the graph: one link for each statement that counts, with advice on those that lie on a cycle."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from dfvs_break.adapters.imports.advice.choose import Advice, Adviser, variables
from dfvs_break.adapters.imports.advice.takers import Takers
from dfvs_break.adapters.imports.advice.uses import find_usage
from dfvs_break.adapters.imports.components import cyclic_components
from dfvs_break.adapters.imports.crashes.search import CrashSearch
from dfvs_break.adapters.imports.dependencies import Dependency
from dfvs_break.adapters.imports.names import Names
from dfvs_break.adapters.imports.options import ImportOptions
from dfvs_break.adapters.imports.project import Module, Project, lineage
from dfvs_break.graph import Link, Node


class _Edge(NamedTuple):
    dependency: Dependency
    source: str
    targets: tuple[str, ...]
    implicit: tuple[str, ...]


def build_graph(
    names: Names, dependencies: Sequence[Dependency], search: CrashSearch, options: ImportOptions
) -> tuple[list[Node], list[Link]]:
    node_of = _nodes_by_module(names.project, options.depth)
    edges = list(_edges(dependencies, node_of, options))
    successors: defaultdict[str, set[str]] = defaultdict(set)
    for edge in edges:
        if not edge.dependency.statement.ignored:
            successors[edge.source].update(edge.targets)
    tangle_of = {node: number for number, members in enumerate(cyclic_components(successors)) for node in members}

    def on_cycle(source: str, target: str | None) -> bool:
        return source != target and source in tangle_of and tangle_of.get(target or "") == tangle_of[source]

    def leads_back(module: Module, target: str) -> bool:
        loaded = {target, *(set(lineage(target)) - set(lineage(module.name)))}
        return target == module.name or any(on_cycle(node_of[module.name], node_of.get(name)) for name in loaded)

    tangled = [
        edge for edge in edges if edge.source in tangle_of and any(on_cycle(edge.source, t) for t in edge.targets)
    ]
    takers = Takers(names, dependencies, {edge.dependency.module.name for edge in tangled})
    advice = _advise(
        Adviser(names, takers, search.orders, options.kinds, leads_back), [edge.dependency for edge in tangled], search
    )

    # A module comes out of its cycles when either all of its imports or all of its importers have been changed.
    outgoing, incoming = Counter[str](), Counter[str]()
    for edge in tangled:
        effort = advice[id(edge.dependency)].effort
        outgoing[edge.source] += effort
        incoming.update({target: effort for target in edge.targets if on_cycle(edge.source, target)})
    modules = names.project.modules
    nodes = [
        Node(name, effort=min(outgoing[name], incoming[name]), path=modules[name].path if name in modules else None)
        for name in sorted({node for module, node in node_of.items() if module in modules})
    ]
    return nodes, [_link(edge, advice.get(id(edge.dependency)), options) for edge in edges]


def _nodes_by_module(project: Project, depth: int | None) -> dict[str, str]:
    """The node of each selected module and namespace package."""
    names = [name for name, module in project.modules.items() if module.selected]
    names += project.known.difference(project.modules).intersection(above for name in names for above in lineage(name))
    return {name: ".".join(name.split(".")[:depth]) if depth else name for name in names}


def _edges(dependencies: Iterable[Dependency], node_of: Mapping[str, str], options: ImportOptions) -> Iterator[_Edge]:
    @cache
    def nodes(named: tuple[str, ...], implicit: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        direct = {node_of[name] for name in named if name in node_of}
        passed = {node_of[name] for name in implicit if name in node_of and options.parents} - direct
        return tuple(sorted(direct | passed)), tuple(sorted(passed))

    for dependency in dependencies:
        source = node_of.get(dependency.module.name)
        if source and dependency.statement.kind in options.kinds:
            targets, implicit = nodes(dependency.named, dependency.implicit)
            if source in targets:
                targets, implicit = (tuple(name for name in part if name != source) for part in (targets, implicit))
            if targets:
                yield _Edge(dependency, source, targets, implicit)


def _advise(adviser: Adviser, dependencies: Sequence[Dependency], search: CrashSearch) -> dict[int, Advice]:
    """By the identity of each dependency."""
    by_module = defaultdict(list)
    for dependency in dependencies:
        by_module[dependency.module.name].append(dependency)
    advice = {}
    for module, own in by_module.items():
        bound = {name for one in own for name in variables(adviser.names, one.module, one.statement)}
        usage = find_usage(adviser.names.project, module, bound, search.called)
        advice.update({id(dependency): adviser.advise(dependency, usage) for dependency in own})
    return advice


def _link(edge: _Edge, advice: Advice | None, options: ImportOptions) -> Link:
    module, statement = edge.dependency[:2]
    is_reexport = module.is_package and all(target.startswith(f"{module.name}.") for target in edge.targets)
    kind, hint, effort = advice or (None, "", 0)
    return Link(
        edge.source,
        edge.targets,
        edge.implicit,
        module.path,
        statement.line,
        statement.text,
        statement.kind,
        protected=is_reexport and not options.cut_reexports,
        ignored=statement.ignored,
        effort=effort,
        advice=kind,
        hint=hint,
    )
