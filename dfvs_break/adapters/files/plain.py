"""Tells apart the formats that have no signature: PACE, tables and lists. What fits two of them is refused."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice

from dfvs_break.adapters.files.builder import UndirectedError
from dfvs_break.adapters.files.doubts import doubts_about_list
from dfvs_break.adapters.files.edge_list import read_edge_list
from dfvs_break.adapters.files.edge_table import find_edge_table, read_edge_table, refuse_lost_arcs
from dfvs_break.adapters.files.pace import Header, find_header, read_pace
from dfvs_break.adapters.files.word_lists import has_rules, read_adjacency_list
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Graph, Reading
from dfvs_break.textio.source import Text
from dfvs_break.textio.table import first_lines

_SAYS_UNDIRECTED = re.compile(r"\s*(#\s*undirected graph|%\s*sym\b)", re.IGNORECASE)


def read_plain(text: Text, cut: CutKind | None) -> Reading:
    if said := _SAYS_UNDIRECTED.match(text.content):  # as SNAP and KONECT do
        raise UndirectedError(f"it says `{said[1]}`", text.name, text.line_at(said.start(1)))
    if header := find_header(text):
        reading = _read_numbers(text, header, cut)
    elif table := find_edge_table(text):
        reading = read_edge_table(table, cut)
        refuse_lost_arcs(table, reading.graph.names)
    elif has_rules(text):
        reading = replace(read_adjacency_list(text, cut), stats={"format": "adjlist"})
    else:
        reading = read_edge_list(text, cut)
    return replace(reading, warnings=(*reading.warnings, *doubts_about_list(reading, text.name)))


def _read_numbers(text: Text, header: Header, cut: CutKind | None) -> Reading:
    """The first line is a PACE header, or else an arc between two numbers."""
    if header.code is not None and not int(header.code):  # no arc costs 0
        return replace(read_pace(text, cut), stats={"format": "pace"})
    try:
        as_edges = read_edge_list(text, cut)
    except InputError as edge_fault:
        try:
            return replace(read_pace(text, cut), stats={"format": "pace"})
        except InputError as pace_fault:
            raise edge_fault if _has_even_rows(text, header) else pace_fault from None
    if len(as_edges.graph.tails) - 1 <= header.vertices:
        _refuse_metis(text, header, cut)
    _refuse_counts(as_edges.graph, header, text)
    return as_edges


def _refuse_metis(text: Text, header: Header, cut: CutKind | None) -> None:
    """`text` is a valid edge list. Refuse it if it is a valid METIS file too."""
    try:
        read_pace(text, cut)
    except UndirectedError as fault:
        cause = f"{fault.cause} (if it is an edge list, pass --input-format edges)"
    except InputError:
        return
    else:
        cause = "this fits both METIS and an edge list; pass --input-format pace or edges"
    raise InputError(cause, text.name, header.line)


def _has_even_rows(text: Text, header: Header) -> bool:
    """Whether at least half of the first rows are as wide as the first, as in an edge list."""
    rows = first_lines(text, header.line + 50)[header.line :]
    width = 2 if header.code is None else 3
    return 2 * sum(len(row.split()) == width for row in rows) >= len(rows)


def _refuse_counts(graph: Graph, header: Header, text: Text) -> None:
    """Contest problems put the numbers of vertices and arcs above the list. Read as an arc, they may close a cycle."""
    if header.code is not None or not 0 < header.arcs == len(graph.tails) - 1:
        return
    rest = {graph.names[vertex] for ends in (graph.tails, graph.heads) for vertex in islice(ends, 1, None)}
    if all(name.isdecimal() and len(name) < 19 and int(name) <= header.vertices for name in rest):
        cause = "the first line may be an arc, or the numbers of vertices and arcs"
        advice = "if it is an arc, pass --input-format edges, and if not, put # before it"
        raise InputError(f"{cause}; {advice}", text.name, header.line)
