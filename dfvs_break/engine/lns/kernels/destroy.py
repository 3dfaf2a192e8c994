# cython: infer_types=True
"""Chooses the removed vertices that a step puts back."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, members_of
from dfvs_break.engine.kernels.greedy import h_values

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class Destroyer:
    """Each method returns the answer without up to `k` of its vertices."""

    graph: Digraph
    chance: Chance
    h: cython.double[::1]

    def __init__(self, graph: Digraph, seed: int) -> None:
        self.graph = graph
        self.chance = Chance(seed)
        self.h = h_values(graph)

    def by_tournament(self, removed: bytearray, k: cython.int) -> bytearray:
        """The published choice: of three vertices drawn, the one with the least h(v) goes back."""
        result = bytearray(removed)
        mask: cython.uchar[::1] = result
        pool: cython.int[::1] = members_of(mask)
        count: cython.int = len(pool)
        for _ in range(min(k, count)):
            winner = self.chance.below(count)
            for _rival in range(2):
                rival = self.chance.below(count)
                if self.h[pool[rival]] < self.h[pool[winner]]:
                    winner = rival
            mask[pool[winner]] = 0
            count -= 1
            pool[winner] = pool[count]
        return result

    def by_nearness(self, removed: bytearray, k: cython.int) -> bytearray:
        """Those met first by a search that spreads at random from one vertex, along arcs in either direction."""
        result = bytearray(removed)
        mask: cython.uchar[::1] = result
        seen: cython.uchar[::1] = bytearray(self.graph.n)
        frontier: cython.int[::1] = ints(self.graph.n)
        frontier[0] = self.chance.below(self.graph.n)
        seen[frontier[0]] = 1
        count = 1
        while count and k:
            pick = self.chance.below(count)
            v = frontier[pick]
            count -= 1
            frontier[pick] = frontier[count]
            k -= mask[v]
            mask[v] = 0
            out = self.graph.out_start[v + 1] - self.graph.out_start[v]
            for i in range(out + self.graph.in_start[v + 1] - self.graph.in_start[v]):
                if i < out:
                    w = self.graph.out_to[self.graph.out_start[v] + i]
                else:
                    w = self.graph.in_from[self.graph.in_start[v] + i - out]
                if not seen[w]:
                    seen[w] = 1
                    frontier[count] = w
                    count += 1
        return result
