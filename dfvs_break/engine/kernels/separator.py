# cython: infer_types=True
"""Which vertices lie on every cycle that a removed vertex would close, and so could be removed in its place."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.dag import Dag


@cython.final
@cython.cclass
class Separators:
    """Walks one such cycle from both ends. A vertex on it separates if no detour from before it lands beyond it.

    Side 0 follows arcs from the start of the path, and side 1 goes against them from its end. Each counts the path
    from its own end: it has searched from `_walked` vertices, and its detours `_reach` so far. Once the two searches
    touch, the rest of the path has a detour, so the work is that of a bidirectional search.
    """

    def __init__(self, dag: Dag) -> None:
        n = dag.graph.n
        self._dag = dag
        self.found, self._index, self._seen, self._queue = ints(n), ints(n), longs(n), ints(2 * n)
        self._done, self._end, self._walked, self._reach = ints(2), ints(2), ints(2), ints(2)
        self._stamp = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, v: cython.int) -> cython.int:
        """Fill `found` and count it, just after `restore(v)` failed on a cycle of one-way arcs."""
        length: cython.int = self._dag.length
        self._stamp += 3
        for i in range(length):
            self._seen[self._dag.path[i]] = self._stamp + 2
            self._index[self._dag.path[i]] = i
        side: cython.int
        for side in range(2):
            self._done[side] = self._end[side] = side * self._dag.graph.n
            self._walked[side] = self._reach[side] = 0
        self._expand(v, 0)
        self._expand(v, 1)
        count: cython.int = 0
        u: cython.int
        while self._reach[0] + self._reach[1] < length:
            side = self._end[1] - self._done[1] < self._end[0] - self._done[0]
            if self._done[side] < self._end[side]:
                u = self._queue[self._done[side]]
                self._done[side] += 1
            else:
                u = self._dag.path[length - 1 - self._walked[1] if side else self._walked[0]]
                if self._walked[side] == self._reach[side]:
                    self.found[count] = u
                    count += 1
                    self._reach[side] += 1
                self._walked[side] += 1
            if self._expand(u, side):
                break
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _expand(self, u: cython.int, side: cython.int) -> cython.bint:
        """Follow the arcs of `u`, and say whether they touch the other side's search."""
        mine: cython.longlong = self._stamp + side
        first: cython.int = self._dag.start[2 * u + side]
        last: cython.int = self._dag.start[2 * u + side + 1]
        self._dag.work += 12 + 2 * (last - first)
        for i in range(first, last):
            w = self._dag.to[i]
            if not self._dag.high <= self._dag.label[w] <= self._dag.low:
                continue
            if self._seen[w] < self._stamp:
                self._seen[w] = mine
                self._queue[self._end[side]] = w
                self._end[side] += 1
            elif self._seen[w] == self._stamp + 2:
                index: cython.int = self._dag.length - 1 - self._index[w] if side else self._index[w]
                self._reach[side] = max(self._reach[side], index)
            elif self._seen[w] != mine:
                return True
        return False
