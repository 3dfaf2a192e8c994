"""A graph seen as pairs of names, which stay the same when lines move or a statement is repeated."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from dfvs_break.cutting.tangles import find_tangles
from dfvs_break.graph import Graph, Link

Edge = tuple[str, str]


def edges_of(links: Iterable[Link]) -> set[Edge]:
    return {(link.source, target) for link in links for target in link.targets}


def narrowed(link: Link, edges: Container[Edge]) -> Link:
    """`link` with only those of its edges that are in `edges`. It may be left with no target."""
    targets = tuple(target for target in link.targets if (link.source, target) in edges)
    if targets == link.targets:
        return link
    return replace(link, targets=targets, implicit=tuple(name for name in link.implicit if name in targets))


def tangled_edges(graph: Graph) -> set[Edge]:
    """The edges that lie on a cycle."""
    home = {name: number for number, members in enumerate(find_tangles(graph)) for name in members}
    links = (link for link in graph.links if link.source in home)
    return {(source, target) for source, target in edges_of(links) if home[source] == home.get(target)}


def on_cycles(edges: Iterable[Edge]) -> set[Edge]:
    return tangled_edges(Graph.from_links((), (Link(source, (target,)) for source, target in edges)))


class Remainder:
    """The edges that a cut leaves. They hold no cycle, so each edge of the cut can be tried against them."""

    def __init__(self, edges: Iterable[Edge]) -> None:
        self._successors: dict[str, list[str]] = {}
        for edge in sorted(edges):
            self.add(edge)

    def add(self, edge: Edge) -> None:
        self._successors.setdefault(edge[0], []).append(edge[1])

    def cycle(self, source: str, targets: Sequence[str]) -> tuple[str, ...]:
        """A shortest cycle that edges from `source` to `targets` would close, or () if they close none."""
        before = dict.fromkeys(targets, source)
        queue = list(before)
        for name in queue:
            if name == source:
                backwards = [before[source]]
                while backwards[-1] != source:
                    backwards.append(before[backwards[-1]])
                return tuple(reversed(backwards))
            for successor in self._successors.get(name, ()):
                if successor not in before:
                    before[successor] = name
                    queue.append(successor)
        return ()


def needed(cut: set[Edge], edges: set[Edge]) -> set[Edge]:
    """A part of `cut` that still breaks every cycle of `edges`, and of which nothing more can be dropped."""
    remainder = Remainder(edges - cut)
    kept = set()
    for source, target in sorted(cut & edges):
        if remainder.cycle(source, [target]):
            kept.add((source, target))
        else:
            remainder.add((source, target))
    return kept
