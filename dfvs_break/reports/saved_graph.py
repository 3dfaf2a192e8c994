"""`--save-graph`: the analysed graph in a file that `solve` reads back."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from dfvs_break.graph import Graph
from dfvs_break.reports.json_layout import dump
from dfvs_break.reports.words import plain_number
from dfvs_break.textio.output import write_atomically

SCHEMA = 1


def save_graph(graph: Graph, path: str | Path) -> None:
    write_atomically(Path(path), _as_json(graph))


def _as_json(graph: Graph) -> str:
    document: dict[str, object] = {"schema": SCHEMA, "nodes": iter(graph.names), "edges": _edges(graph)}
    if costs := {name: plain_number(node.cost) for name, node in sorted(graph.nodes.items()) if node.cost != 1}:
        document["costs"] = costs
    if kept := sorted(name for name, node in graph.nodes.items() if node.kept):
        document["kept"] = kept
    return dump(document)


def _edges(graph: Graph) -> Iterator[dict[str, object]]:
    """Edges with one `link` number are cut together, at one cost."""
    for arc, (tail, head) in enumerate(zip(graph.tails, graph.heads, strict=True)):
        edge: dict[str, object] = {"from": graph.names[tail], "to": graph.names[head]}
        link = graph.link_of(arc)
        if link.path is not None:
            edge |= {"path": link.path, "line": link.line}
        if link.kind:
            edge |= {"kind": link.kind, "implicit": graph.names[head] in link.implicit}
        if link.cost != 1:
            edge["cost"] = plain_number(link.cost)
        if link.protected:
            edge["protected"] = True
        if graph.arc_links is not None and len(link.targets) > 1:
            edge["link"] = graph.arc_links[arc]
        yield edge
