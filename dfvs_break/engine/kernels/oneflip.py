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
    sweep finds what 62 landmarks reach and are reached from, and settles every candidate with a cycle through one.
    """

    graph: Digraph
    dag: Dag
    chance: Chance
    candidates: cython.int[::1]
    done: cython.int
    count: cython.int
    next_sweep: cython.longlong
    patience: cython.longlong
    order: cython.int[::1]
    reaches: cython.longlong[::1]
    reached: cython.longlong[::1]

    def __init__(self, graph: Digraph, removed: bytearray, candidates: array[int]) -> None:
        self.graph = graph
        self.dag = Dag(graph, removed)
        self.chance = Chance(0)
        self.candidates = candidates[:]
        self.done = 0
        self.count = len(candidates)
        self.patience = graph.n + graph.m
        self.next_sweep = self.dag.work + self.patience
        self.order, self.reaches, self.reached = ints(graph.n), longs(graph.n), longs(graph.n)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about `work` steps, and say whether all candidates have been tried."""
        end = self.dag.work + work
        with cython.nogil:
            while self.done < self.count and self.dag.work < end:
                self.dag.restore(self.candidates[self.done])
                self.done += 1
                if self.dag.work > self.next_sweep:
                    before = self.count
                    self._sweep()
                    # Sweep more often while a sweep saves more searching than it costs.
                    saved = (before - self.count) * (self.dag.work // self.done)
                    size = self.graph.n + self.graph.m
                    self.patience = size // 8 if saved > size else 2 * max(self.patience, size)
                    self.next_sweep = self.dag.work + self.patience
                    break
        return self.done == self.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sweep(self) -> cython.void:
        for v in range(self.graph.n):
            self.reaches[v] = self.reached[v] = 0
        size = 0
        v = self.dag.after[self.graph.n]
        while v != self.graph.n + 1:
            self.order[size] = v
            size += 1
            v = self.dag.after[v]
        bit: cython.longlong = 1
        for _ in range(62 if size else 0):
            v = self._landmark(size)
            self.reaches[v] |= bit
            self.reached[v] |= bit
            bit <<= 1
        for i in range(size):
            self.reached[self.order[i]] |= self._reached_from(self.order[i])
        for i in range(size - 1, -1, -1):
            self.reaches[self.order[i]] |= self._reaching(self.order[i])
        left = self.done
        for i in range(self.done, self.count):
            v = self.candidates[i]
            if not self._reached_from(v) & self._reaching(v):
                self.candidates[left] = v
                left += 1
        self.count = left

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

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reached_from(self, v: cython.int) -> cython.longlong:
        landmarks: cython.longlong = 0
        for i in range(self.graph.in_start[v], self.graph.in_start[v + 1]):
            landmarks |= self.reached[self.graph.in_from[i]]
        return landmarks

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reaching(self, v: cython.int) -> cython.longlong:
        landmarks: cython.longlong = 0
        for i in range(self.graph.out_start[v], self.graph.out_start[v + 1]):
            landmarks |= self.reaches[self.graph.out_to[i]]
        return landmarks
