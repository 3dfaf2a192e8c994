# cython: infer_types=True
"""Greedy answers, guided by h(v) = in + out - 0.3 * |in - out| of Cai et al., per unit of cost."""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints

if not cython.compiled:
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _h(into: cython.int, out: cython.int) -> cython.double:
    return into + out - 0.3 * (into - out if into > out else out - into)


def h_values(graph: Digraph) -> array[float]:
    """h(v) / cost(v) for every vertex: the higher, the better it is to remove."""
    result = array("d", [0]) * graph.n
    value: cython.double[::1] = result
    for v in range(graph.n):
        degree_h = _h(graph.in_start[v + 1] - graph.in_start[v], graph.out_start[v + 1] - graph.out_start[v])
        value[v] = degree_h / graph.cost[v]
    return result


def by_rising_h(graph: Digraph, chosen: cython.uchar[::1]) -> array[int]:
    value: cython.double[::1] = h_values(graph)
    heap = Heap(graph.n)
    result = ints(graph.n)
    order: cython.int[::1] = result
    with cython.nogil:
        for v in range(graph.n):
            if chosen[v]:
                heap.push(v, value[v])
        count = heap.size
        for i in range(count):
            order[i] = heap.pop()
    return result[:count]


def by_order(graph: Digraph) -> bytearray:
    """Visit the vertices by rising h, and remove each that has a successor already left in. None may be kept."""
    result = graph.removable()
    removed: cython.uchar[::1] = result
    order: cython.int[::1] = by_rising_h(graph, removed)
    with cython.nogil:
        for place in range(len(order)):
            v = order[place]
            blocked = graph.loop[v]
            for i in range(graph.out_start[v], graph.out_start[v + 1]):
                blocked |= 1 - removed[graph.out_to[i]]
            removed[v] = blocked
    return result


@cython.final
@cython.cclass
class _Peeling:
    """Deletes sources and sinks for as long as there are any."""

    graph: Digraph
    gone: cython.uchar[::1]
    into: cython.int[::1]
    out: cython.int[::1]
    stack: cython.int[::1]

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.gone = bytearray(graph.n)
        self.into, self.out, self.stack = ints(graph.n), ints(graph.n), ints(graph.n)
        for v in range(graph.n):
            self.into[v] = graph.in_start[v + 1] - graph.in_start[v]
            self.out[v] = graph.out_start[v + 1] - graph.out_start[v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def delete(self, first: cython.int) -> cython.void:
        self.gone[first] = 1
        self.stack[0] = first
        size = 1
        while size:
            size -= 1
            v = self.stack[size]
            for i in range(self.graph.out_start[v], self.graph.out_start[v + 1]):
                w = self.graph.out_to[i]
                self.into[w] -= 1
                if not self.into[w] and not self.gone[w]:
                    self.gone[w] = 1
                    self.stack[size] = w
                    size += 1
            for i in range(self.graph.in_start[v], self.graph.in_start[v + 1]):
                w = self.graph.in_from[i]
                self.out[w] -= 1
                if not self.out[w] and not self.gone[w]:
                    self.gone[w] = 1
                    self.stack[size] = w
                    size += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merit(self, v: cython.int) -> cython.double:
        """h(v) per cost. A vertex between kept ones, such as an arc to cut, counts as far as it points backwards."""
        value = _h(self.into[v], self.out[v])
        if self.graph.kept_count:
            u = self.graph.in_from[self.graph.in_start[v]]
            w = self.graph.out_to[self.graph.out_start[v]]
            if self.graph.kept[u] and self.graph.kept[w]:
                value *= (self.into[u] + 1.0) / (self.out[u] + 1.0) * (self.out[w] + 1.0) / (self.into[w] + 1.0)
        return value / self.graph.cost[v]


def by_peeling(graph: Digraph, start: bytearray | None = None) -> bytearray:
    """Extend `start` to an answer: peel sources and sinks, remove the vertex with the highest h, and repeat."""
    result = bytearray(graph.n) if start is None else bytearray(start)
    if len(result) != graph.n:
        raise ValueError("the answer is for another graph")
    removed: cython.uchar[::1] = result
    state = _Peeling(graph)
    heap = Heap(graph.n)
    with cython.nogil:
        for v in range(graph.n):
            removed[v] |= graph.loop[v]
            if not state.gone[v] and (removed[v] or not state.into[v] or not state.out[v]):
                state.delete(v)
        for v in range(graph.n):
            if not state.gone[v] and not graph.kept[v]:
                heap.push(v, -state.merit(v))
        while heap.size:
            promised = -heap.key[0]
            v = heap.pop()
            if state.gone[v]:
                continue
            # The slack keeps a hub from going round the heap once for each neighbour that it loses.
            if state.merit(v) < 0.97 * promised:
                heap.push(v, -state.merit(v))
            else:
                removed[v] = 1
                state.delete(v)
    return result
