# cython: infer_types=True
"""Reductions that decide, bypass or fold a vertex, driven by work lists.

To take a vertex is to put it in the answer. To bypass it is to leave it in the graph for good, joining its predecessors
to its successors. Its partners are the vertices that form a 2-cycle with it. A kept vertex costs more than all others
together, so each condition on costs also covers kept vertices.
"""

from __future__ import annotations

import cython

from dfvs_break.engine.kernels.digraph import ints, longs
from dfvs_break.engine.rules import Rule

if not cython.compiled:
    from dfvs_break.engine.kernels.workgraph import WorkGraph

IN_OUT_0 = cython.declare(cython.int, Rule.IN_OUT_0)
IN_OUT_1 = cython.declare(cython.int, Rule.IN_OUT_1)
KEPT = cython.declare(cython.int, Rule.KEPT)
CORE = cython.declare(cython.int, Rule.CORE)
DOMINATION = cython.declare(cython.int, Rule.DOMINATION)
UNCONFINED = cython.declare(cython.int, Rule.UNCONFINED)
OUTWEIGH = cython.declare(cython.int, Rule.OUTWEIGH)
TRANSFER = cython.declare(cython.int, Rule.TRANSFER)
FUNNEL = cython.declare(cython.int, Rule.FUNNEL)


