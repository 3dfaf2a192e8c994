"""Saved graphs that list nodes and arcs with attributes. To write them, networkx would need a copy of the graph."""

from __future__ import annotations

import re
from html import escape

from dfvs_break.graph import Graph
from dfvs_break.reports.graph_files.facts import Fact, Facts, arcs, node_costs, spelled, spelled_names
from dfvs_break.reports.json_layout import dump

SCHEMA = 1
GRAPHML_TYPES = {"cost": "double", "line": "int", "link": "int", "implicit": "boolean", "protected": "boolean"}


def as_json(graph: Graph) -> str:
    """The one format that loses nothing which the answer depends on."""
    names = list(graph.names)
    edges = ({"from": names[tail], "to": names[head], **facts} for tail, head, facts in arcs(graph))
    document: dict[str, object] = {"schema": SCHEMA, "nodes": names, "edges": edges}
    if costs := node_costs(graph):
        document["costs"] = costs
    if kept := sorted(name for name, node in graph.nodes.items() if node.kept):
        document["kept"] = kept
    return dump(document)


def _node_facts(graph: Graph) -> list[Facts]:
    costs = node_costs(graph)
    return [{"cost": costs[name]} if name in costs else {} for name in graph.names]


def _known(facts: Facts) -> list[tuple[str, Fact]]:
    return [(key, fact) for key, fact in facts.items() if fact is not None]


def as_dot(graph: Graph) -> str:
    def attributes(facts: Facts) -> str:
        return f" [{', '.join(f'{key}={_dot_id(_for_dot(fact))}' for key, fact in _known(facts))}]" if facts else ""

    names = [_dot_id(name) for name in spelled_names(graph, _for_dot)]
    lines = [f"  {name}{attributes(facts)};\n" for name, facts in zip(names, _node_facts(graph), strict=True)]
    lines += [f"  {names[tail]} -> {names[head]}{attributes(facts)};\n" for tail, head, facts in arcs(graph)]
    return f"digraph {{\n{''.join(lines)}}}\n"


def _for_dot(fact: Fact) -> str:
    """DOT cannot write a lone backslash before a quote, the closing one included."""
    return re.sub(r'\\+(?="|$)', r"\g<0>\g<0>", spelled(fact))


def _dot_id(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def as_graphml(graph: Graph) -> str:
    keys: dict[tuple[str, str], None] = {}

    def element(tag: str, attributes: str, facts: Facts) -> str:
        data = ""
        for key, fact in _known(facts):
            keys[tag, key] = None
            data += f'<data key="{tag}_{key}">{escape(spelled(fact))}</data>'
        return f"    <{tag} {attributes}>{data}</{tag}>" if data else f"    <{tag} {attributes}/>"

    names = [escape(name) for name in spelled_names(graph)]
    body = [element("node", f'id="{name}"', facts) for name, facts in zip(names, _node_facts(graph), strict=True)]
    body += [
        element("edge", f'source="{names[tail]}" target="{names[head]}"', facts) for tail, head, facts in arcs(graph)
    ]
    head = ['<?xml version="1.0" encoding="UTF-8"?>', '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    head += [
        f'  <key id="{tag}_{key}" for="{tag}" attr.name="{key}" attr.type="{GRAPHML_TYPES.get(key, "string")}"/>'
        for tag, key in keys
    ]
    return "\n".join([*head, '  <graph edgedefault="directed">', *body, "  </graph>", "</graphml>\n"])


def as_gml(graph: Graph) -> str:
    def attributes(facts: Facts) -> str:
        return "".join(f" {key} {_gml_value(fact)}" for key, fact in _known(facts))

    nodes = enumerate(zip(spelled_names(graph), _node_facts(graph), strict=True))
    lines = [f"  node [ id {number}{attributes({'label': name, **facts})} ]\n" for number, (name, facts) in nodes]
    lines += [f"  edge [ source {tail} target {head}{attributes(facts)} ]\n" for tail, head, facts in arcs(graph)]
    return f"graph [\n  directed 1\n  multigraph 1\n{''.join(lines)}]\n"


def _gml_value(fact: Fact) -> str:
    if isinstance(fact, str):
        return '"' + re.sub(r'[^ -~]|["&]', lambda match: f"&#{ord(match[0])};", fact) + '"'
    if isinstance(fact, float):
        return re.sub(r"^(\d+)e", r"\1.0e", repr(fact))  # a real needs its point
    return str(int(fact or 0))
