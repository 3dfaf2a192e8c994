# cython: infer_types=True
"""Vertex cover rules that put off a choice: they change the graph so that its answer tells how to choose.

Each is tried at a vertex that is on no cycle once its partners are taken.
"""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs
from dfvs_break.engine.kernels.trail import Step, Trail

if not cython.compiled:
    from dfvs_break.engine.kernels.workgraph import WorkGraph


@cython.final
@cython.cclass
class Folding:
    def __init__(self, graph: WorkGraph, growth: int) -> None:
        self.graph = graph
        self.growth = growth
        self.steps: list[Step] = []
        self.mark, self.stack = longs(graph.n), ints(graph.n)
        self.stamp = 0

    def trail(self) -> Trail:
        return Trail(bytearray(self.graph.taken), self.steps)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def transfer(self, v: cython.int) -> cython.int:
        """The partners are a dearer clique. `v` is taken just when one of them is not, so its cost moves to them."""
        count = self.graph.size[3 * v]
        if count > 256:
            return 0
        for i in range(count):
            if self.graph.cost[self.graph.neighbour(v, 1, i)] <= self.graph.cost[v]:
                return 0
        if self.graph.stranger(v, 1, count, -1) >= 0:
            return 0
        self._fold(v, -1, self.graph.cost[v])
        return 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _fold(self, v: cython.int, u: cython.int, discount: cython.longlong) -> cython.int:
        """Delete `v`, and lower the cost of its partners but `u`. It is taken if one of them stays; else `u` is."""
        count = 0
        for i in range(self.graph.size[3 * v]):
            member = self.graph.neighbour(v, 1, i)
            if member != u:
                self.graph.cost[member] -= discount
                self.graph.offset += discount
                self.stack[count] = member
                count += 1
        with cython.gil:
            self.steps.append((v, u, [self.stack[i] for i in range(count)], None))
        self.graph.delete(v)
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def funnel(self, v: cython.int) -> cython.int:
        """The partners are a vertex u and a clique, none dearer than `v`. With two partners this is folding.

        Either `v` alone stays, or u and one member of the clique do. So each member can stand for u as well.
        """
        count = self.graph.size[3 * v]
        if not 2 <= count <= 64:
            return 0
        for i in range(count):
            if self.graph.cost[self.graph.neighbour(v, 1, i)] > self.graph.cost[v]:
                return 0
        pair = self.graph.stranger(v, 1, count, -1)
        if pair < 0:
            return 0
        first: cython.int = pair >> 8
        second: cython.int = pair & 255
        if self.graph.degree(self.graph.neighbour(v, 1, first)) > self.graph.degree(self.graph.neighbour(v, 1, second)):
            first, second = second, first
        return self._fold_funnel(v, first) or self._fold_funnel(v, second)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _fold_funnel(self, v: cython.int, index: cython.int) -> cython.int:
        count = self.graph.size[3 * v]
        u = self.graph.neighbour(v, 1, index)
        copies: cython.longlong = count - 2
        if (
            copies * (self.graph.degree(u) - 1) > 2 * count + self.growth
            or self.graph.stranger(v, 1, count, index) >= 0
        ):
            return 0
        discount = self.graph.cost[v] - self.graph.cost[u]
        for i in range(count):
            member = self.graph.neighbour(v, 1, i)
            # A one-way path between the two would become a cycle that the original does not have.
            if i != index and (
                self.graph.cost[member] <= discount or self._may_reach(u, member) or self._may_reach(member, u)
            ):
                return 0
        self.graph.offset += self.graph.cost[u]
        for i in range(self._fold(v, u, discount)):
            for j in range(self.graph.count(u, 1)):
                self.graph.add_arc(self.stack[i], self.graph.neighbour(u, 1, j))
            for j in range(self.graph.count(u, 2)):
                self.graph.add_arc(self.graph.neighbour(u, 2, j), self.stack[i])
        self.graph.delete(u)
        return 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _may_reach(self, source: cython.int, target: cython.int) -> cython.bint:
        """False only if a short search shows that no path of one-way arcs leads from one to the other."""
        if not self.graph.size[3 * target + 2]:
            return False
        self.stamp += 2
        end = self.graph.work + 300
        self.mark[source] = self.stamp
        self.stack[0] = source
        size = 1
        while size:
            size -= 1
            row = 3 * self.stack[size] + 1
            if self.graph.work + self.graph.size[row] > end:
                return True
            self.graph.work += 1 + self.graph.size[row]
            for i in range(self.graph.start[row], self.graph.start[row] + self.graph.size[row]):
                w = self.graph.to[i]
                if w == target:
                    return True
                if self.mark[w] < self.stamp:
                    self.mark[w] = self.stamp
                    self.stack[size] = w
                    size += 1
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def struction(self, v: cython.int) -> cython.int:
        """The struction of Ebenegger et al., where it shrinks the graph, at partners of one cost and no one-way arcs.

        `v` need only be taken if two of its partners stay. So each pair that could becomes a vertex in their place.
        """
        count = self.graph.size[3 * v]
        if count > 24:
            return 0
        arcs: cython.longlong = 0
        for i in range(count):
            u = self.graph.neighbour(v, 1, i)
            if self.graph.cost[u] != self.graph.cost[v] or self.graph.degree(u) != self.graph.size[3 * u]:
                return 0
            arcs += self.graph.size[3 * u]
        pairs: cython.int = 0
        for i in range(count):
            for j in range(i):
                pairs += self.graph.relation(self.graph.neighbour(v, 1, i), self.graph.neighbour(v, 1, j)) != 0
            if pairs > count:
                return 0
        if arcs > 4000:
            return 0
        with cython.gil:
            return self._replace_by_pairs(v)

    def _partners(self, v: cython.int) -> list[int]:
        return [self.graph.neighbour(v, 1, i) for i in range(self.graph.size[3 * v])]

    def _replace_by_pairs(self, v: cython.int) -> bool:
        members = self._partners(v)
        around = {u: set(self._partners(u)) for u in members}
        pairs = [(u, w) for place, u in enumerate(members) for w in members[place + 1 :] if w not in around[u]]
        inside = {v, *members}
        outside = [sorted((around[u] | around[w]) - inside) for u, w in pairs]
        self.graph.work += 200 + 4 * sum(map(len, around.values()))
        if sum(map(len, outside)) > sum([len(around[u] - inside) for u in members]) + self.growth:
            return False
        self.graph.offset += (len(members) - len(pairs)) * self.graph.cost[v]
        self.steps.append((v, -1, members, pairs))
        for u in (v, *members):
            self.graph.delete(u)
        # The new vertices take over the numbers of the first partners.
        for place, (u, w) in enumerate(pairs):
            reborn: cython.int = members[place]
            self.graph.alive[reborn] = 1
            self.graph.alive_count += 1
            self.graph.touch(reborn)
            rivals = [members[i] for i in range(place) if pairs[i][0] != u or pairs[i][1] in around[w]]
            for other in outside[place] + rivals:
                self.graph.add_arc(reborn, other)
                self.graph.add_arc(other, reborn)
        return True
