"""The evidence for each part of an answer: a cycle that nothing else in the answer breaks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from dfvs_break.analysis import Analysis
from dfvs_break.graph import Link

Cycle = tuple[str, ...]

# Evidence is a courtesy. Past this many steps of search, the rest of a huge answer goes without.
SEARCH_STEPS = 5_000_000


def inner_arcs(analysis: Analysis) -> Iterator[tuple[int, str, str, int]]:
    """Each arc inside a tangle, as the tangle's place in the answer, the arc's two ends and its number."""
    graph = analysis.graph
    home = {name: number for number, tangle in enumerate(analysis.answer.tangles) for name in tangle.members}
    if not home:
        return
    homes = [home.get(name, -1) for name in graph.names]
    for arc, (tail, head) in enumerate(zip(graph.tails, graph.heads, strict=True)):
        if homes[tail] == homes[head] >= 0:
            yield homes[tail], graph.names[tail], graph.names[head], arc


class Evidence:
    """Searches what is left of the tangles once `cuts` are made and `removed` are gone."""

    def __init__(self, analysis: Analysis, cuts: Iterable[Link] = (), removed: Collection[str] = ()) -> None:
        cut = set(cuts)
        self._removed = frozenset(removed)
        self._steps_left = SEARCH_STEPS
        self._successors: dict[str, dict[str, None]] = {}
        for _, source, target, arc in inner_arcs(analysis):
            if not cut or analysis.graph.link_of(arc) not in cut:
                self._successors.setdefault(source, {})[target] = None

    def through_link(self, link: Link) -> Cycle:
        return self._shortest(link.source, sorted(link.targets, key=lambda target: target in link.implicit))

    def through_node(self, name: str) -> Cycle:
        return self._shortest(name, self._successors.get(name, ()))

    def _shortest(self, start: str, first_steps: Iterable[str]) -> Cycle:
        """A shortest cycle that leaves `start` by one of `first_steps`, or () if none is found."""
        before = dict.fromkeys(first_steps, start)
        queue = list(before)
        for name in queue:
            if start in before or self._steps_left < 0:
                break
            successors = () if name in self._removed else self._successors.get(name, ())
            self._steps_left -= len(successors)
            for successor in successors:
                if successor not in before:
                    before[successor] = name
                    queue.append(successor)
        if start not in before:
            return ()
        cycle = [before[start]]
        while cycle[-1] != start:
            cycle.append(before[cycle[-1]])
        return tuple(reversed(cycle))
