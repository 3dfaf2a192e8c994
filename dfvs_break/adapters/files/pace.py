"""PACE 2022 files, and METIS files that hold a directed graph: a header, then the heads of each vertex on its line."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from dfvs_break.adapters.files.builder import UndirectedError
from dfvs_break.adapters.files.costs import excuse
from dfvs_break.adapters.files.kernels.pace import scan_rows
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Graph, Node, Reading
from dfvs_break.textio.source import Text

_HEADER = re.compile(
    r"(?>(?:\s++|[%#].*+)*)"
    r"(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,18}))?)?[ \t]*+(?:[%#].*+)?$\n?",
    re.MULTILINE | re.ASCII,
)


class Numerals(Sequence[str]):
    """The names "1" to `count`, made as they are asked for."""

    def __init__(self, count: int) -> None:
        self._numbers = range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers)

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> list[str]: ...
    def __getitem__(self, place: int | slice) -> str | list[str]:
        return list(map(str, self._numbers[place])) if isinstance(place, slice) else str(self._numbers[place])


@dataclass(frozen=True)
class Header:
    vertices: int
    arcs: int
    code: str | None
    """METIS's three flags, as written: whether rows hold sizes, costs of vertices and costs of arcs."""
    costs_per_vertex: int
    line: int
    end: int


def find_header(text: Text) -> Header | None:
    if not (found := _HEADER.match(text.content)):
        return None
    line = text.line_at(found.start(1))
    return Header(int(found[1]), int(found[2]), found[3], int(found[4] or 1), line, found.end())


def read_pace(text: Text, cut: CutKind | None) -> Reading:
    header = find_header(text)
    if header is None:
        raise InputError("a PACE file begins with the numbers of vertices and arcs, as in `4 5 0`", text.name)
    _check_promises(header, text)
    data = text.content[header.end :].replace("\xa0", " ").encode() + b"\n"
    has_sizes, has_vertex_costs, has_arc_costs = (flag == "1" for flag in (header.code or "").zfill(3))
    tails, heads = array("i", [0]) * header.arcs, array("i", [0]) * header.arcs
    vertex_costs = array("d", [1]) * (header.vertices * has_vertex_costs)
    arc_costs = array("d", [1]) * (max(header.arcs, 1) * has_arc_costs)
    leading = has_sizes + has_vertex_costs
    rows, arcs, fault = scan_rows(data, header.vertices, leading, tails, heads, vertex_costs, arc_costs)
    if fault >= 0:
        raise InputError(_explain(data, fault, rows, header), text.name, header.line + 1 + data.count(b"\n", 0, fault))
    if arcs != header.arcs:
        if arcs == 2 * header.arcs and _is_symmetric(data, header.vertices, leading, arcs, has_arc_costs):
            raise UndirectedError("it is a METIS file that lists each edge at both ends", text.name, header.line)
        raise InputError(f"the header promises {header.arcs} arcs, but the file holds {arcs}", text.name, header.line)
    warnings = _check_rows(header, rows, heads, text) if rows < header.vertices else []
    all_costs: dict[CutKind, array[float]] = {"nodes": vertex_costs, "edges": arc_costs}
    for kind, costs in all_costs.items():
        if 0 in costs:
            owner = costs.index(0) if kind == "nodes" else tails[costs.index(0)]
            warnings.append(
                excuse(InputError(f"the row of vertex {owner + 1} holds a cost of 0", text.name), kind, cut)
            )
            del costs[:]
    nodes = {str(name): Node(str(name), int(cost)) for name, cost in enumerate(vertex_costs, 1) if cost != 1}
    graph = Graph(Numerals(header.vertices), tails, heads, nodes, arc_costs=arc_costs[:arcs] or None)
    return Reading(graph, warnings=tuple(warnings))


def _check_promises(header: Header, text: Text) -> None:
    """Before any memory is set aside: an arc takes two bytes at the least, and a vertex one."""
    size = len(text.content) - header.end
    for count, things, most in ((header.vertices, "vertices", size + 64), (header.arcs, "arcs", size // 2 + 64)):
        if count > most:
            cause = f"the header promises {count} {things}, more than the file can hold; is it cut short?"
            raise InputError(cause, text.name, header.line)
    if header.costs_per_vertex != 1:
        raise InputError(
            f"each vertex has {header.costs_per_vertex} costs, and only one is read", text.name, header.line
        )


def _check_rows(header: Header, rows: int, heads: Sequence[int], text: Text) -> list[str]:
    """Editors strip the empty lines at the end. That is believed if an arc shows that the last vertex exists."""
    lines = rows - text.content.endswith("\n")
    cause = f"the header promises {header.vertices} vertices, but only {lines} lines follow"
    if header.vertices - 1 not in heads:
        raise InputError(f"{cause}; a vertex without arcs needs an empty line", text.name, header.line)
    return [f"{text.name}:{header.line}: {cause}; the missing ones were taken to be empty lines at the end"]


def _explain(data: bytes, fault: int, row: int, header: Header) -> str:
    words = data[fault : data.index(b"\n", fault)].split(maxsplit=1)
    if not words:
        return f"the row of vertex {row + 1} lacks a cost, which the header's code {header.code} promises"
    word = words[0][:40].decode(errors="replace")
    if row >= header.vertices:
        return f"the header promises {header.vertices} vertices, but more lines follow (an empty line is a vertex too)"
    if words[0].isdigit():
        return f"{word} is out of range: the vertices are numbered from 1 to {header.vertices}"
    return f"expected a whole number, found {word!r}"


def _is_symmetric(data: bytes, vertices: int, leading: int, arcs: int, has_arc_costs: bool) -> bool:
    tails, heads = array("i", [0]) * arcs, array("i", [0]) * arcs
    scan_rows(data, vertices, leading, tails, heads, array("d"), array("d", [0]) * has_arc_costs)
    # Sums that do not depend on the order tell this well enough for a message, and need no memory.
    pairs = zip(tails, heads, strict=True)
    return sum(hash((tail, head)) - hash((head, tail)) for tail, head in pairs) == 0
