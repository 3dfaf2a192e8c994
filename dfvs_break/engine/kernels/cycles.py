# cython: infer_types=True
"""Short cycles among the vertices that an answer leaves."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.components import Components
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class CycleFinder:
    """Breadth-first search inside strongly connected components. Setting `parts.label[v]` to -1 hides a vertex."""

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.parts = Components(graph)
        self.cycle, self._parent, self._queue = ints(graph.n), ints(graph.n), ints(graph.n)
        self._place = ints(graph.n, -1)
        self._seen, self._closes = longs(graph.n), longs(graph.n)
        self._stamp = 0
        self.work = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def prepare(self, removed: cython.uchar[::1], one_way: cython.bint) -> cython.int:
        """Hide every vertex that is on no cycle of two or more, and count the others."""
        cyclic = self.parts.find(removed, one_way)
        for v in range(self.graph.n):
            if self.parts.label[v] >= 0 and self.parts.size[self.parts.label[v]] == 1:
                self.parts.label[v] = -1
        self.work += self.graph.m + 4 * self.graph.n
        return cyclic

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def through(self, root: cython.int) -> cython.int:
        """Put a shortest cycle through `root` in `cycle`, and return its length, or 0 if there is none."""
        label = self.parts.label[root]
        if label < 0:
            return 0
        self._stamp += 1
        for i in range(self.graph.in_start[root], self.graph.in_start[root + 1]):
            self._closes[self.graph.in_from[i]] = self._stamp
        self._seen[root] = self._stamp
        self._queue[0] = root
        done = 0
        count = 1
        last = -1
        while done < count and last < 0:
            v = self._queue[done]
            done += 1
            self.work += 2 + self.graph.out_start[v + 1] - self.graph.out_start[v]
            for i in range(self.graph.out_start[v], self.graph.out_start[v + 1]):
                w = self.graph.out_to[i]
                if self.parts.label[w] == label and self._seen[w] != self._stamp:
                    self._seen[w] = self._stamp
                    self._parent[w] = v
                    self._queue[count] = w
                    count += 1
                    if self._closes[w] == self._stamp:
                        last = w
                        break
        if last < 0:
            return 0
        length = 1
        v = last
        while v != root:
            v = self._parent[v]
            length += 1
        for i in range(length - 1, -1, -1):
            self.cycle[i] = last
            last = self._parent[last]
        return length

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def without_chords(self, length: cython.int) -> cython.int:
        """Shrink `cycle`, a shortest one through its first vertex, to the tightest cycle among its vertices."""
        for i in range(length):
            self._place[self.cycle[i]] = i
        first = 0
        last = length - 1
        for i in range(1, length):
            v = self.cycle[i]
            for j in range(self.graph.out_start[v], self.graph.out_start[v + 1]):
                place = self._place[self.graph.out_to[j]]
                if 0 <= place < i and i - place < last - first:
                    first = place
                    last = i
        for i in range(length):
            self._place[self.cycle[i]] = -1
        for i in range(first, last + 1):
            self.cycle[i - first] = self.cycle[i]
        return last - first + 1


def shortest_cycle(graph: Digraph, removed: bytearray | None = None, work: int = 200_000) -> list[int]:
    """The shortest cycle that `work` steps find, or an empty list if there is none. It starts at its least vertex."""
    mask: cython.uchar[::1] = bytearray(graph.n) if removed is None else removed
    finder = CycleFinder(graph)
    finder.prepare(mask, False)
    finder.work = 0
    best: list[int] = []
    for v in range(graph.n):
        length = finder.through(v)
        if length and (not best or length < len(best)):
            best = [finder.cycle[i] for i in range(length)]
        if best and (len(best) == 2 or finder.work > work):
            break
    return best or [v for v in range(graph.n) if graph.loop[v] and not mask[v]][:1]
