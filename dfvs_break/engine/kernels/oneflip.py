# cython: infer_types=True
"""The one-flip search: restore each removed vertex that closes no cycle."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.dag import Dag
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class OneFlip:
    """Tries `candidates` in order, changing `removed` in place.

    Few of them cost a search. A 2-cycle or the topological order settles most at once. When searches grow dear, one
    sweep finds what 496 landmarks reach and are reached from, and settles every candidate with a cycle through one.
    A long search is put off to a later pass, by when the vertices restored in between have mostly given it a cycle.
    """

    graph: Digraph
    dag: Dag
    chance: Chance
    candidates: cython.int[::1]
    done: cython.int
    count: cython.int
    postponed: cython.int
    tried: cython.longlong
    next_sweep: cython.longlong
    interval: cython.longlong
    order: cython.int[::1]
    marks: cython.longlong[::1]  # for each row of the graph, a set of landmarks in eight words: one cache line

    def __init__(self, graph: Digraph, removed: bytearray, candidates: array[int]) -> None:
        self.graph = graph
        self.dag = Dag(graph, removed, 300 if graph.n < 20_000 else 2)
        self.dag.patience = 2000 if graph.n < 20_000 else 8
        self.chance = Chance(0)
        self.candidates = candidates[:]
        self.done = self.postponed = self.tried = 0
        self.count = len(candidates)
        self.interval = graph.n + graph.m + 100_000
        self.next_sweep = self.dag.work + self.interval
        self.order, self.marks = ints(graph.n), longs(0)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about `work` steps, and say whether all candidates have been tried."""
        end = self.dag.work + work
        with cython.nogil:
            while self.done < self.count and self.dag.work < end:
                v = self.candidates[self.done]
                self.done += 1
                if not self.dag.restore(v) and not self.dag.length and not self.graph.loop[v]:
                    self.candidates[self.postponed] = v
                    self.postponed += 1
                self.tried += 1
                if self.dag.work > self.next_sweep:
                    before = self.count
                    if not len(self.marks):
                        with cython.gil:
                            self.marks = longs(16 * self.graph.n)
                    self._sweep()
                    # Sweep more often while a sweep saves more searching than it costs.
                    saved = (before - self.count) * (self.dag.work // self.tried)
                    size = self.graph.n + self.graph.m
                    self.interval = size // 8 if saved > size else 2 * max(self.interval, size)
                    self.next_sweep = self.dag.work + self.interval
                    end -= size
                if self.done == self.count:
                    self.count = self.postponed
                    self.done = self.postponed = 0
                    self.dag.patience = min(3 * self.dag.patience, self.graph.n)
        return self.done == self.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sweep(self) -> cython.void:
        for i in range(len(self.marks)):
            self.marks[i] = 0
        size: cython.int = 0
        v: cython.int = self.dag.after[self.graph.n]
        while v != self.graph.n + 1:
            self.order[size] = v
            size += 1
            v = self.dag.after[v]
        one: cython.longlong = 1
        for landmark in range(8 * 62 if size else 0):
            v = self._landmark(size)
            self.marks[16 * v + landmark % 8] |= one << (landmark // 8)
            self.marks[16 * v + 8 + landmark % 8] |= one << (landmark // 8)
        for i in range(size):
            self._gather(2 * self.order[i] + 1)
        for i in range(size - 1, -1, -1):
            self._gather(2 * self.order[i])
        left = self.done
        for i in range(self.done, self.count):
            v = self.candidates[i]
            self._gather(2 * v)
            self._gather(2 * v + 1)
            shared: cython.longlong = 0
            for word in range(8):
                shared |= self.marks[16 * v + word] & self.marks[16 * v + 8 + word]
            if not shared:
                self.candidates[left] = v
                left += 1
        self.count = left

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(self, row: cython.Py_ssize_t) -> cython.void:
        """Add what the successors of a vertex reach (row 2v), or what reaches its predecessors (row 2v + 1)."""
        for i in range(self.dag.start[row], self.dag.start[row + 1]):
            w: cython.Py_ssize_t = self.dag.to[i]
            if not self.dag.removed[w]:
                for word in range(8):
                    self.marks[8 * row + word] |= self.marks[16 * w + 8 * (row & 1) + word]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _landmark(self, size: cython.int) -> cython.int:
        """A vertex on a cycle that was just found, since cycles crowd through the same vertices; else any."""
        if self.dag.length and self.chance.below(8) == 0:
            return self.dag.path[self.chance.below(self.dag.length)]
        best = self.order[self.chance.below(size)]
        for _ in range(8):
            v = self.order[self.chance.below(size)]
            if self._least_degree(v) > self._least_degree(best):
                best = v
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _least_degree(self, v: cython.int) -> cython.int:
        into = self.graph.in_start[v + 1] - self.graph.in_start[v]
        return min(into, self.graph.out_start[v + 1] - self.graph.out_start[v])
