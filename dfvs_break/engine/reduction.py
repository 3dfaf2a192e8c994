"""Shrink a graph to independent parts, and turn their answers back into one for the whole."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from dfvs_break.engine.budget import SLICE, Budget
from dfvs_break.engine.kernels.arcrules import ChordSweep, drop_between_components
from dfvs_break.engine.kernels.components import cyclic_components
from dfvs_break.engine.kernels.digraph import Digraph, gather, scatter
from dfvs_break.engine.kernels.reducer import Reducer
from dfvs_break.engine.kernels.trail import Trail
from dfvs_break.engine.kernels.workgraph import WorkGraph
from dfvs_break.engine.rules import ALL, PUBLISHED, Rule

MOST_PARTS = 1000
HUGE = 400_000


@dataclass(frozen=True)
class Part:
    """A strongly connected component of what is left. Where there are very many, small ones share a part."""

    graph: Digraph
    origins: array[int]
    """For each vertex, its number in the original graph."""

    def project(self, removed: bytearray) -> bytearray:
        """An answer for the original graph, as far as this part goes. It may leave cycles here: `complete` it."""
        return bytearray(gather(removed, self.origins))


@dataclass(frozen=True)
class Reduction:
    """The least cost of the original graph is `offset` plus the least costs of the `parts`."""

    size: int
    offset: int
    parts: tuple[Part, ...]
    trail: Trail

    def lift(self, answers: Sequence[bytearray]) -> bytearray:
        """From an answer for each part, one for the original graph that costs at most `offset` more."""
        removed = bytearray(self.size)
        for part, answer in zip(self.parts, answers, strict=True):
            scatter(answer, part.origins, removed)
        self.trail.lift(removed)
        return removed

    def doubtful(self, removed: bytearray) -> bytearray:
        """Those of a lifted answer that may be redundant, though no part's answer held a redundant vertex."""
        doubts = bytearray(removed)
        for part in self.parts:
            scatter(bytearray(part.graph.n), part.origins, doubts)
        for v in self.trail.renamed():
            doubts[v] = removed[v]
        return doubts


def reduce(graph: Digraph, budget: Budget, rules: Rule = ALL, growth: int = 40, probing: int = 20_000_000) -> Reduction:
    """Apply `rules` until none fits, the budget is spent, or the steps pass a multiple of the graph's size.

    The kept vertices must hold no cycle. One step adds at most `growth` arcs, and a pass in search of chordless cycles
    takes about `probing` steps.
    """
    work = WorkGraph(graph)
    # The struction adds arcs that hide other rules, so it waits until they are done.
    reducer = Reducer(work, rules & ~Rule.STRUCTION, growth)
    allowed = 600 * (graph.n + graph.m) + 10 * probing

    def finish(run: Callable[[int], bool]) -> bool:
        while not run(SLICE):
            if budget.spent or work.work > allowed:
                return False
        return True

    settled, size = -1, 0
    while finish(reducer.run) and work.alive_count and work.changes != settled:
        # On a huge graph a pass takes seconds, so it has to earn them.
        if work.changes - settled < (size - HUGE) // 200:
            break
        settled = work.changes
        left, origins = work.snapshot()
        size = left.m
        one_way = left.m - 2 * left.two_cycles
        if one_way and rules & (Rule.SCC | Rule.PIE):
            drop_between_components(work, left, origins, Rule.PIE in rules)
        if one_way and work.changes == settled and rules & (Rule.DOME | Rule.CHORDLESS):
            # Without 2-cycles to serve as chords, a deep search nearly always ends in a cycle or in nothing.
            deepest = 20_000 if 20 * left.two_cycles > one_way else 200
            finish(ChordSweep(work, min(probing // one_way, deepest) if Rule.CHORDLESS in rules else 0).run)
        if budget.spent or work.work > allowed:
            break
        if work.changes == settled and rules & ~PUBLISHED:
            reducer.rules = int(rules)
            reducer.revisit()
    reducer.run(0)
    left, origins = work.snapshot()
    return Reduction(graph.n, work.offset, tuple(_split(left, origins)), reducer.folding.trail())


def _split(graph: Digraph, origins: array[int]) -> Iterator[Part]:
    groups = cyclic_components(graph)
    least = graph.n // MOST_PARTS if len(groups) > MOST_PARTS else 0
    members = array("i")
    for number, group in enumerate(sorted(groups, key=len), 1):
        members += group
        if len(members) == graph.n:
            yield Part(graph, origins) if len(groups) == 1 else _part(graph, origins, members)
        elif len(members) >= least or number == len(groups):
            yield _part(graph, origins, members)
            members = array("i")


def _part(graph: Digraph, origins: array[int], members: array[int]) -> Part:
    return Part(graph.induced(members), array("i", map(origins.__getitem__, members)))
