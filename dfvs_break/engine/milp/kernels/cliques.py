# cython: infer_types=True
"""Cliques of 2-cycles. An answer leaves at most one vertex of each."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints

if not cython.compiled:
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class Cliques:
    """Grows maximal cliques greedily, always by the candidate with the highest merit."""

    graph: Digraph
    covered: cython.uchar[::1]
    clique: cython.int[::1]
    candidates: cython.int[::1]
    merit: cython.double[::1]
    work: cython.longlong
    vertex: cython.int
    arc: cython.int
    root: cython.int

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.covered = bytearray(graph.m)
        self.clique, self.candidates = ints(graph.n), ints(graph.n)
        self.merit = array("d", [0]) * graph.n
        self.work = self.vertex = self.arc = self.root = 0

    def cover(self, work: cython.longlong) -> list[list[int]]:
        """The next cliques of a family that holds every 2-cycle, for about `work` steps. Empty when all are given."""
        found: list[list[int]] = []
        self.work = 0
        while self.vertex < self.graph.n and self.work < work:
            v = self.vertex
            if self.arc == self.graph.out_start[v] + self.graph.mutual[v]:
                self.vertex += 1
                self.arc = self.graph.out_start[v + 1]
                continue
            if not self.covered[self.arc]:
                size = self._grow(v, self.graph.out_to[self.arc], True)
                for i in range(size):
                    for j in range(size):
                        if i != j:
                            self.covered[self._arc(self.clique[i], self.clique[j])] = 1
                found.append([self.clique[i] for i in range(size)])
                self.work += 200
            self.arc += 1
        return found

    def violated(self, values: cython.double[::1], work: cython.longlong) -> list[list[int]]:
        """Cliques of which a fractional answer leaves more than one vertex. Calls take turns through the graph."""
        found: list[list[int]] = []
        self.work = 0
        for v in range(self.graph.n):
            self.merit[v] = 1 - values[v]
        for _ in range(self.graph.n):
            v = self.root = (self.root + 1) % self.graph.n
            if not 0.01 < self.merit[v] < 0.99:
                continue
            for arc in range(self.graph.out_start[v], self.graph.out_start[v] + self.graph.mutual[v]):
                w = self.graph.out_to[arc]
                if self.merit[w] <= 0.01 or self.work > work:
                    continue
                size = self._grow(v, w, False)
                left = 0.0
                for i in range(size):
                    left += self.merit[self.clique[i]]
                if left > 1.02:
                    found.append([self.clique[i] for i in range(size)])
                    self.work += 200
                    break
            if self.work > work:
                break
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def _grow(self, v: cython.int, w: cython.int, covering: cython.bint) -> cython.int:
        """Fill `clique` from a 2-cycle. When `covering`, a merit is the number of 2-cycles that it would add."""
        if self.graph.mutual[w] < self.graph.mutual[v]:
            v, w = w, v
        count = self.graph.mutual[v]
        for i in range(count):
            arc = self.graph.out_start[v] + i
            self.candidates[i] = self.graph.out_to[arc]
            if covering:
                self.merit[self.candidates[i]] = 1 - self.covered[arc]
        self.clique[0] = v
        size = 1
        while w >= 0:
            self.clique[size] = w
            size += 1
            best = -1
            left = 0
            for i in range(count):
                u = self.candidates[i]
                arc = self._arc(w, u)
                if arc >= 0:
                    self.candidates[left] = u
                    left += 1
                    if covering:
                        self.merit[u] += 1 - self.covered[arc]
                    if best < 0 or self.merit[u] > self.merit[best]:
                        best = u
            count = left
            w = best
        return size

    @cython.cfunc
    @cython.exceptval(check=False)
    def _arc(self, v: cython.int, w: cython.int) -> cython.int:
        """The place of `w` among the sorted partners of `v`, or -1."""
        low = self.graph.out_start[v]
        high = low + self.graph.mutual[v]
        while low < high:
            self.work += 1
            middle = (low + high) >> 1
            if self.graph.out_to[middle] == w:
                return middle
            if self.graph.out_to[middle] < w:
                low = middle + 1
            else:
                high = middle
        return -1
