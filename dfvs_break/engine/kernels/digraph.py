# cython: infer_types=True
"""The engine's graph: fixed, on flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

import cython

COMPILED: bool = cython.compiled

KEPT = 1 << 56
"""The cost of a vertex that must stay. The other costs of a graph add up to less."""


def ints(size: int, value: int = 0) -> array[int]:
    return array("i", [value]) * size


def longs(size: int, value: int = 0) -> array[int]:
    return array("q", [value]) * size


@cython.final
@cython.cclass
class Digraph:
    """Vertices 0 to n - 1 with positive `costs`, and `m` distinct arcs, self-loops apart.

    The successors of v are `out_to[out_start[v]:out_start[v + 1]]`, and likewise the predecessors in `in_from`. Both
    lists begin with the `mutual[v]` vertices that form a 2-cycle with v. An answer is a bytearray with 1 for each
    removed vertex.
    """

    def __init__(self, n: int, tails: array[int], heads: array[int], costs: array[int] | None = None) -> None:
        self.n = n
        self.costs = longs(n, 1) if costs is None else costs
        self.cost = self.costs
        tail: cython.int[::1] = tails
        head: cython.int[::1] = heads
        if len(tails) != len(heads) or len(self.costs) != n:
            raise ValueError("the arrays of a graph differ in length")
        arc: cython.Py_ssize_t
        for arc in range(len(tails)):
            if not (0 <= tail[arc] < self.n and 0 <= head[arc] < self.n):
                raise ValueError("an arc leaves the graph")
        self.kept = bytearray(n)
        self.kept_count = 0
        kept_cost: cython.longlong = KEPT
        v: cython.int
        for v in range(self.n):
            self.kept[v] = self.cost[v] >= kept_cost
            self.kept_count += self.kept[v]
        self.loop = bytearray(n)
        self.out_start, self.in_start, self.mutual = ints(n + 2), ints(n + 2), ints(n)
        self.out_to, self.in_from = ints(len(tails)), ints(len(tails))
        self._local = ints(n, -1)
        scratch: cython.int[::1] = ints(n, -1)
        with cython.nogil:
            self._sort_arcs(tail, head, scratch)
            self._transpose(scratch)
            self._put_mutual_first(scratch)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sort_arcs(self, tails: cython.int[::1], heads: cython.int[::1], seen: cython.int[::1]) -> cython.void:
        for arc in range(len(tails)):
            self.out_start[tails[arc] + 2] += 1
        for v in range(self.n):
            self.out_start[v + 2] += self.out_start[v + 1]
        for arc in range(len(tails)):
            self.out_to[self.out_start[tails[arc] + 1]] = heads[arc]
            self.out_start[tails[arc] + 1] += 1
        self.m = 0
        first = 0
        for v in range(self.n):
            end = self.out_start[v + 1]
            for i in range(first, end):
                w = self.out_to[i]
                if w == v:
                    self.loop[v] = 1
                elif seen[w] != v:
                    seen[w] = v
                    self.out_to[self.m] = w
                    self.m += 1
            self.out_start[v + 1] = self.m
            first = end

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _transpose(self, cursor: cython.int[::1]) -> cython.void:
        for i in range(self.m):
            self.in_start[self.out_to[i] + 1] += 1
        for v in range(self.n):
            cursor[v] = self.in_start[v]
            self.in_start[v + 1] += self.in_start[v]
        for v in range(self.n):
            for i in range(self.out_start[v], self.out_start[v + 1]):
                w = self.out_to[i]
                self.in_from[cursor[w]] = v
                cursor[w] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _put_mutual_first(self, seen: cython.int[::1]) -> cython.void:
        """Also sorts each part of each list, which makes the graph independent of the order of its arcs."""
        i: cython.int
        j: cython.int
        u: cython.int
        for v in range(self.n):
            seen[v] = self.out_start[v]
        for v in range(self.n):
            for i in range(self.in_start[v], self.in_start[v + 1]):
                u = self.in_from[i]
                self.out_to[seen[u]] = v
                seen[u] += 1
        ends = 0
        for v in range(self.n):
            # Merge the two sorted lists from the back: one-way arcs move to the end, and `seen` collects the rest.
            i = self.out_start[v + 1] - 1
            j = self.in_start[v + 1] - 1
            out_end = i
            in_end = j
            count = 0
            while i >= self.out_start[v] or j >= self.in_start[v]:
                w = self.out_to[i] if i >= self.out_start[v] else -1
                u = self.in_from[j] if j >= self.in_start[v] else -1
                if w == u:
                    seen[count] = w
                    count += 1
                if w > u:
                    self.out_to[out_end] = w
                    out_end -= 1
                if u > w:
                    self.in_from[in_end] = u
                    in_end -= 1
                i -= w >= u
                j -= u >= w
            for k in range(count):
                self.out_to[out_end - k] = seen[k]
                self.in_from[in_end - k] = seen[k]
            self.mutual[v] = count
            ends += count
        self.two_cycles = ends // 2

    def successors(self, v: cython.int) -> list[int]:
        return [self.out_to[i] for i in range(self.out_start[v], self.out_start[v + 1])]

    def predecessors(self, v: cython.int) -> list[int]:
        return [self.in_from[i] for i in range(self.in_start[v], self.in_start[v + 1])]

    def partners(self, v: cython.int) -> list[int]:
        """The vertices that form a 2-cycle with `v`."""
        return [self.out_to[i] for i in range(self.out_start[v], self.out_start[v] + self.mutual[v])]

    def is_kept(self, v: cython.int) -> bool:
        return self.kept[v] != 0

    def has_loop(self, v: cython.int) -> bool:
        return self.loop[v] != 0

    def removable(self) -> bytearray:
        """The answer that removes all that may be removed."""
        result = bytearray(self.n)
        mask: cython.uchar[::1] = result
        for v in range(self.n):
            mask[v] = 1 - self.kept[v]
        return result

    def cost_of(self, removed: cython.uchar[::1]) -> int:
        """The cost of an answer, or `KEPT` if it removes a kept vertex."""
        if len(removed) != self.n:
            raise ValueError("the answer is for another graph")
        total: cython.longlong = 0
        for v in range(self.n):
            if removed[v]:
                if self.kept[v]:
                    return KEPT
                total += self.cost[v]
        return total

    def induced(self, vertices: Iterable[int], costs: array[int] | None = None) -> Digraph:
        """The subgraph whose vertex i is `vertices[i]`, in time that depends on their arcs alone."""
        members: cython.int[::1] = array("i", vertices)
        size: cython.int = len(members)
        chosen_costs = longs(size)
        cost: cython.longlong[::1] = chosen_costs
        room: cython.Py_ssize_t = size
        for i in range(size):
            v = members[i]
            if not 0 <= v < self.n:
                raise ValueError("no such vertex")
            cost[i] = self.cost[v]
            room += self.out_start[v + 1] - self.out_start[v]
        tails, heads = ints(room), ints(room)
        tail: cython.int[::1] = tails
        head: cython.int[::1] = heads
        count: cython.Py_ssize_t = 0
        # The GIL is held from here to the last loop, so threads can share `_local`.
        local: cython.int[::1] = self._local if cython.compiled else ints(self.n, -1)
        for i in range(size):
            local[members[i]] = i
        for i in range(size):
            v = members[i]
            if self.loop[v]:
                tail[count] = head[count] = i
                count += 1
            for j in range(self.out_start[v], self.out_start[v + 1]):
                if local[self.out_to[j]] >= 0:
                    tail[count] = i
                    head[count] = local[self.out_to[j]]
                    count += 1
        for i in range(size):
            local[members[i]] = -1
        return Digraph(size, tails[:count], heads[:count], chosen_costs if costs is None else costs)


def members_of(mask: cython.uchar[::1], value: cython.int = 1) -> array[int]:
    """The places at which `mask` holds `value`."""
    result = ints(len(mask))
    found: cython.int[::1] = result
    count: cython.Py_ssize_t = 0
    v: cython.int
    for v in range(len(mask)):
        if mask[v] == value:
            found[count] = v
            count += 1
    return result[:count]


def gather(mask: cython.uchar[::1], places: cython.int[::1]) -> bytearray:
    """An answer as the subgraph on `places` sees it."""
    result = bytearray(len(places))
    part: cython.uchar[::1] = result
    for i in range(len(places)):
        part[i] = mask[places[i]]
    return result


def scatter(part: cython.uchar[::1], places: cython.int[::1], mask: cython.uchar[::1]) -> None:
    """Write an answer for the subgraph on `places` into `mask`."""
    if len(part) != len(places):
        raise ValueError("the answer is for another graph")
    for i in range(len(places)):
        mask[places[i]] = part[i]
