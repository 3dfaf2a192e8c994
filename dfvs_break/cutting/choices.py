"""Apply `--keep` and `--weights` to a graph."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import translate

from dfvs_break.analysis import CutKind
from dfvs_break.graph import Graph


def apply_choices(
    graph: Graph, cut: CutKind, keep_patterns: Sequence[str] = (), weights: Mapping[str, float] | None = None
) -> tuple[Graph, tuple[str, ...]]:
    """The changed graph, and a warning for what matches nothing.

    A pattern is a name or a shell-style glob. When links are cut, a node's weight is the cost of each link that
    starts there, and the name "a -> b" gives the cost of the links from a to b.
    """
    if not keep_patterns and not weights:
        return graph, ()
    nodes = dict(graph.nodes)
    warnings = []
    names = set(graph.names)
    for pattern in keep_patterns:
        matches = [pattern] if pattern in names else list(filter(re.compile(translate(pattern)).match, graph.names))
        nodes |= {name: replace(graph.node(name), kept=True) for name in matches}
        if not matches:
            warnings.append(f"--keep {pattern!r} matches nothing")
    graph = replace(graph, nodes=nodes)
    if weights:
        graph, used = _weigh_nodes(graph, weights, names) if cut == "nodes" else _weigh_links(graph, weights)
        unknown = sorted(weights.keys() - used - names)
        if unknown:
            more = f" and {len(unknown) - 3} more" if len(unknown) > 3 else ""
            warnings.append(f"the weights name what is not in the graph: {', '.join(map(repr, unknown[:3]))}{more}")
    return graph, tuple(warnings)


def _weigh_nodes(graph: Graph, weights: Mapping[str, float], names: set[str]) -> tuple[Graph, set[str]]:
    weighed = {name: replace(graph.node(name), cost=cost) for name, cost in weights.items() if name in names}
    return replace(graph, nodes={**graph.nodes, **weighed}), set(weighed)


def _weigh_links(graph: Graph, weights: Mapping[str, float]) -> tuple[Graph, set[str]]:
    used = set()

    def cost_of(source: str, targets: Sequence[str], given: float) -> float:
        named = [key for target in targets if (key := f"{source} -> {target}") in weights]
        used.update(named)
        return max(weights[key] for key in named) if named else weights.get(source, given)

    if graph.links:
        links = [replace(link, cost=cost_of(link.source, link.targets, link.cost)) for link in graph.links]
        return replace(graph, links=links), used
    arcs = map(graph.link_of, range(len(graph.tails)))
    return replace(graph, arc_costs=[cost_of(arc.source, arc.targets, arc.cost) for arc in arcs]), used
