"""Cycles that bound one repair, kept for later repairs that meet them again."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from dfvs_break.engine.kernels.digraph import Digraph

CYCLES_PER_VERTEX = 8


class CyclePool:
    """`origins` give the vertices of a repair's graph their lasting numbers."""

    def __init__(self) -> None:
        self._through: defaultdict[int, deque[tuple[int, ...]]] = defaultdict(lambda: deque(maxlen=CYCLES_PER_VERTEX))

    def remember(self, cycles: Iterable[list[int]], removed: bytearray, origins: Sequence[int]) -> None:
        """Keep each cycle that just one removed vertex breaks, under that vertex."""
        for cycle in cycles:
            breaking = [v for v in cycle if removed[v]]
            if len(breaking) == 1:
                kept, lasting = self._through[origins[breaking[0]]], tuple([origins[v] for v in cycle])
                if lasting not in kept:
                    kept.append(lasting)

    def recall(self, graph: Digraph, origins: Sequence[int]) -> list[list[int]]:
        """The cycles kept that are cycles of `graph`. The reductions give each repair arcs of its own."""
        local = {origin: v for v, origin in enumerate(origins)}
        present = set(local)
        found = []
        for origin in origins:
            for lasting in filter(present.issuperset, self._through.get(origin, ())):
                cycle = [local[member] for member in lasting]
                if all(v in graph.successors(u) for u, v in zip(cycle[-1:] + cycle, cycle, strict=False)):
                    found.append(cycle)
        return found
