"""Graphs in JSON: node-link data, our own saved graphs, adjacency mappings and the output of `pydeps --show-deps`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dfvs_break.adapters.files.builder import GraphBuilder, UndirectedError
from dfvs_break.adapters.files.costs import cost_among
from dfvs_break.adapters.files.saved_graph import restore_details
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Reading
from dfvs_break.textio.source import Text
from dfvs_break.textio.structured import Numeral, parse_json

_EDGE_KEYS = ("edges", "links", "arcs")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"), ("tail", "head"), ("v", "w"))
_NAME_KEYS = ("id", "key", "v", "name", "label")
_SCRIPTS = (".js", ".jsx", ".mjs", ".cjs", ".ts", ".tsx", ".vue")


def read_json(text: Text, cut: CutKind | None) -> Reading:
    document = parse_json(text, numbers_as_text=True)
    builder = GraphBuilder(text, cut)
    if not document or not isinstance(document, dict | list):
        raise InputError("this JSON holds no graph", text.name)
    if isinstance(document, list):
        _refuse_cycle_list(document, text.name)
        document = {"edges": document}
    elif not _is_node_link(document):
        # The JSON Graph Format and Cytoscape keep the lists one level down.
        wrapped = [document[key] for key in ("graph", "elements") if _is_wrapped(document.get(key))]
        if not wrapped:
            _add_mapping(document, builder)
            return builder.finish()
        document = document | wrapped[0]
    edges = _add_node_link(document, builder)
    reading = builder.finish()
    return replace(reading, graph=restore_details(reading.graph, document, edges, text.name))


def _is_wrapped(value: object) -> bool:
    return isinstance(value, dict) and any(isinstance(value.get(key), list) for key in _EDGE_KEYS)


def _is_node_link(document: dict[str, Any]) -> bool:
    """An adjacency mapping may have a module called "edges", but then that leads to names."""
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    edges = [lists[key] for key in (*_EDGE_KEYS, "adjacency") if key in lists]
    if any(edges):
        return any(not isinstance(found[0], str) for found in edges if found)
    return bool(edges) and not any(value for key, value in lists.items() if key not in ("nodes", "kept"))


def _refuse_cycle_list(document: list[Any], name: str) -> None:
    """Read as pairs, the cycles that `madge --circular --json` lists would be no cycles."""
    if all(isinstance(row, list) and all(str(item).endswith(_SCRIPTS) for item in row) for row in document):
        advice = 'run madge without --circular, or if these are arcs, wrap them as {"edges": [...]}'
        raise InputError(f"this looks like madge's list of cycles, not a graph; {advice}", name)


def _add_node_link(document: dict[str, Any], builder: GraphBuilder) -> list[Any]:
    options = document.get("options")
    for settings in (document, options if isinstance(options, dict) else {}):
        if _says_undirected(settings):
            raise UndirectedError('it says "directed": false', builder.source)
    declared, by_place = _add_nodes(document, builder)
    edges = _edges_of(document, list(declared), builder.source)
    for number, edge in enumerate(edges, 1):
        tail, head, cost = _parts_of(edge, number, builder.source)
        ends = [_name_of(by_place.get(end, end) if isinstance(end, Numeral) else end, builder) for end in (tail, head)]
        builder.add_arc(ends[0], ends[1], _cell_of(cost))
    builder.warn_of_undeclared(declared)
    return edges


def _add_nodes(document: dict[str, Any], builder: GraphBuilder) -> tuple[dict[str, None], dict[str, str]]:
    """Return the names, and the name at each place if edges may give that instead, as D3's do."""
    nodes, costs = document.get("nodes", document.get("vertices", [])), document.get("costs", {})
    if isinstance(nodes, dict):
        nodes = [{**facts, "id": name} if isinstance(facts, dict) else name for name, facts in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(costs, dict):
        raise InputError('"nodes" must be a list, and "costs" an object', builder.source)
    declared: dict[str, None] = {}
    has_ids = False
    for node in nodes:
        facts = _unwrapped(node) if isinstance(node, dict) else {"name": node}
        key = next((key for key in _NAME_KEYS if key in facts), None)
        if key is None:
            raise InputError(f'node {len(declared) + 1} has no "id" or "name"', builder.source)
        name = _name_of(facts[key], builder)
        if name in declared:
            raise InputError(f"two nodes are called {name!r}", builder.source)
        has_ids = has_ids or key not in ("name", "label") or isinstance(facts[key], Numeral)
        declared[name] = None
        builder.add_node(name, _cell_of(costs.get(name, cost_among(facts))))
    # A number in an edge is a name rather than a place, if a node is called so.
    if has_ids or any(name.isdecimal() for name in declared):
        return declared, {}
    return declared, {str(place): name for place, name in enumerate(declared)}


def _edges_of(document: dict[str, Any], names: list[str], source: str) -> list[Any]:
    keys = [key for key in (*_EDGE_KEYS, "adjacency") if isinstance(document.get(key), list) and document[key]]
    if len(keys) > 1:
        raise InputError(f'both "{keys[0]}" and "{keys[1]}" hold edges; keep one', source)
    if keys != ["adjacency"]:
        return document[keys[0]] if keys else []
    rows = document["adjacency"]
    if len(rows) != len(names) or not all(
        isinstance(row, list) and all(isinstance(to, dict) for to in row) for row in rows
    ):
        raise InputError('"adjacency" must hold a list of objects for each node', source)
    return [{**to, "source": name, "target": to.get("id")} for name, row in zip(names, rows, strict=True) for to in row]


def _parts_of(edge: object, number: int, source: str) -> tuple[object, object, object]:
    """The tail, the head and the cost."""
    if isinstance(edge, list) and len(edge) == 2:
        return edge[0], edge[1], None
    if isinstance(edge, list) and len(edge) == 3 and isinstance(edge[2], dict | Numeral):
        return edge[0], edge[1], cost_among(edge[2]) if isinstance(edge[2], dict) else edge[2]
    if isinstance(edge, dict):
        facts = _unwrapped(edge)
        if _says_undirected(facts):
            raise UndirectedError(f'edge {number} says "directed": false', source)
        for tail, head in _END_KEYS:
            if tail in facts and head in facts:
                return facts[tail], facts[head], cost_among(facts)
    raise InputError(f'edge {number} is no pair, and has neither "source" and "target" nor "from" and "to"', source)


def _add_mapping(document: dict[str, Any], builder: GraphBuilder) -> None:
    from_pydeps = all(isinstance(facts, dict) and facts.get("name") == name for name, facts in document.items())
    for name, value in document.items():
        builder.add_node(name)
        targets = value.get("imports", []) if from_pydeps else value
        if isinstance(targets, list):
            for target in targets:
                builder.add_arc(name, _name_of(target, builder, composite=False))
        elif isinstance(targets, dict) and all(isinstance(facts, dict | Numeral) for facts in targets.values()):
            for target, facts in targets.items():
                builder.add_arc(name, target, _cell_of(cost_among(facts) if isinstance(facts, dict) else facts))
        elif targets is not None:
            cause = f'it has no list of "edges" or "links", and {name[:60]!r} does not lead to a list of names'
            raise InputError(f"this JSON is not a graph: {cause}", builder.source)
    names = list(builder.numbers)
    if builder.heads and not any(names[head] in document for head in builder.heads):
        builder.warn("it was read as a mapping from names to their targets, but no target is a key; is it a graph?")


def _unwrapped(facts: dict[str, Any]) -> dict[str, Any]:
    """With the attributes that Cytoscape, graphology and the JSON Graph Format keep one level down."""
    for key in ("data", "attributes", "metadata"):
        if isinstance(inner := facts.get(key), dict):
            return inner | facts
    return facts


def _says_undirected(facts: dict[str, Any]) -> bool:
    return (
        facts.get("directed") in (False, "false", "0")
        or facts.get("undirected") is True
        or facts.get("type") == "undirected"
    )


def _name_of(value: object, builder: GraphBuilder, composite: bool = True) -> str:
    if isinstance(value, str):
        return str(value)
    if composite and isinstance(value, list) and all(isinstance(part, str) for part in value):
        return f"({', '.join(value)})"  # a tuple, in networkx
    if composite and isinstance(value, dict) and isinstance(value.get("id"), str):
        return str(value["id"])  # D3 puts the nodes themselves into its links
    kind = {dict: "an object", list: "a list", bool: "true or false"}.get(type(value), "null")
    raise InputError(f"this JSON is not a graph: expected the name of a node, found {kind}", builder.source)


def _cell_of(cost: object) -> str | None:
    return None if cost is None else str(cost)[:400]
