"""GML, the Graph Modelling Language. networkx's parser recurses without limit, and refuses much that others write."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from dfvs_break.adapters.files.builder import GraphBuilder, UndirectedError
from dfvs_break.adapters.files.costs import cost_among
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Reading
from dfvs_break.textio import limits
from dfvs_break.textio.source import Text
from dfvs_break.textio.structured import too_deep

_GAP = r"(?>(?:\s++|#.*+)*)"
_VALUE = r'(?P<open>\[)|"(?P<string>[^"]*+)"|(?P<bare>[^\s\[\]"]++)'
_ENTRY = re.compile(rf"{_GAP}(?:(?P<close>\])|(?P<key>[^\W\d][\w.-]*+){_GAP}(?:{_VALUE})|(?P<other>\S{{0,40}}))")
_ENTITY = re.compile(r"&#?\w{1,32};")
_SINGLE_KEYS = ("id", "source", "target", "directed")


@dataclass(slots=True)
class _Block:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)


def read_gml(text: Text, cut: CutKind | None) -> Reading:
    builder = GraphBuilder(text, cut)
    labels: dict[str, str] = {}
    graphs = 0
    for depth, block in _blocks(text):
        if block.key == "graph" and depth == 1:
            graphs += 1
            _check_graph(block, graphs, text.name)
        elif block.key in ("node", "edge") and depth != 2:
            raise InputError(
                f"this {block.key} does not stand directly in the graph; is a bracket astray?", text.name, block.line
            )
        elif block.key == "node":
            identity = _required(block, "id", text.name)
            if identity in labels:
                raise InputError(f"two nodes have the id {identity}", text.name, block.line)
            labels[identity] = block.values.get("label") or block.values.get("name", "")
            builder.add_node(identity, cost_among(block.values), block.line)
        elif block.key == "edge":
            if block.values.get("directed") == "0":
                raise UndirectedError("an edge says `directed 0`", text.name, block.line)
            tail, head = (_required(block, end, text.name) for end in ("source", "target"))
            builder.add_arc(tail, head, cost_among(block.values), block.line)
    if not graphs:
        raise InputError("this GML holds no `graph [ ... ]`", text.name)
    if (stray := next((identity for identity in builder.numbers if identity not in labels), None)) is not None:
        raise InputError(f"an edge names the id {stray}, which no node has", text.name)
    return builder.finish(labels)


def _check_graph(graph: _Block, number: int, source: str) -> None:
    if number > 1:
        raise InputError("a second graph begins here; give each graph a file of its own", source, graph.line)
    if graph.values.get("directed", "").lower() not in ("1", "true"):
        raise UndirectedError("it lacks `directed 1`", source, graph.line)


def _required(block: _Block, key: str, source: str) -> str:
    if key not in block.values:
        raise InputError(f"this {block.key} has no {key}", source, block.line)
    return block.values[key]


def _blocks(text: Text) -> Iterator[tuple[int, _Block]]:
    """Each `key [ ... ]` with its depth and its plain values, as it closes."""
    blocks = [_Block("", 1)]
    line, counted = 1, 0
    for entry in _ENTRY.finditer(text.content):
        kind, key = entry.lastgroup, (entry["key"] or "").lower()
        start = entry.start("key" if key else kind or 0)
        line, counted = line + text.content.count("\n", counted, start), start
        if kind == "open":
            if len(blocks) > limits.MAX_DEPTH:
                raise too_deep(text.name, line)
            blocks.append(_Block(key, line))
        elif key:
            if key in _SINGLE_KEYS and key in blocks[-1].values:
                raise InputError(f"not valid GML: `{key}` stands twice in one {blocks[-1].key}", text.name, line)
            blocks[-1].values[key] = entry["bare"] or _ENTITY.sub(_character, entry["string"])
        elif kind == "close" and len(blocks) > 1:
            yield len(blocks) - 1, blocks.pop()
        elif found := entry["close"] or entry["other"]:
            raise InputError(f"not valid GML: expected a key and its value, found {found!r}", text.name, line)
    if len(blocks) > 1:
        raise InputError(f"not valid GML: this `{blocks[-1].key} [` is never closed", text.name, blocks[-1].line)


def _character(entity: re.Match[str]) -> str:
    # HTML would drop or replace the control characters that networkx writes by their numbers.
    number = entity[0][2:-1]
    if entity[0][1] == "#" and number.isdecimal() and int(number) <= 0x10FFFF:
        return chr(int(number))
    return html.unescape(entity[0])
