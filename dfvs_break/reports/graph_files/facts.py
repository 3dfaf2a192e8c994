"""What a saved graph says about its nodes and arcs, whatever the format."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import repeat

from dfvs_break.graph import Graph
from dfvs_break.reports.words import plain_number
from dfvs_break.textio.escape import printable

Fact = str | float | bool | None
Facts = Mapping[str, Fact]

# Readers trim the ends of a name and drop byte-order marks, and XML has no way to write the last two.
_FRAGILE = re.compile(r"^\s|\s$|[\ufeff\ufffe\uffff]")


def node_costs(graph: Graph) -> dict[str, float]:
    return {name: plain_number(node.cost) for name, node in sorted(graph.nodes.items()) if node.cost != 1}


def arcs(graph: Graph) -> Iterator[tuple[int, int, Facts]]:
    """Each arc's two ends, and what else is known of it."""
    bare = graph.arc_links is None and graph.arc_costs is None
    facts = repeat({}) if bare else (_arc_facts(graph, arc) for arc in range(len(graph.tails)))
    return zip(graph.tails, graph.heads, facts, strict=False)


def _arc_facts(graph: Graph, arc: int) -> Facts:
    link = graph.link_of(arc)
    facts: dict[str, Fact] = {}
    if link.cost != 1:
        facts["cost"] = plain_number(link.cost)
    if link.path is not None:
        facts |= {"path": link.path, "line": link.line}
    if link.kind:
        facts |= {"kind": link.kind, "implicit": graph.names[graph.heads[arc]] in link.implicit}
    if link.protected:
        facts["protected"] = True
    if graph.arc_links is not None and len(link.targets) > 1:
        facts["link"] = graph.arc_links[arc]  # arcs with one number are cut together, at one cost
    return facts


def spelled(fact: Fact) -> str:
    """With what no reader would get back as it is spelled out, as in `\\n`."""
    if not isinstance(fact, str):
        return "" if fact is None else str(fact).lower()
    return _FRAGILE.sub(lambda match: f"\\u{ord(match[0]):04x}", printable(fact))


def spelled_names(graph: Graph, spell: Callable[[str], str] = spelled) -> list[str]:
    """A name that had to change never becomes another's, as that would join two nodes."""
    taken = {"", *graph.names}
    names = []
    for name in graph.names:
        written = spell(name)
        if written != name or not name:
            while written in taken:
                written += "'"
            taken.add(written)
        names.append(written)
    return names
