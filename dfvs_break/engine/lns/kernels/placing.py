# cython: infer_types=True
"""Puts removed vertices back at fixed places in a topological order.

That fixes the potentials of the MTZ model. Each arc that points backwards then says "remove one of my ends", as a
2-cycle does, and no other row is needed. So hundreds of vertices go back at the price of a handful.
"""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.components import topological_order
from dfvs_break.engine.kernels.digraph import ints, members_of

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap


@cython.final
@cython.cclass
class Placer:
    """Keeps a place between 0 and 1 for each vertex. Places rise along every arc among the vertices left."""

    graph: Digraph
    chance: Chance
    heap: Heap
    place: cython.double[::1]
    removed: cython.uchar[::1]

    def __init__(self, graph: Digraph, seed: int) -> None:
        self.graph = graph
        self.chance = Chance(seed)
        self.heap = Heap(2 * graph.n)
        self.place = array("d", [0]) * graph.n

    def conflicts(self, removed: bytearray, k: cython.int, ratio: cython.double) -> tuple[Digraph, array[int]]:
        """Put back up to `k` vertices that each displace at most `ratio` times their cost.

        Returns a graph with a 2-cycle for each backward arc, and the origin of each of its vertices.
        """
        self.removed = bytearray(removed)
        if not self._shuffle():
            order: cython.int[::1] = topological_order(self.graph, removed)
            for i in range(len(order)):
                self.place[order[i]] = (i + 1.0) / (len(order) + 1.0)
            self._shuffle()
        pool: cython.int[::1] = members_of(removed)
        size: cython.int = len(pool)
        chosen: list[int] = []
        while size and len(chosen) < k:
            pick = self.chance.below(size)
            v = pool[pick]
            size -= 1
            pool[pick] = pool[size]
            if not self.graph.loop[v] and self._settle(v, ratio * self.graph.cost[v]):
                chosen.append(v)
        return self._conflict_graph(array("i", chosen))

    def _conflict_graph(self, origins: array[int]) -> tuple[Digraph, array[int]]:
        local: cython.int[::1] = ints(self.graph.n, -1)
        chosen: cython.int[::1] = origins[:]
        for i in range(len(chosen)):
            local[chosen[i]] = i
        tails, heads = array("i"), array("i")
        for i in range(len(chosen)):
            v = chosen[i]
            out = self.graph.out_start[v + 1] - self.graph.out_start[v]
            for j in range(out + self.graph.in_start[v + 1] - self.graph.in_start[v]):
                if j < out:
                    w = self.graph.out_to[self.graph.out_start[v] + j]
                    backward = self.place[w] <= self.place[v]
                else:
                    w = self.graph.in_from[self.graph.in_start[v] + j - out]
                    backward = self.place[w] >= self.place[v]
                if backward and (local[w] >= 0 or not self.removed[w]):
                    if local[w] < 0:
                        local[w] = len(origins)
                        origins.append(w)
                    tails.append(i)
                    heads.append(local[w])
        costs = array("q", map(self.graph.costs.__getitem__, origins))
        return Digraph(len(origins), tails + heads, heads + tails, costs), origins

    @cython.cfunc
    @cython.exceptval(check=False)
    def _between(self, low: cython.double, high: cython.double) -> cython.double:
        return low + (high - low) * (self.chance.below(1 << 20) + 0.5) / (1 << 20)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _shuffle(self) -> cython.bint:
        """Move each vertex that is left to any place that keeps the order. False if there was no order to keep."""
        for v in range(self.graph.n):
            if self.removed[v]:
                continue
            low = 0.0
            high = 1.0
            for i in range(self.graph.in_start[v] + self.graph.mutual[v], self.graph.in_start[v + 1]):
                if not self.removed[self.graph.in_from[i]]:
                    low = max(low, self.place[self.graph.in_from[i]])
            for i in range(self.graph.out_start[v] + self.graph.mutual[v], self.graph.out_start[v + 1]):
                if not self.removed[self.graph.out_to[i]]:
                    high = min(high, self.place[self.graph.out_to[i]])
            place = self._between(low, high)
            if low < place < high:
                self.place[v] = place
            elif not low < self.place[v] < high:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _settle(self, v: cython.int, allowed: cython.double) -> cython.bint:
        """Give `v` a place where it displaces the least cost, and say whether that is within `allowed`."""
        displaced = 0.0
        # A kept vertex must not be displaced, yet its huge cost would swallow the others in a sum.
        dear = 2 * allowed
        for i in range(self.graph.in_start[v], self.graph.in_start[v + 1]):
            u = self.graph.in_from[i]
            if not self.removed[u]:
                displaced += min(self.graph.cost[u], dear)
                if i >= self.graph.in_start[v] + self.graph.mutual[v]:
                    self.heap.push(-1 - u, self.place[u])
        for i in range(self.graph.out_start[v] + self.graph.mutual[v], self.graph.out_start[v + 1]):
            if not self.removed[self.graph.out_to[i]]:
                self.heap.push(self.graph.out_to[i], self.place[self.graph.out_to[i]])
        least = dear
        ties = 0
        low = 0.0
        while True:
            high = self.heap.key[0] if self.heap.size else 1.0
            if displaced <= least:
                ties = ties + 1 if displaced == least else 1
                least = displaced
                if self.chance.below(ties) == 0:
                    self.place[v] = self._between(low, high)
            if not self.heap.size:
                return least <= allowed
            low = high
            u = self.heap.pop()
            displaced += min(self.graph.cost[u], dear) if u >= 0 else -min(self.graph.cost[-1 - u], dear)
