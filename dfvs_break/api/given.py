"""A caller's graph, weights and kept nodes as a `Graph`, whose nodes are named by their numbers."""

from __future__ import annotations

import math
import sys
from array import array
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from dfvs_break.analysis import CutKind
from dfvs_break.errors import UsageError
from dfvs_break.graph import Graph, Node


@dataclass(frozen=True)
class Given:
    graph: Graph
    nodes: list[Any]
    edges: list[tuple[Any, ...]]
    warnings: tuple[str, ...]

    def node(self, name: str) -> Any:
        return self.nodes[int(name)]


def read_given(graph: Any, weight: str | Mapping[Any, float] | None, keep: Iterable[Any], cut: CutKind) -> Given:
    edges = _edges(graph)
    try:
        nodes = list(graph if _is_networkx(graph) else dict.fromkeys(end for edge in edges for end in edge))
    except TypeError as error:
        raise UsageError(f"a node must be hashable: {error}") from None
    # Where nodes can be sorted, the answer does not depend on the order in which they came.
    with suppress(TypeError):
        nodes = sorted(nodes)
    number = {node: place for place, node in enumerate(nodes)}
    edges.sort(key=lambda edge: (number[edge[0]], number[edge[1]]))
    if isinstance(keep, str | bytes) or not isinstance(keep, Iterable):
        raise UsageError(f"keep must be a collection of nodes, such as [{keep!r}]")
    kept = set(keep)
    warnings = [f"keep names {node!r}, which is not in the graph" for node in sorted(kept - number.keys(), key=repr)]
    weights = _weights(graph, weight, cut)
    node_costs = {node: weights[node] for node in nodes if node in weights} if cut == "nodes" else {}
    arc_costs = [weights.get(edge, weights.get(edge[:2])) for edge in edges] if cut == "edges" and weights else []
    if weight and nodes and not node_costs and all(cost is None for cost in arc_costs):
        warnings.append(f"weight gives a cost to none of the {cut}, so each costs 1")
    labelled = {
        str(number[node]): Node(str(number[node]), _cost(node, node_costs.get(node, 1)), node in kept)
        for node in node_costs.keys() | (kept & number.keys())
    }
    numbered = Graph(
        list(map(str, range(len(nodes)))),
        array("i", [number[edge[0]] for edge in edges]),
        array("i", [number[edge[1]] for edge in edges]),
        labelled,
        arc_costs=[1 if cost is None else _cost(edge, cost) for edge, cost in zip(edges, arc_costs, strict=False)]
        or None,
    )
    return Given(numbered, nodes, edges, tuple(warnings))


def _is_networkx(graph: object) -> bool:
    """Without loading networkx: a caller who has such a graph has loaded it."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(graph, networkx.Graph)


def _edges(graph: Any) -> list[tuple[Any, ...]]:
    if _is_networkx(graph):
        if not graph.is_directed():
            raise UsageError("the graph is undirected, so its edges do not say what depends on what; use a DiGraph")
        return list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)
    if isinstance(graph, str | bytes | Mapping) or not isinstance(graph, Iterable):
        raise UsageError(f"the graph must be a networkx.DiGraph or an iterable of pairs, not {type(graph).__name__}")
    edges = []
    for edge in graph:
        pair = tuple(edge) if isinstance(edge, Iterable) and not isinstance(edge, str | bytes | set | frozenset) else ()
        if len(pair) != 2:
            raise UsageError(f"an edge must be a pair of nodes, not {edge!r}")
        edges.append(pair)
    return edges


def _weights(graph: Any, weight: object, cut: CutKind) -> Mapping[Any, Any]:
    if weight is None or isinstance(weight, Mapping):
        return weight or {}
    if not isinstance(weight, str) or not _is_networkx(graph):
        raise UsageError("weight must be a mapping, or the name of an attribute of a networkx graph")
    if cut == "nodes":
        return {node: data[weight] for node, data in graph.nodes(data=True) if weight in data}
    rows = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    return {row[:-1]: row[-1][weight] for row in rows if weight in row[-1]}


def _cost(owner: object, cost: Any) -> Any:
    if isinstance(cost, Integral) and int(cost) > 0:
        return int(cost)
    if not isinstance(cost, Real | Decimal) or not 0 < float(cost) < math.inf:
        raise UsageError(f"the cost of {owner!r} must be a positive number, not {cost!r}")
    return Fraction(cost) if isinstance(cost, Fraction | Decimal) else float(cost)
