# cython: infer_types=True
"""A lower bound from cliques of 2-cycles and from cycles, packed so that no vertex is charged more than it costs."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.cycles import CycleFinder
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap


@cython.final
@cython.cclass
class _Packing:
    graph: Digraph
    finder: CycleFinder
    heap: Heap
    slack: cython.longlong[::1]
    spent: cython.uchar[::1]
    clique: cython.int[::1]
    joined: cython.longlong[::1]
    stamp: cython.longlong
    bound: cython.longlong

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.finder = CycleFinder(graph)
        self.heap = Heap(graph.n)
        self.slack = graph.costs[:]
        self.spent = bytearray(graph.n)
        self.clique, self.joined = ints(graph.n), longs(graph.n)
        self.stamp = self.bound = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def charge(self, members: cython.int[::1], size: cython.int, needed: cython.int) -> cython.void:
        """Every answer removes `needed` of `members`, so each can pay as much as the poorest has left."""
        least = self.slack[members[0]]
        for i in range(size):
            least = min(least, self.slack[members[i]])
        self.bound += least * needed
        for i in range(size):
            v = members[i]
            self.slack[v] -= least
            if not self.slack[v]:
                self.spent[v] = 1
                self.finder.parts.label[v] = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def grow_clique(self, v: cython.int) -> cython.int:
        """Fill `clique` from `v`, preferring partners that have few others, and return its size."""
        # `joined[w]` rises by one for each member that w forms a 2-cycle with, as long as it does with all.
        self.stamp += self.graph.n + 1
        first = self.graph.out_start[v]
        for i in range(first, first + self.graph.mutual[v]):
            self.joined[self.graph.out_to[i]] = self.stamp + 1
        self.clique[0] = v
        size = 1
        while True:
            best = -1
            self.finder.work += self.graph.mutual[v]
            for i in range(first, first + self.graph.mutual[v]):
                w = self.graph.out_to[i]
                fits: cython.bint = self.joined[w] == self.stamp + size and not self.spent[w]
                if fits and (best < 0 or self.graph.mutual[w] < self.graph.mutual[best]):
                    best = w
            if best < 0:
                return size
            self.finder.work += self.graph.mutual[best]
            for i in range(self.graph.out_start[best], self.graph.out_start[best] + self.graph.mutual[best]):
                w = self.graph.out_to[i]
                self.joined[w] += self.joined[w] == self.stamp + size
            self.clique[size] = best
            size += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pack_cliques(self, work: cython.longlong) -> cython.void:
        for v in range(self.graph.n):
            if self.graph.loop[v]:
                self.clique[0] = v
                self.charge(self.clique, 1, 1)
            elif self.graph.mutual[v]:
                self.heap.push(v, self.graph.mutual[v])
        while self.heap.size:
            v = self.heap.pop()
            while not self.spent[v] and self.finder.work < work:
                size = self.grow_clique(v)
                if size == 1:
                    break
                self.charge(self.clique, size, size - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pack_cycles(self, work: cython.longlong) -> cython.void:
        """Short cycles first: a vertex waits in the heap under the length of the last cycle found through it."""
        self.finder.prepare(self.spent, False)
        start = self.finder.work
        for v in range(self.graph.n):
            if self.finder.parts.label[v] >= 0 and not self.graph.kept[v]:
                self.heap.push(v, 0)
        misses = 0
        while self.heap.size and self.finder.work < start + work:
            expected = self.heap.key[0]
            v = self.heap.pop()
            before = self.finder.work
            length = self.finder.through(v)
            if not length:
                self.finder.parts.label[v] = -1
                misses += self.finder.work - before
                if misses > 2 * (self.graph.n + self.graph.m):
                    self.finder.prepare(self.spent, False)
                    misses = 0
                continue
            if length <= expected or self.finder.work > start + work // 4:
                self.charge(self.finder.cycle, self.finder.without_chords(length), 1)
            if not self.spent[v]:
                self.heap.push(v, length)


def packing_bound(graph: Digraph, work: cython.longlong = 10_000_000) -> int:
    """No answer costs less than this. The kept vertices must hold no cycle. It takes O(n + m + work) steps."""
    packing = _Packing(graph)
    with cython.nogil:
        packing.pack_cliques(work + 8 * cython.cast(cython.longlong, graph.m))
        packing.pack_cycles(work)
    return packing.bound
