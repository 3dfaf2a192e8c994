# cython: infer_types=True
"""Strongly connected components and topological orders."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints

if not cython.compiled:
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class Components:
    """Tarjan's algorithm with an explicit stack. After `find`, `label[v]` is v's component, or -1 if v is removed."""

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.label, self.size, self.finished = ints(graph.n), ints(graph.n), ints(graph.n)
        self._low, self._next, self._path, self._open = ints(graph.n), ints(graph.n), ints(graph.n), ints(graph.n)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, removed: cython.uchar[::1], one_way: cython.bint) -> cython.int:
        """Count the vertices on cycles of two or more. With `one_way`, the arcs of 2-cycles are left out."""
        # `_low` is 0 before a visit, and beyond every real value once a vertex is closed. `label` holds its number.
        closed = self.graph.n + 1
        for v in range(self.graph.n):
            self._low[v] = closed if removed[v] else 0
            self.label[v] = -1
        self.count = 0
        visits = 0
        pending = 0
        done = 0
        cyclic = 0
        for root in range(self.graph.n):
            if self._low[root]:
                continue
            depth = 0
            self._path[0] = root
            while depth >= 0:
                v = self._path[depth]
                if not self._low[v]:
                    visits += 1
                    self._low[v] = self.label[v] = visits
                    self._next[depth] = self.graph.out_start[v] + (self.graph.mutual[v] if one_way else 0)
                    self._open[pending] = v
                    pending += 1
                i = self._next[depth]
                end = self.graph.out_start[v + 1]
                while i < end and self._low[self.graph.out_to[i]]:
                    self._low[v] = min(self._low[v], self._low[self.graph.out_to[i]])
                    i += 1
                if i < end:
                    self._next[depth] = i
                    depth += 1
                    self._path[depth] = self.graph.out_to[i]
                    continue
                depth -= 1
                if self._low[v] != self.label[v]:
                    continue
                first = done
                w = -1
                while w != v:
                    pending -= 1
                    w = self._open[pending]
                    self._low[w] = closed
                    self.label[w] = self.count
                    self.finished[done] = w
                    done += 1
                self.size[self.count] = done - first
                self.count += 1
                if done - first > 1:
                    cyclic += done - first
        return cyclic


def cyclic_components(graph: Digraph, removed: bytearray | None = None) -> list[array[int]]:
    """The sorted members of each strongly connected component that holds a cycle, by their first member."""
    mask: cython.uchar[::1] = bytearray(graph.n) if removed is None else removed
    found = Components(graph)
    with cython.nogil:
        found.find(mask, False)
    place: cython.int[::1] = ints(found.count, -1)
    groups: list[array[int]] = []
    for v in range(graph.n):
        label = found.label[v]
        if label >= 0 and (found.size[label] > 1 or graph.loop[v]):
            if place[label] < 0:
                place[label] = len(groups)
                groups.append(array("i"))
            groups[place[label]].append(v)
    return groups


def topological_order(graph: Digraph, removed: cython.uchar[::1]) -> array[int] | None:
    """The vertices that are left, so that every arc among them points forward, or None if they hold a cycle."""
    if len(removed) != graph.n:
        raise ValueError("the answer is for another graph")
    result = ints(graph.n)
    order: cython.int[::1] = result
    waiting: cython.int[::1] = ints(graph.n)
    left: cython.int = 0
    count: cython.int = 0
    with cython.nogil:
        for v in range(graph.n):
            if not removed[v]:
                left += 1
                waiting[v] = graph.loop[v]
                for i in range(graph.in_start[v], graph.in_start[v + 1]):
                    waiting[v] += not removed[graph.in_from[i]]
                if not waiting[v]:
                    order[count] = v
                    count += 1
        done = 0
        while done < count:
            v = order[done]
            done += 1
            for i in range(graph.out_start[v], graph.out_start[v + 1]):
                w = graph.out_to[i]
                waiting[w] -= 1
                if not waiting[w]:
                    order[count] = w
                    count += 1
    return result[:count] if count == left else None


def is_acyclic(graph: Digraph, removed: bytearray) -> bool:
    return topological_order(graph, removed) is not None