@cython.final
@cython.cclass
class Reducer:
    """The least cost of the original graph is `offset` plus that of what is left of `graph`."""

    graph: WorkGraph
    rules: cython.int
    growth: cython.longlong
    offset = cython.declare(cython.longlong, visibility="readonly")
    taken: cython.uchar[::1]
    folds: list[tuple[int, int, list[int]]]
    merged: cython.uchar[::1]
    mark: cython.longlong[::1]
    stamp: cython.longlong
    stack: cython.int[::1]

    def __init__(self, graph: WorkGraph, rules: int, growth: int) -> None:
        """One step may add `growth` more arcs than it deletes."""
        self.graph = graph
        self.rules = int(rules)
        self.growth = growth
        self.offset = self.stamp = 0
        self.taken, self.merged = bytearray(graph.n), bytearray(graph.n)
        self.folds = []
        self.mark, self.stack = longs(graph.n), ints(graph.n)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about `work` steps, and say whether the work lists are empty."""
        end = self.graph.work + work
        with cython.nogil:
            while self.graph.doomed.size or (self.graph.changed.size and self.graph.work < end):
                self.graph.work += 2
                if self.graph.doomed.size:
                    v = self.graph.doomed.pop()
                    if self.graph.alive[v]:
                        self._take(v)
                elif self.graph.touched.size:
                    v = self.graph.touched.pop()
                    if self.graph.alive[v]:
                        self._quick_rules(v, 12)
                else:
                    v = self.graph.changed.pop()
                    if self.merged[v]:
                        # Waiting a turn after each merge keeps a chain from copying its arcs again and again.
                        self.merged[v] = 0
                        self.graph.changed.push(v)
                    elif self.graph.alive[v] and not self._quick_rules(v, self.graph.n):
                        self._slow_rules(v)
        return not self.graph.changed.size

    def revisit(self) -> None:
        """Look at every vertex again: a change can open a rule for one that is two steps away."""
        for v in range(self.graph.n):
            self.graph.touch(v)

    def lift(self, removed: cython.uchar[::1]) -> None:
        """Turn an answer for what is left, in the original numbers, into one for the original graph."""
        for u in range(self.graph.n):
            removed[u] |= self.taken[u]
        v: cython.int
        other: cython.int
        member: cython.int
        for v, other, clique in reversed(self.folds):
            spared: cython.bint = False
            for member in clique:
                spared |= not removed[member]
            if spared:
                removed[v] = 1
            elif other >= 0:
                removed[other] = 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _take(self, v: cython.int) -> cython.void:
        self.taken[v] = 1
        self.offset += self.graph.cost[v]
        self.graph.delete(v)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _neighbour(self, v: cython.int, side: cython.int, index: cython.int) -> cython.int:
        """Counts through the partners of `v`, then its one-way successors (side 1) or predecessors (side 2)."""
        partners = self.graph.size[3 * v]
        if index < partners:
            return self.graph.to[self.graph.start[3 * v] + index]
        return self.graph.to[self.graph.start[3 * v + side] + index - partners]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, v: cython.int, side: cython.int) -> cython.int:
        return self.graph.size[3 * v] + self.graph.size[3 * v + side]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _bypass(self, v: cython.int) -> cython.int:
        # Rows may move while arcs are added, but those of `v` keep their content. Each partner gets a self-loop.
        partners = self.graph.size[3 * v]
        for i in range(partners):
            self.graph.doomed.push(self._neighbour(v, 1, i))
        for i in range(partners, self._count(v, 2)):
            u = self._neighbour(v, 2, i)
            self.merged[u] |= self._count(v, 2) == 1
            for j in range(partners, self._count(v, 1)):
                w = self._neighbour(v, 1, j)
                self.merged[w] |= self._count(v, 1) == 1
                self.graph.add_arc(u, w)
        self.graph.delete(v)
        return 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _may_bypass(self, v: cython.int) -> cython.bint:
        out: cython.longlong = self.graph.size[3 * v + 1]
        return out * self.graph.size[3 * v + 2] <= self.graph.degree(v) + self.growth

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _quick_rules(self, v: cython.int, most: cython.int) -> cython.int:
        if self.rules & IN_OUT_0 and not (self._count(v, 1) and self._count(v, 2)):
            self.graph.delete(v)
            return 1
        if self.graph.degree(v) > most:
            return 0
        for side in range(1, 3):
            # IN1 and OUT1: the only neighbour on one side breaks the same cycles, if it costs no more.
            single: cython.bint = self.rules & IN_OUT_1 and self._count(v, side) == 1
            if single and self.graph.cost[self._neighbour(v, side, 0)] <= self.graph.cost[v]:
                return self._bypass(v)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _slow_rules(self, v: cython.int) -> cython.int:
        if self.graph.kept[v]:
            return self._bypass(v) if self.rules & KEPT and self._may_bypass(v) else 0
        for side in range(1, 3):
            if self.rules & CORE and self._may_bypass(v) and self._is_cheap_clique(v, side):
                return self._bypass(v)
        if not self.graph.size[3 * v]:
            return 0
        if (self.rules & DOMINATION and self._dominates(v)) or (self.rules & UNCONFINED and self._unconfined(v)):
            self._take(v)
            return 1
        if self.graph.size[3 * v + 1] and self.graph.size[3 * v + 2]:
            return 0
        # From here on, `v` is on no cycle once its partners are taken.
        if self.rules & OUTWEIGH and self._outweighs(v):
            return 1
        if self.rules & TRANSFER and self._transfer(v):
            return 1
        return self._funnel(v) if self.rules & FUNNEL else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _stranger(self, v: cython.int, side: cython.int, count: cython.int, skip: cython.int) -> cython.int:
        """-1 if the first `count` neighbours but `skip` are pairwise partners. Else two that are not: i * 256 + j."""
        for i in range(1, count):
            for j in range(i):
                if i != skip and j != skip:  # noqa: SIM102
                    if self.graph.relation(self._neighbour(v, side, i), self._neighbour(v, side, j)) != 0:
                        return i * 256 + j
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_cheap_clique(self, v: cython.int, side: cython.int) -> cython.bint:
        """CORE: an answer leaves at most one of these neighbours in, and could take that one instead of `v`."""
        count = self._count(v, side)
        if count > 256:
            return False
        for i in range(count):
            u = self._neighbour(v, side, i)
            if self.graph.cost[u] > self.graph.cost[v] or self.graph.size[3 * u] < count - 1:
                return False
        return self._stranger(v, side, count, -1) < 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _dominates(self, u: cython.int) -> cython.bint:
        """Whether a partner that costs no less could always stay in place of `u`."""
        self.graph.work += self.graph.size[3 * u]
        for i in range(self.graph.size[3 * u]):
            v = self._neighbour(u, 1, i)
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
        if self._count(v, side) > self._count(u, side):
            return 0
        result = 2
        for i in range(self._count(v, side)):
            w = self._neighbour(v, side, i)
            kind = 0 if w == u else self.graph.relation(u, w)
            if kind and (kind != side or i < self.graph.size[3 * v]):
                return 0
            if kind:
                result = 1
        return result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unconfined(self, v: cython.int) -> cython.bint:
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
                u = self._neighbour(member, 1, i)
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
        for i in range(self._count(u, side)):
            w = self._neighbour(u, side, i)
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
    def _outweighs(self, v: cython.int) -> cython.bint:
        """Take all partners of `v` if together they cost no more than it does."""
        total: cython.longlong = 0
        for i in range(self.graph.size[3 * v]):
            total += self.graph.cost[self._neighbour(v, 1, i)]
            if total > self.graph.cost[v]:
                return False
        for i in range(self.graph.size[3 * v]):
            self.graph.doomed.push(self._neighbour(v, 1, i))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _transfer(self, v: cython.int) -> cython.int:
        """The partners are a dearer clique. `v` is taken just when one of them is not, so its cost moves to them."""
        count = self.graph.size[3 * v]
        if count > 256:
            return 0
        for i in range(count):
            if self.graph.cost[self._neighbour(v, 1, i)] <= self.graph.cost[v]:
                return 0
        if self._stranger(v, 1, count, -1) >= 0:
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
            member = self._neighbour(v, 1, i)
            if member != u:
                self.graph.cost[member] -= discount
                self.offset += discount
                self.stack[count] = member
                count += 1
        with cython.gil:
            self.folds.append((v, u, [self.stack[i] for i in range(count)]))
        self.graph.delete(v)
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _funnel(self, v: cython.int) -> cython.int:
        """The partners are a vertex u and a clique, none dearer than `v`. With two partners this is folding.

        Either `v` alone stays, or u and one member of the clique do. So each member can stand for u as well.
        """
        count = self.graph.size[3 * v]
        if not 2 <= count <= 64:
            return 0
        for i in range(count):
            if self.graph.cost[self._neighbour(v, 1, i)] > self.graph.cost[v]:
                return 0
        pair = self._stranger(v, 1, count, -1)
        if pair < 0:
            return 0
        first: cython.int = pair >> 8
        second: cython.int = pair & 255
        if self.graph.degree(self._neighbour(v, 1, first)) > self.graph.degree(self._neighbour(v, 1, second)):
            first, second = second, first
        return self._fold_funnel(v, first) or self._fold_funnel(v, second)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _fold_funnel(self, v: cython.int, index: cython.int) -> cython.int:
        count = self.graph.size[3 * v]
        u = self._neighbour(v, 1, index)
        copies: cython.longlong = count - 2
        if copies * (self.graph.degree(u) - 1) > 2 * count + self.growth or self._stranger(v, 1, count, index) >= 0:
            return 0
        discount = self.graph.cost[v] - self.graph.cost[u]
        for i in range(count):
            member = self._neighbour(v, 1, i)
            # A one-way path between the two would become a cycle that the original does not have.
            if i != index and (
                self.graph.cost[member] <= discount or self._may_reach(u, member) or self._may_reach(member, u)
            ):
                return 0
        self.offset += self.graph.cost[u]
        for i in range(self._fold(v, u, discount)):
            for j in range(self._count(u, 1)):
                self.graph.add_arc(self.stack[i], self._neighbour(u, 1, j))
            for j in range(self._count(u, 2)):
                self.graph.add_arc(self._neighbour(u, 2, j), self.stack[i])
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
