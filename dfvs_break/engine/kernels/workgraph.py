# cython: infer_types=True
"""A graph that the reductions can change: arcs are added, found and deleted in constant time."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class Queue:
    """First in, first out, and no vertex waits twice."""

    def __init__(self, n: int) -> None:
        self._items, self._waiting = ints(n), bytearray(n)
        self._room = n
        self._first = self.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, v: cython.int) -> cython.void:
        if not self._waiting[v]:
            self._waiting[v] = 1
            end: cython.int = self._first + self.size
            self._items[end if end < self._room else end - self._room] = v
            self.size += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pop(self) -> cython.int:
        v = self._items[self._first]
        self._waiting[v] = 0
        self._first = self._first + 1 if self._first + 1 < self._room else 0
        self.size -= 1
        return v


def _grown(values: cython.int[::1], size: int) -> array[int]:
    result = ints(size)
    copy: cython.int[::1] = result
    for i in range(len(values)):
        copy[i] = values[i]
    return result


@cython.final
@cython.cclass
class WorkGraph:
    """Vertex v has three rows of neighbours: 3v for 2-cycles, 3v + 1 for one-way arcs out, 3v + 2 for those in.

    Row r is `to[start[r]:start[r] + size[r]]`. `relation` answers 0, 1 or 2 likewise, or 3 for no arc. A vertex whose
    rows change joins the queues `touched` and `changed`. One that no answer can leave in, for a self-loop or a
    2-cycle with a kept vertex, joins `doomed`. The least cost of the original graph is `offset` plus that of this one.
    """

    def __init__(self, graph: Digraph) -> None:
        self.n = self.alive_count = graph.n
        self.cost = graph.costs[:]
        self.kept = graph.kept
        self.taken = bytearray(graph.n)
        self.offset = 0
        self.alive = bytearray(b"\1") * graph.n
        self.doomed, self.touched, self.changed = Queue(graph.n), Queue(graph.n), Queue(graph.n)
        self.start, self.size, self._room = ints(3 * graph.n), ints(3 * graph.n), ints(3 * graph.n)
        edges = graph.m - graph.two_cycles
        self.to, self._edge = ints(3 * edges + 64), ints(3 * edges + 64)
        self._edges = self._pool_used = self.work = self.changes = 0
        self._ends = self._place = ints(0)
        self._kind = bytearray()
        self._make_room(edges + edges // 4 + 16)
        v: cython.int
        with cython.nogil:
            for v in range(graph.n):
                self._room[3 * v] = graph.mutual[v]
                self._room[3 * v + 1] = graph.out_start[v + 1] - graph.out_start[v] - graph.mutual[v]
                self._room[3 * v + 2] = graph.in_start[v + 1] - graph.in_start[v] - graph.mutual[v]
                for row in range(3 * v, 3 * v + 3):
                    self.start[row] = self._pool_used
                    self._pool_used += self._room[row]
                self.touch(v)
                if graph.loop[v]:
                    self.doomed.push(v)
            for v in range(graph.n):
                for i in range(graph.out_start[v], graph.out_start[v + 1]):
                    w = graph.out_to[i]
                    if i >= graph.out_start[v] + graph.mutual[v]:
                        self._join(v, w, 1, self._slot(v, w))
                    elif v < w:
                        self._join(v, w, 0, self._slot(v, w))
        self.work = 0

    def _make_room(self, edges: int) -> None:
        self._ends, self._place = _grown(self._ends, 2 * edges), _grown(self._place, 2 * edges)
        self._kind = bytearray(self._kind).ljust(edges, b"\3")
        bits = int(edges + edges // 2).bit_length()
        self._shift = 31 - bits
        self._table = ints(1 << bits, -1)
        for edge in range(self._edges):
            if self._kind[edge] != 3:
                self._table[self._slot(self._ends[2 * edge], self._ends[2 * edge + 1])] = edge

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _slot(self, u: cython.int, v: cython.int) -> cython.Py_ssize_t:
        """Where the hash table has, or would have, the edge between the two. A deleted edge keeps its slot."""
        low: cython.longlong = min(u, v)
        high: cython.longlong = max(u, v)
        mixed: cython.longlong = (low * 1327217885 + high * 1621910423) & 0x7FFFFFFF
        slot: cython.Py_ssize_t = (((mixed ^ (mixed >> 15)) * 1327217885) & 0x7FFFFFFF) >> self._shift
        while True:
            edge = self._table[slot]
            if edge < 0 or (self._ends[2 * edge] == low and self._ends[2 * edge + 1] == high):
                return slot
            slot = (slot + 1) & (len(self._table) - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def degree(self, v: cython.int) -> cython.int:
        return self.size[3 * v] + self.size[3 * v + 1] + self.size[3 * v + 2]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def relation(self, u: cython.int, v: cython.int) -> cython.int:
        """In which of its rows `u` has `v`, or 3."""
        self.work += 4
        edge = self._table[self._slot(u, v)]
        if edge < 0:
            return 3
        kind: cython.int = self._kind[edge]
        return 3 - kind if u > v and 0 < kind < 3 else kind

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def add_arc(self, u: cython.int, v: cython.int) -> cython.int:
        if u == v:
            self.doomed.push(u)
            return 0
        kind = self.relation(u, v)
        if kind < 2:
            return 0
        if self._edges == len(self._kind):
            with cython.gil:
                self._make_room(2 * self._edges)
        slot = self._slot(u, v)
        if kind == 2:
            self.drop(3 * u + 2, self._place[2 * self._table[slot] + (u > v)])
        self._join(u, v, 0 if kind == 2 else 1, slot)
        self.touch(u)
        self.touch(v)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _join(self, u: cython.int, v: cython.int, kind: cython.int, slot: cython.Py_ssize_t) -> cython.int:
        edge: cython.int = self._table[slot]
        if edge < 0:
            edge = self._table[slot] = self._edges
            self._edges += 1
            self._ends[2 * edge] = min(u, v)
            self._ends[2 * edge + 1] = max(u, v)
        self._kind[edge] = kind if u < v else 2 * kind
        self._append(3 * u + kind, v, 2 * edge + (u > v))
        self._append(3 * v + 2 * kind, u, 2 * edge + (v > u))
        self.work += 8
        if kind == 0 and (self.kept[u] or self.kept[v]):
            self.doomed.push(v if self.kept[u] else u)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _append(self, row: cython.int, v: cython.int, end: cython.int) -> cython.int:
        size = self.size[row]
        if size == self._room[row]:
            self._room[row] = 2 * size + 2
            if self._pool_used + self._room[row] > len(self.to):
                with cython.gil:
                    wanted = (self._pool_used + self._room[row]) * 3 // 2
                    self.to, self._edge = _grown(self.to, wanted), _grown(self._edge, wanted)
            for i in range(size):
                self.to[self._pool_used + i] = self.to[self.start[row] + i]
                self._edge[self._pool_used + i] = self._edge[self.start[row] + i]
            self.start[row] = self._pool_used
            self._pool_used += self._room[row]
        self.to[self.start[row] + size] = v
        self._edge[self.start[row] + size] = end
        self._place[end] = size
        self.size[row] = size + 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _detach(self, row: cython.int, index: cython.int) -> cython.void:
        self.size[row] -= 1
        last = self.start[row] + self.size[row]
        self.to[self.start[row] + index] = self.to[last]
        self._edge[self.start[row] + index] = self._edge[last]
        self._place[self._edge[last]] = index

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def drop(self, row: cython.int, index: cython.int) -> cython.void:
        """Delete the arc or 2-cycle at that place. The last of the row takes its place."""
        v = self.to[self.start[row] + index]
        end = self._edge[self.start[row] + index]
        self._kind[end >> 1] = 3
        self._detach(3 * v + (3 - row % 3) % 3, self._place[end ^ 1])
        self._detach(row, index)
        self.touch(row // 3)
        self.touch(v)
        self.work += 8
        self.changes += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def delete(self, v: cython.int) -> cython.void:
        self.alive[v] = 0
        self.alive_count -= 1
        self.changes += 1
        for row in range(3 * v, 3 * v + 3):
            while self.size[row]:
                self.drop(row, self.size[row] - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def touch(self, v: cython.int) -> cython.void:
        if self.alive[v]:
            self.touched.push(v)
            self.changed.push(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def take(self, v: cython.int) -> cython.void:
        self.taken[v] = 1
        self.offset += self.cost[v]
        self.delete(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def neighbour(self, v: cython.int, side: cython.int, index: cython.int) -> cython.int:
        """Counts through the partners of `v`, then its one-way successors (side 1) or predecessors (side 2)."""
        partners = self.size[3 * v]
        if index < partners:
            return self.to[self.start[3 * v] + index]
        return self.to[self.start[3 * v + side] + index - partners]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count(self, v: cython.int, side: cython.int) -> cython.int:
        return self.size[3 * v] + self.size[3 * v + side]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def stranger(self, v: cython.int, side: cython.int, count: cython.int, skip: cython.int) -> cython.int:
        """-1 if the first `count` neighbours but `skip` are pairwise partners. Else two that are not: i * 256 + j."""
        for i in range(1, count):
            for j in range(i):
                if i != skip and j != skip:  # noqa: SIM102
                    if self.relation(self.neighbour(v, side, i), self.neighbour(v, side, j)) != 0:
                        return i * 256 + j
        return -1

    def snapshot(self) -> tuple[Digraph, array[int]]:
        """What is left as a fixed graph, and for each of its vertices the number that it has here."""
        origins, costs = ints(self.alive_count), longs(self.alive_count)
        origin: cython.int[::1] = origins
        cost: cython.longlong[::1] = costs
        local: cython.int[::1] = ints(self.n)
        count: cython.int = 0
        arcs: cython.Py_ssize_t = 0
        v: cython.int
        for v in range(self.n):
            if self.alive[v]:
                origin[count] = v
                cost[count] = self.cost[v]
                local[v] = count
                count += 1
                arcs += self.size[3 * v] + self.size[3 * v + 1]
        tails, heads = ints(arcs), ints(arcs)
        tail: cython.int[::1] = tails
        head: cython.int[::1] = heads
        arcs = 0
        with cython.nogil:
            for v in range(self.n):
                for row in range(3 * v, 3 * v + 2):
                    for i in range(self.start[row], self.start[row] + self.size[row]):
                        tail[arcs] = local[v]
                        head[arcs] = local[self.to[i]]
                        arcs += 1
        self.work += self.n + 4 * arcs
        return Digraph(count, tails, heads, costs), origins
