# cython: infer_types=True
"""Finds the cycles that a whole or fractional answer fails to break."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.cycles import CycleFinder
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap


@cython.final
@cython.cclass
class Separator:
    """Dijkstra's search over one-way arcs, since the cliques already hold every 2-cycle.

    A vertex weighs its value, plus a little that grows with each cycle found through it. So cycles are short, and
    those of one call differ from each other.
    """

    graph: Digraph
    finder: CycleFinder
    chance: Chance
    heap: Heap
    whole: cython.uchar[::1]
    weight: cython.double[::1]
    uses: cython.int[::1]
    roots: cython.int[::1]
    parent: cython.int[::1]
    seen: cython.longlong[::1]
    closes: cython.longlong[::1]
    stamp: cython.longlong

    def __init__(self, graph: Digraph, seed: int) -> None:
        self.graph = graph
        self.finder = CycleFinder(graph)
        self.chance = Chance(seed)
        self.heap = Heap(graph.n)
        self.whole = bytearray(graph.n)
        self.weight = array("d", [0]) * graph.n
        self.uses, self.roots, self.parent = ints(graph.n), ints(graph.n), ints(graph.n)
        self.seen, self.closes = longs(graph.n), longs(graph.n)
        self.stamp = 0

    def violated(self, values: cython.double[::1], reuse: cython.int, work: cython.longlong) -> list[list[int]]:
        """Chordless cycles whose values add up to less than 1.

        No search starts at a vertex that is on `reuse` of them. It ends after about `work` steps.
        """
        hop = 1e-6
        count = 0
        with cython.nogil:
            for v in range(self.graph.n):
                self.whole[v] = values[v] > 0.98
                self.weight[v] = max(values[v], 0.0) + (hop / 100 if self.graph.kept[v] else hop)
                self.uses[v] = 0
            self.finder.prepare(self.whole, True)
            for v in range(self.graph.n):
                if self.finder.parts.label[v] >= 0 and not self.graph.kept[v]:
                    self.roots[count] = v
                    count += 1
        self.finder.work = 0
        found: list[list[int]] = []
        while count and self.finder.work < work:
            pick = self.chance.below(count)
            root = self.roots[pick]
            count -= 1
            self.roots[pick] = self.roots[count]
            if self.uses[root] >= reuse:
                continue
            with cython.nogil:
                length = self.finder.without_chords(self._lightest(root))
            cycle = [self.finder.cycle[i] for i in range(length)]
            for i in range(length):
                v = self.finder.cycle[i]
                self.uses[v] += 1
                self.weight[v] += 0 if self.graph.kept[v] else hop / 4
            if cycle:
                found.append(cycle)
                self.finder.work += 200
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _lightest(self, root: cython.int) -> cython.int:
        """Put the lightest cycle through `root` in the finder's `cycle`. Its length, or 0 if it is not violated."""
        self.stamp += 1
        label = self.finder.parts.label[root]
        for i in range(self.graph.in_start[root] + self.graph.mutual[root], self.graph.in_start[root + 1]):
            self.closes[self.graph.in_from[i]] = self.stamp
        self.seen[root] = self.stamp
        self.heap.size = 0
        self.heap.push(root, self.weight[root])
        while self.heap.size:
            distance = self.heap.key[0]
            v = self.heap.pop()
            if self.closes[v] == self.stamp:
                return self._trace(root, v)
            self.finder.work += 10 + self.graph.out_start[v + 1] - self.graph.out_start[v]
            for i in range(self.graph.out_start[v] + self.graph.mutual[v], self.graph.out_start[v + 1]):
                w = self.graph.out_to[i]
                # The weight is on the vertex, so the first way to it is the lightest.
                if self.finder.parts.label[w] == label and self.seen[w] != self.stamp:
                    self.seen[w] = self.stamp
                    self.parent[w] = v
                    if distance + self.weight[w] < 0.99:
                        self.heap.push(w, distance + self.weight[w])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trace(self, root: cython.int, last: cython.int) -> cython.int:
        length = 1
        v = last
        while v != root:
            v = self.parent[v]
            length += 1
        for i in range(length - 1, -1, -1):
            self.finder.cycle[i] = last
            last = self.parent[last]
        return length
