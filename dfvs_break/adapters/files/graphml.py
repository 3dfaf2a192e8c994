"""GraphML, streamed through expat. Entities are refused, so nothing expands and no other file is opened."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from dfvs_break.adapters.files.builder import GraphBuilder, UndirectedError
from dfvs_break.adapters.files.costs import COST_KEYS, cost_among
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Reading
from dfvs_break.textio import limits
from dfvs_break.textio.source import Text
from dfvs_break.textio.structured import too_deep

_MEANINGFUL = {*COST_KEYS, "name", "label"}


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    data: dict[str, str] = field(default_factory=dict)


def read_graphml(text: Text, cut: CutKind | None) -> Reading:
    return _Reader(text, cut).read()


class _Reader:
    def __init__(self, text: Text, cut: CutKind | None) -> None:
        self.source = text.name
        self.builder = GraphBuilder(text, cut)
        self.parser = expat.ParserCreate()
        self.open: list[_Element] = []
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.labels: dict[str, str] = {}
        self.graphs = 0
        # XML allows nothing before its declaration, but a pasted file may begin with empty lines.
        self.content = text.content.lstrip()
        self.skipped = text.line_at(len(text.content) - len(self.content)) - 1

    def read(self) -> Reading:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.add_text
        self.parser.StartDoctypeDeclHandler = self.check_doctype
        try:
            self.parser.Parse(self.content, True)
        except expat.ExpatError as error:
            raise self.fault(f"not valid XML: {expat.ErrorString(error.code)}") from None
        if not self.graphs:
            raise InputError("this GraphML holds no <graph>", self.source)
        self.builder.warn_of_undeclared(self.labels)
        return self.builder.finish(self.labels if self.builder.has_serial_ids() else None)

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def fault(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line())

    def check_doctype(self, _name: str, _system: str | None, _public: str | None, has_declarations: bool) -> None:
        if has_declarations:
            raise self.fault("its DOCTYPE declares entities or defaults, which are not read: they can expand endlessly")
        # expat would drop such an entity from a name in silence.
        if entity := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)\w{1,40};", self.content):
            raise self.fault(f"the entity {entity[0]} comes from its DOCTYPE's file, which is not read")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self.open and tag != "graphml":
            raise self.fault(f"this XML is not GraphML: its root is <{tag[:40]}>")
        if len(self.open) >= limits.MAX_DEPTH:
            raise too_deep(self.source, self.line())
        if tag in ("hyperedge", "locator"):
            raise self.fault(f"<{tag}> is not read; write each arc as an <edge> in this file")
        if tag == "graph" and len(self.open) == 1:
            self.graphs += 1
            if self.graphs > 1:
                raise self.fault("a second graph begins here; give each graph a file of its own")
        self.open.append(_Element(tag, attributes, self.line()))

    def add_text(self, text: str) -> None:
        if self.open[-1].tag in ("data", "default", "NodeLabel"):
            self.open[-1].text.append(text)

    def end(self, _name: str) -> None:
        element = self.open.pop()
        if not self.open:
            return
        parent, text = self.open[-1], "".join(element.text).strip()
        if element.tag == "data":
            key = element.attributes.get("key", "")
            if (name := self.key_names.get(key, key)) in _MEANINGFUL:
                parent.data[name] = text
        elif element.tag == "default":
            parent.data["default"] = text
        elif element.tag == "key":
            self.add_key(element)
        elif element.tag == "NodeLabel" and text:  # yEd
            node = next((outer for outer in reversed(self.open) if outer.tag == "node"), parent)
            node.data.setdefault("label", text)
        elif element.tag == "node" and parent.tag == "graph":
            self.add_node(element)
        elif element.tag == "edge" and parent.tag == "graph":
            self.add_edge(element, parent)
        elif element.tag.lower() in ("node", "edge") and all(outer.tag != "data" for outer in self.open):
            raise self.fault(f"<{element.tag}> must be in lower case and stand directly in a <graph>")

    def add_key(self, key: _Element) -> None:
        identity = self.required(key, "id")
        name = self.key_names[identity] = key.attributes.get("attr.name", identity).lower()
        if self.graphs and name in COST_KEYS:
            raise self.fault("this <key> must stand before the <graph> that uses it")
        for kind, defaults in self.defaults.items():
            if "default" in key.data and name in COST_KEYS and key.attributes.get("for", "all") in (kind, "all"):
                defaults[name] = key.data["default"]

    def add_node(self, node: _Element) -> None:
        name = self.required(node, "id")
        if name in self.labels:
            raise InputError(f"two nodes have the id {name!r}", self.source, node.line)
        self.labels[name] = node.data.get("name") or node.data.get("label", "")
        self.builder.add_node(name, cost_among(self.defaults["node"] | node.data), node.line)

    def add_edge(self, edge: _Element, graph: _Element) -> None:
        own = edge.attributes.get("directed")
        if own is None and graph.attributes.get("edgedefault") != "directed":
            raise UndirectedError('its <graph> lacks edgedefault="directed"', self.source, graph.line)
        if own not in (None, "true", "1"):
            raise UndirectedError(f'an edge says directed="{own[:20]}"', self.source, edge.line)
        cost = cost_among(self.defaults["edge"] | edge.data)
        self.builder.add_arc(self.required(edge, "source"), self.required(edge, "target"), cost, edge.line)

    def required(self, element: _Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise InputError(f"this <{element.tag}> has no {attribute}", self.source, element.line)
        return element.attributes[attribute]
