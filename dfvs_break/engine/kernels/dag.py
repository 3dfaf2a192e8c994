# cython: infer_types=True
"""The acyclic graph that an answer leaves, kept in topological order while vertices come and go."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.components import topological_order
from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap


@cython.final
@cython.cclass
class Dag:
    """A linked list from n to n + 1 with rising labels, so that two vertices compare in constant time.

    It changes `removed` in place.
    """

    def __init__(self, graph: Digraph, removed: bytearray) -> None:
        order = topological_order(graph, removed)
        if order is None:
            raise ValueError("the answer leaves a cycle")
        n: cython.int = graph.n
        self.graph = graph
        self.removed = removed
        self.label, self._seen = longs(n + 2), longs(n)
        self.before, self.after = ints(n + 2), ints(n + 2)
        self.cycle, self._parent, self._forward, self._backward = ints(n), ints(n), ints(n), ints(n)
        self._heap = Heap(n)
        self._stamp = self.work = self.length = 0
        # Labels are sorted as doubles, which hold 53 bits.
        self._span = 2**52
        self.label[n + 1] = self._span
        self.after[n] = n + 1
        self.before[n + 1] = n
        vertices: cython.int[::1] = order
        for i in range(len(vertices)):
            self._link(vertices[i], self.before[n + 1])
        self._spread(n, len(vertices))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def remove(self, v: cython.int) -> cython.void:
        self.removed[v] = 1
        self.after[self.before[v]] = self.after[v]
        self.before[self.after[v]] = self.before[v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def restore(self, v: cython.int) -> cython.bint:
        """Put `v` back unless that closes a cycle. If so, its other vertices are `cycle[:length]`."""
        self.length = 0
        if self.graph.loop[v]:
            return False
        last = self.graph.n
        first = self.graph.n + 1
        for i in range(self.graph.in_start[v], self.graph.in_start[v + 1]):
            u = self.graph.in_from[i]
            self.work += 2
            if not self.removed[u]:
                if i < self.graph.in_start[v] + self.graph.mutual[v]:
                    self.cycle[0] = u
                    self.length = 1
                    return False
                if self.label[u] > self.label[last]:
                    last = u
        for i in range(self.graph.out_start[v] + self.graph.mutual[v], self.graph.out_start[v + 1]):
            u = self.graph.out_to[i]
            if not self.removed[u] and self.label[u] < self.label[first]:
                first = u
        if self.label[last] > self.label[first]:
            return self._search(v, last, first)
        self._move(v, 0, True, self.before[first] if last == self.graph.n else last)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, v: cython.int, last: cython.int, first: cython.int) -> cython.bint:
        """Search from both sides of `v`, between its first successor and its last predecessor only.

        If the sides meet there is a cycle. Otherwise the side that ran out first moves past `v`.
        """
        self._stamp += 2
        ahead = self._stamp
        behind = self._stamp + 1
        low = self.label[first]
        high = self.label[last]
        self._forward[0] = self._backward[0] = v
        forward_done = backward_done = 0
        forward_count = backward_count = 1
        forward_work = backward_work = 0
        met = False
        while forward_done < forward_count and backward_done < backward_count and not met:
            if not forward_done or (backward_done and forward_work <= backward_work):
                u = self._forward[forward_done]
                forward_done += 1
                forward_work += 2 + self.graph.out_start[u + 1] - self.graph.out_start[u]
                for i in range(self.graph.out_start[u] + self.graph.mutual[u], self.graph.out_start[u + 1]):
                    w = self.graph.out_to[i]
                    if self.removed[w] or self.label[w] > high or self._seen[w] == ahead:
                        continue
                    if self._seen[w] == behind:
                        self._trace(v, u, w)
                        met = True
                        break
                    self._seen[w] = ahead
                    self._parent[w] = u
                    self._forward[forward_count] = w
                    forward_count += 1
            else:
                u = self._backward[backward_done]
                backward_done += 1
                backward_work += 2 + self.graph.in_start[u + 1] - self.graph.in_start[u]
                for i in range(self.graph.in_start[u] + self.graph.mutual[u], self.graph.in_start[u + 1]):
                    w = self.graph.in_from[i]
                    if self.removed[w] or self.label[w] < low or self._seen[w] == behind:
                        continue
                    if self._seen[w] == ahead:
                        self._trace(v, w, u)
                        met = True
                        break
                    self._seen[w] = behind
                    self._parent[w] = u
                    self._backward[backward_count] = w
                    backward_count += 1
        self.work += forward_work + backward_work
        if met:
            return False
        if forward_done == forward_count:
            self._move(v, forward_count - 1, True, last)
        else:
            self._move(v, backward_count - 1, False, self.before[first])
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trace(self, v: cython.int, tail: cython.int, head: cython.int) -> cython.void:
        while tail != v:
            self.cycle[self.length] = tail
            self.length += 1
            tail = self._parent[tail]
        while head != v:
            self.cycle[self.length] = head
            self.length += 1
            head = self._parent[head]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, v: cython.int, count: cython.int, forward: cython.bint, anchor: cython.int) -> cython.void:
        """Place `v` after `anchor`, followed by its `count` descendants or preceded by its `count` ancestors."""
        for i in range(1, count + 1):
            u = self._forward[i] if forward else self._backward[i]
            self._heap.push(u, -self.label[u])
            self.remove(u)
        if not forward:
            self._link(v, anchor)
        while self._heap.size:
            self._link(self._heap.pop(), anchor)
        if forward:
            self._link(v, anchor)
        self.work += 8 * count
        self._spread(anchor, count + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _link(self, v: cython.int, anchor: cython.int) -> cython.void:
        self.removed[v] = 0
        self.before[v] = anchor
        self.after[v] = self.after[anchor]
        self.before[self.after[anchor]] = v
        self.after[anchor] = v

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread(self, anchor: cython.int, count: cython.int) -> cython.void:
        """Label the `count` vertices after `anchor` evenly, taking in their neighbours until there is room."""
        end = self.after[anchor]
        for _ in range(count):
            end = self.after[end]
        # Asking for gaps as wide as the window is long keeps relabelling logarithmic on average.
        while (self.label[end] - self.label[anchor]) // (count + 1) <= count:
            if anchor == self.graph.n and end == self.graph.n + 1:
                break
            if anchor != self.graph.n:
                anchor = self.before[anchor]
                count += 1
            if end != self.graph.n + 1:
                end = self.after[end]
                count += 1
        step = (self.label[end] - self.label[anchor]) // (count + 1)
        self.work += count
        for _ in range(count):
            self.label[self.after[anchor]] = self.label[anchor] + step
            anchor = self.after[anchor]
