# cython: infer_types=True
"""Reductions that delete one-way arcs on no chordless cycle. They hold for any costs.

An answer that breaks every chordless cycle breaks them all, so these arcs decide nothing.
"""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints

if not cython.compiled:
    from dfvs_break.engine.kernels.components import Components
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.workgraph import WorkGraph


def drop_between_components(graph: WorkGraph, fixed: Digraph, origins: array[int], one_way: cython.bint) -> None:
    """The rule SCC or, with `one_way`, PIE. `fixed` and `origins` are a snapshot of `graph`."""
    parts = Components(fixed)
    nothing: cython.uchar[::1] = bytearray(fixed.n)
    origin: cython.int[::1] = origins
    label: cython.int[::1] = ints(graph.n)
    with cython.nogil:
        parts.find(nothing, one_way)
        for i in range(fixed.n):
            label[origin[i]] = parts.label[i]
        for i in range(fixed.n):
            row = 3 * origin[i] + 1
            for index in range(graph.size[row] - 1, -1, -1):
                if label[graph.to[graph.start[row] + index]] != parts.label[i]:
                    graph.drop(row, index)


@cython.final
@cython.cclass
class ChordSweep:
    """One pass over the one-way arcs with DOME, and with a search of `depth` steps for a chordless cycle."""

    graph: WorkGraph
    depth: cython.longlong
    next: cython.int
    blocked: cython.int[::1]
    closes: cython.uchar[::1]
    open_ends: cython.int
    path: cython.int[::1]
    cursor: cython.int[::1]
    confirmed: cython.int[::1]

    def __init__(self, graph: WorkGraph, depth: int) -> None:
        self.graph = graph
        self.depth = depth
        self.next = self.open_ends = 0
        self.blocked, self.closes = ints(graph.n), bytearray(graph.n)
        self.path, self.cursor = ints(min(graph.n, depth) + 2), ints(min(graph.n, depth) + 2)
        self.confirmed = ints(graph.n, -1)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about `work` steps, and say whether the pass is complete."""
        end = self.graph.work + work
        with cython.nogil:
            while self.next < self.graph.n and self.graph.work < end:
                u = self.next
                self.next += 1
                for index in range(self.graph.size[3 * u + 1] - 1, -1, -1):
                    v = self.graph.to[self.graph.start[3 * u + 1] + index]
                    if self.confirmed[u] == v:
                        continue
                    if self._covered(u, v, 2) or self._covered(v, u, 1) or not self._may_close(u, v):
                        self.graph.drop(3 * u + 1, index)
        return self.next == self.graph.n

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _covered(self, u: cython.int, v: cython.int, side: cython.int) -> cython.bint:
        """DOME: every one-way neighbour of `u` on that side is a neighbour of `v` on the same side."""
        row = 3 * u + side
        if self.graph.size[row] > min(64, self.graph.size[3 * v] + self.graph.size[3 * v + side]):
            return False
        for i in range(self.graph.start[row], self.graph.start[row] + self.graph.size[row]):
            kind = self.graph.relation(v, self.graph.to[i])
            if kind != 0 and kind != side:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _may_close(self, u: cython.int, v: cython.int) -> cython.bint:
        """False only if every chordless path that starts with u -> v was tried, and none led back to `u`."""
        if self.graph.degree(u) + self.graph.degree(v) > self.depth:
            return True
        end = self.graph.work + self.depth
        self._start(u, 1)
        self.path[0] = v
        self.cursor[0] = 0
        self._block(v, 1)
        top: cython.int = 0
        while top >= 0 and self.graph.work < end:
            row = 3 * self.path[top] + 1
            count = self.graph.size[row]
            if not self.cursor[top] and self._closed(u, top):
                break
            # A successor that only the end of the path touches is blocked exactly once.
            while (
                self.cursor[top] < count and self.blocked[self.graph.to[self.graph.start[row] + self.cursor[top]]] != 1
            ):
                self.cursor[top] += 1
            if self.cursor[top] == count or not self.open_ends:
                self._block(self.path[top], -1)
                top -= 1
                continue
            self.path[top + 1] = self.graph.to[self.graph.start[row] + self.cursor[top]]
            self.cursor[top] += 1
            top += 1
            self.cursor[top] = 0
            self._block(self.path[top], 1)
        for i in range(top + 1):
            self._block(self.path[i], -1)
        self._start(u, -1)
        return top >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _closed(self, u: cython.int, top: cython.int) -> cython.bint:
        row = 3 * self.path[top] + 1
        for i in range(self.graph.start[row], self.graph.start[row] + self.graph.size[row]):
            w = self.graph.to[i]
            if self.closes[w] and self.blocked[w] == 1:
                for j in range(top):
                    self.confirmed[self.path[j]] = self.path[j + 1]
                self.confirmed[self.path[top]] = w
                self.confirmed[w] = u
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _start(self, u: cython.int, step: cython.int) -> cython.void:
        for row in range(3 * u, 3 * u + 3):
            for i in range(self.graph.start[row], self.graph.start[row] + self.graph.size[row]):
                if row == 3 * u + 2:
                    self.closes[self.graph.to[i]] = step > 0
                else:
                    self.blocked[self.graph.to[i]] += step
        self.open_ends = self.graph.size[3 * u + 2]
        self.graph.work += self.graph.degree(u)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _block(self, v: cython.int, step: cython.int) -> cython.void:
        for row in range(3 * v, 3 * v + 3):
            for i in range(self.graph.start[row], self.graph.start[row] + self.graph.size[row]):
                w = self.graph.to[i]
                if self.closes[w] and self.blocked[w] == (step < 0):
                    self.open_ends -= step
                self.blocked[w] += step
        self.graph.work += 1 + self.graph.degree(v)
