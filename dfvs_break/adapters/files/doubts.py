"""Warnings about graphs that were read without a fault, but perhaps not as they were meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from dfvs_break.graph import Graph, Reading

_CHECKED_SIZE = 100_000
"""Graphs that people type or paste, and so mistype, have fewer vertices and arcs than this."""
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\xad\u200b-\u200f\u2060\ufeff]")


def doubts_about_names(graph: Graph, source: str) -> Iterator[str]:
    """Two spellings of one name make two vertices, and a cycle through that name is lost."""
    if len(graph.names) > _CHECKED_SIZE:
        return
    by_look: dict[str, str] = {}
    for name in graph.names:
        look = name if name.isascii() and name.isalnum() else _look_of(name)
        if by_look.setdefault(look, name) != name:
            yield f"{source}: {by_look[look]!a} and {name!a} look alike, but were read as two vertices"
            return


def _look_of(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", name)).split())


def doubts_about_list(reading: Reading, source: str) -> Iterator[str]:
    """Signs that a list was split in the wrong places, or means something else than it was taken to."""
    graph, names = reading.graph, reading.graph.names
    if reading.stats["format"] == "pace" or len(graph.tails) > _CHECKED_SIZE:
        return
    if len(graph.tails) > 1 and set(graph.tails).isdisjoint(graph.heads):
        example = f"{names[graph.tails[-1]]!r} -> {names[graph.heads[-1]]!r}"
        yield f"{source}: no name is both a source and a target; check that arcs such as {example} are read as meant"
    elif compound := _compound_target(graph):
        yield f"{source}: {compound!r} was read as one name; write one arc on each row, with nothing after it"
    if len(names) > 3 and [name for name in names if not name.isdecimal()] == names[:2]:
        yield f"{source}: {names[0]!r} -> {names[1]!r} was read as an arc; a header must say source and target"
    loop = next((names[tail] for tail, head in zip(graph.tails, graph.heads, strict=True) if tail == head), None)
    if loop is not None and reading.stats["format"] == "edges" and graph.arc_costs is None:
        yield f"{source}: {loop!r} leads to itself; for tsort's meaning of such a line, pass --input-format tsort"


def _compound_target(graph: Graph) -> str | None:
    """A target that is only other names joined, as in "b, c", "b;" or "b # a remark"."""
    sources, known = {graph.names[tail] for tail in graph.tails}, {"", *graph.names}
    for name in graph.names:
        if name not in sources:
            parts = re.split(r"[\s,;|]+", name.partition(" #")[0])
            if not sources.isdisjoint(parts) and known.issuperset(parts):
                return name
    return None
