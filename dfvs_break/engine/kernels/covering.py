# cython: infer_types=True
"""Vertex cover rules that show a vertex to be in some best answer, in forms that hold beside one-way arcs."""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.workgraph import WorkGraph


@cython.final
@cython.cclass
class Covering:
    def __init__(self, graph: WorkGraph) -> None:
        self.graph = graph
        self.mark, self.stack = longs(graph.n), ints(graph.n)
        self.stamp = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def dominates(self, u: cython.int) -> cython.bint:
        """Whether a partner that costs no less could always stay in place of `u`."""
        self.graph.work += self.graph.size[3 * u]
        for i in range(self.graph.size[3 * u]):
            v = self.graph.neighbour(u, 1, i)
            if self.graph.cost[v] >= self.graph.cost[u] and self.graph.size[3 * v] <= self.graph.size[3 * u]:
                out = self._shadow(u, v, 1)
                if out == 2 or out + self._shadow(u, v, 2) >= 2:
                    return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shadow(self, u: cython.int, v: cython.int, side: cython.int) -> cython.int:
        """2 if the other neighbours of `v` on that side are partners of `u`, 1 if they are on its same side, or 0."""
        if self.graph.count(v, side) > self.graph.count(u, side):
            return 0
        result = 2
        for i in range(self.graph.count(v, side)):
            w = self.graph.neighbour(v, side, i)
            kind = 0 if w == u else self.graph.relation(u, w)
            if kind and (kind != side or i < self.graph.size[3 * v]):
                return 0
            if kind:
                result = 1
        return result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def unconfined(self, v: cython.int) -> cython.bint:
        """The rule of Xiao and Nagamochi, one side at a time: suppose that every best answer leaves in a set S, {v}.

        All partners of S are then taken. Let u be one whose only neighbour in S is s, and s no dearer. If its other
        neighbours are all taken, it could swap with s: a contradiction. If all but one are, that one belongs to S.
        """
        self.stamp += 2
        inside = self.stamp + 1
        end = self.graph.work + 4000
        count = 0
        member = v
        while member >= 0 and self.graph.work + self.graph.size[3 * member] < end:
            self.mark[member] = inside
            self.graph.work += self.graph.size[3 * member]
            for i in range(self.graph.size[3 * member]):
                u = self.graph.neighbour(member, 1, i)
                if self.mark[u] < self.stamp:
                    self.mark[u] = self.stamp
                    if self.graph.cost[member] <= self.graph.cost[u]:
                        self.stack[count] = u
                        count += 1
            member = -1
            for i in range(count - 1, -1, -1):
                u = self.stack[i]
                for side in range(1, 3 if self.graph.size[3 * u + 1] or self.graph.size[3 * u + 2] else 2):
                    loose = self._loose_end(u, side)
                    if loose == -1:
                        return True
                    if loose == -3:
                        count -= 1
                        self.stack[i] = self.stack[count]
                        break
                    if loose >= 0 and (member < 0 or self.graph.size[3 * loose] > self.graph.size[3 * member]):
                        member = loose
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _loose_end(self, u: cython.int, side: cython.int) -> cython.int:
        """The one neighbour of `u` that is neither in S nor a partner of S; -1 for none; -2 for several.

        It is -3 if `u` has two partners in S, and so is of no more use.
        """
        loose = -1
        members = 0
        for i in range(self.graph.count(u, side)):
            w = self.graph.neighbour(u, side, i)
            self.graph.work += 1
            if self.mark[w] > self.stamp:
                members += 1
                if members > 1:
                    return -3 if i < self.graph.size[3 * u] else -2
            elif self.mark[w] < self.stamp:
                if loose >= 0:
                    return -2
                loose = w
        return loose

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def outweighs(self, v: cython.int) -> cython.bint:
        """Take all partners of `v` if together they cost no more than it does."""
        total: cython.longlong = 0
        for i in range(self.graph.size[3 * v]):
            total += self.graph.cost[self.graph.neighbour(v, 1, i)]
            if total > self.graph.cost[v]:
                return False
        for i in range(self.graph.size[3 * v]):
            self.graph.doomed.push(self.graph.neighbour(v, 1, i))
        return True
