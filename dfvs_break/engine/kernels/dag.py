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

    `label & mask` is the vertex itself. A removed vertex has the label 0, which `(label - 1) & top` turns into the
    highest: either way it drops out of a scan with no branch. Row 2v of `start` and `to` holds the one-way successors
    of v, and row 2v + 1 its one-way predecessors. The answer `removed` is changed in place.
    """

    def __init__(self, graph: Digraph, removed: bytearray, breadth: int = 300) -> None:
        """A search that has passed `breadth` vertices starts again in order, and gives up after `patience` more."""
        order = topological_order(graph, removed)
        if order is None:
            raise ValueError("the answer leaves a cycle")
        n: cython.int = graph.n
        self.graph = graph
        self.removed = removed
        self.label, self._seen = longs(n + 2), longs(n)
        self.before, self.after = ints(n + 2), ints(n + 2)
        self.path, self._parent, self._queue = ints(n), ints(n), ints(2 * n + 2)
        self.start, self.to = ints(2 * n + 1), ints(2 * (graph.m - 2 * graph.two_cycles))
        self._ahead, self._behind = Heap(n), Heap(n)
        self.breadth = breadth
        self.patience = n
        self._stamp = self.work = self.length = self.low = self.high = 0
        # Above these bits a label has at most 52, so that it can be sorted as a double.
        self._bits = max(10, int(n + 2).bit_length())
        one: cython.longlong = 1
        self.mask = (one << self._bits) - 1
        self.top = (one << 62) - 1
        self.label[n] = n
        self.label[n + 1] = self.top - self.mask + n + 1
        self.after[n] = n + 1
        self.before[n + 1] = n
        vertices: cython.int[::1] = order
        size: cython.int = 0
        with cython.nogil:
            for v in range(n):
                for i in range(graph.out_start[v] + graph.mutual[v], graph.out_start[v + 1]):
                    self.to[size] = graph.out_to[i]
                    size += 1
                self.start[2 * v + 1] = size
                for i in range(graph.in_start[v] + graph.mutual[v], graph.in_start[v + 1]):
                    self.to[size] = graph.in_from[i]
                    size += 1
                self.start[2 * v + 2] = size
            for place in range(len(vertices)):
                self._link(vertices[place], self.before[n + 1])
            self._spread(n, len(vertices))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def remove(self, v: cython.int) -> cython.void:
        self.removed[v] = 1
        self.label[v] = 0
        self.after[self.before[v]] = self.after[v]
        self.before[self.after[v]] = self.before[v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place(self, v: cython.int, anchor: cython.int) -> cython.void:
        """Put `v` straight after `anchor`. The caller knows that its arcs allow this."""
        low = self.label[anchor] >> self._bits
        high = self.label[self.after[anchor]] >> self._bits
        self._link(v, anchor)
        if high - low > 1:
            self.label[v] = ((low + high) >> 1) << self._bits | v
        else:
            self._spread(anchor, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def window(self, v: cython.int) -> cython.void:
        """Set `low` to the label of the last one-way predecessor of `v`, and `high` to that of its first successor."""
        low: cython.longlong = self.label[self.graph.n]
        high: cython.longlong = self.label[self.graph.n + 1] - 1
        for i in range(self.start[2 * v], self.start[2 * v + 1]):
            high = min(high, (self.label[self.to[i]] - 1) & self.top)
        for i in range(self.start[2 * v + 1], self.start[2 * v + 2]):
            low = max(low, self.label[self.to[i]])
        self.low = low
        self.high = high + 1
        self.work += 4 + self.start[2 * v + 2] - self.start[2 * v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shift(self, v: cython.int, early: cython.bint) -> cython.void:
        """Move `v` as far forward or back in the order as its arcs allow."""
        self.remove(v)
        self.window(v)
        self.place(v, self.low & self.mask if early else self.before[self.high & self.mask])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def restore(self, v: cython.int) -> cython.bint:
        """Put `v` back unless that closes a cycle. If so, the cycle leads from `v` along `path[:length]`.

        It also fails, with no path, for a self-loop and when the search gives up.
        """
        self.length = 0
        if self.graph.loop[v]:
            return False
        for i in range(self.graph.out_start[v], self.graph.out_start[v] + self.graph.mutual[v]):
            self.work += 1
            if self.label[self.graph.out_to[i]]:
                self.path[0] = self.graph.out_to[i]
                self.length = 1
                return False
        self.window(v)
        if self.low > self.high:
            return self._search(v)
        last: cython.int = self.low & self.mask
        self.place(v, self.before[self.high & self.mask] if last == self.graph.n else last)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, v: cython.int) -> cython.bint:
        """Search from both sides of `v`, between its first successor and its last predecessor only.

        If the sides meet there is a cycle. Otherwise the side that ran out first moves past `v`.
        """
        self._stamp += 2
        ahead: cython.longlong = self._stamp
        behind: cython.longlong = self._stamp + 1
        low: cython.longlong = self.low
        high: cython.longlong = self.high
        # The forward queue fills the first half of `_queue`, and the backward queue the second.
        half: cython.int = self.graph.n + 1
        self._queue[0] = self._queue[half] = v
        forward_done: cython.int = 0
        forward_end: cython.int = 1
        backward_done: cython.int = half
        backward_end: cython.int = half + 1
        balance: cython.longlong = 0
        u: cython.int
        w: cython.int
        while forward_done < forward_end and backward_done < backward_end:
            if forward_done > self.breadth:
                return self._search_in_order(v)
            if balance <= 0:
                u = self._queue[forward_done]
                forward_done += 1
                steps = 4 + self.start[2 * u + 1] - self.start[2 * u]
                balance += steps
                self.work += 2 * steps
                for i in range(self.start[2 * u], self.start[2 * u + 1]):
                    w = self.to[i]
                    if (self.label[w] - 1) & self.top < low and self._seen[w] != ahead:
                        if self._seen[w] == behind:
                            self._trace(v, u, w)
                            return False
                        self._seen[w] = ahead
                        self._parent[w] = u
                        self._queue[forward_end] = w
                        forward_end += 1
            else:
                u = self._queue[backward_done]
                backward_done += 1
                steps = 4 + self.start[2 * u + 2] - self.start[2 * u + 1]
                balance -= steps
                self.work += 2 * steps
                for i in range(self.start[2 * u + 1], self.start[2 * u + 2]):
                    w = self.to[i]
                    if self.label[w] >= high and self._seen[w] != behind:
                        if self._seen[w] == ahead:
                            self._trace(v, w, u)
                            return False
                        self._seen[w] = behind
                        self._parent[w] = u
                        self._queue[backward_end] = w
                        backward_end += 1
        if forward_done == forward_end:
            self._move(v, forward_end - 1, True)
        else:
            self._move(v, backward_end - half - 1, False)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search_in_order(self, v: cython.int) -> cython.bint:
        """The two-way search of Haeupler et al. (2012): each side goes by label, and they stop where they cross.

        A step costs more than in a breadth-first search, but far fewer show that no cycle closes.
        """
        self._stamp += 2
        half: cython.int = self.graph.n + 1
        forward: cython.int = 0
        backward: cython.int = 0
        self._ahead.size = self._behind.size = 0
        if self._scan(v, v, 0) or self._scan(v, v, 1):
            return False
        while self._ahead.size and self._behind.size and self._ahead.key[0] < -self._behind.key[0]:
            side: cython.int = backward < forward
            u: cython.int = self._behind.pop() if side else self._ahead.pop()
            self._queue[half + backward if side else forward] = u
            backward += side
            forward += 1 - side
            if self._scan(v, u, side) or forward > self.patience:
                return False
        # All that was searched forward lies before `pivot`, and all that is left to search backward too.
        pivot: cython.int = self._ahead.item[0] if self._ahead.size else self.after[self.low & self.mask]
        while backward and self.label[self._queue[half + backward - 1]] < self.label[pivot]:
            backward -= 1
        for i in range(forward):
            self.remove(self._queue[i])
        anchor: cython.int = self.before[pivot]
        for i in range(forward - 1, -1, -1):
            self._link(self._queue[i], anchor)
        self._link(v, anchor)
        for i in range(backward):
            self.remove(self._queue[half + i])
            self._link(self._queue[half + i], anchor)
        self._spread(anchor, forward + backward + 1)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _scan(self, v: cython.int, u: cython.int, side: cython.int) -> cython.bint:
        """Queue the successors (side 0) or predecessors of `u`, and say whether one closes a cycle through `v`."""
        self.work += 40 + 4 * (self.start[2 * u + side + 1] - self.start[2 * u + side])
        for i in range(self.start[2 * u + side], self.start[2 * u + side + 1]):
            w: cython.int = self.to[i]
            if not self.high <= self.label[w] <= self.low or self._seen[w] == self._stamp + side:
                continue
            if self._seen[w] >= self._stamp:
                self._trace(v, w if side else u, u if side else w)
                return True
            self._seen[w] = self._stamp + side
            self._parent[w] = u
            if side:
                self._behind.push(w, -(self.label[w] >> self._bits))
            else:
                self._ahead.push(w, self.label[w] >> self._bits)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trace(self, v: cython.int, tail: cython.int, head: cython.int) -> cython.void:
        u = tail
        while u != v:
            self.length += 1
            u = self._parent[u]
        for i in range(self.length - 1, -1, -1):
            self.path[i] = tail
            tail = self._parent[tail]
        while head != v:
            self.path[self.length] = head
            self.length += 1
            head = self._parent[head]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, v: cython.int, count: cython.int, forward: cython.bint) -> cython.void:
        """Place `v` after its last predecessor with its `count` descendants, or the mirror image of that."""
        anchor: cython.int = self.low & self.mask if forward else self.before[self.high & self.mask]
        self._ahead.size = 0
        for i in range(1, count + 1):
            u = self._queue[i if forward else self.graph.n + 1 + i]
            self._ahead.push(u, -(self.label[u] >> self._bits))
            self.remove(u)
        if not forward:
            self._link(v, anchor)
        while self._ahead.size:
            self._link(self._ahead.pop(), anchor)
        if forward:
            self._link(v, anchor)
        self.work += 20 * count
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
        end: cython.int = self.after[anchor]
        for _ in range(count):
            end = self.after[end]
        # Asking for gaps as wide as the window is long keeps relabelling logarithmic on average.
        while (self.label[end] - self.label[anchor]) >> self._bits <= 16 * cython.cast(cython.longlong, count) * count:
            if anchor == self.graph.n and end == self.graph.n + 1:
                break
            if anchor != self.graph.n:
                anchor = self.before[anchor]
                count += 1
            if end != self.graph.n + 1:
                end = self.after[end]
                count += 1
        place: cython.longlong = self.label[anchor] >> self._bits
        step: cython.longlong = ((self.label[end] >> self._bits) - place) // (count + 1)
        self.work += 4 * count
        for _ in range(count):
            anchor = self.after[anchor]
            place += step
            self.label[anchor] = place << self._bits | anchor
