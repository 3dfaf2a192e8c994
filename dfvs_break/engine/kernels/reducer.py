# cython: infer_types=True
"""The work lists that drive the rules for single vertices, and the rules that bypass one.

To take a vertex is to put it in the answer. To bypass it is to leave it in the graph for good, joining its predecessors
to its successors. Its partners are the vertices that form a 2-cycle with it. A kept vertex costs more than all others
together, so each condition on costs also covers kept vertices.
"""

from __future__ import annotations

import cython

from dfvs_break.engine.rules import Rule

if not cython.compiled:
    from dfvs_break.engine.kernels.covering import Covering
    from dfvs_break.engine.kernels.folding import Folding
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
STRUCTION = cython.declare(cython.int, Rule.STRUCTION)


@cython.final
@cython.cclass
class Reducer:
    graph: WorkGraph
    covering: Covering
    folding = cython.declare(Folding, visibility="readonly")
    rules = cython.declare(cython.int, visibility="public")
    growth: cython.longlong
    merged: cython.uchar[::1]

    def __init__(self, graph: WorkGraph, rules: int, growth: int) -> None:
        """One step may add `growth` more arcs than it deletes."""
        self.graph = graph
        self.covering, self.folding = Covering(graph), Folding(graph, growth)
        self.rules = int(rules)
        self.growth = growth
        self.merged = bytearray(graph.n)

    def run(self, work: cython.longlong) -> bool:
        """Go on for about `work` steps, and say whether the work lists are empty."""
        end = self.graph.work + work
        with cython.nogil:
            self._work_until(end, True)
        return not self.graph.changed.size

    def guess(self, first: cython.int, last: cython.int, threshold: cython.double) -> float:
        """Take each vertex of that range whose merit reaches `threshold`, and return the highest merit of the rest.

        Merit is in-degree times out-degree per cost. The quick rules run in between, but this is no reduction.
        """
        highest: cython.double = 0
        with cython.nogil:
            self._work_until(0, False)
            for v in range(first, last):
                if self.graph.alive[v] and not self.graph.kept[v] and not self._quick_rules(v, self.graph.n):
                    merit: cython.double = self.graph.count(v, 1)
                    merit = (merit * self.graph.count(v, 2) + self.graph.size[3 * v]) / self.graph.cost[v]
                    if merit >= threshold:
                        self.graph.take(v)
                    else:
                        highest = max(highest, merit)
                self._work_until(self.graph.work + 1_000_000, False)
        return highest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _work_until(self, end: cython.longlong, slow: cython.bint) -> cython.int:
        while self.graph.doomed.size or self.graph.work < end:
            self.graph.work += 2
            if self.graph.doomed.size:
                v = self.graph.doomed.pop()
                if self.graph.alive[v]:
                    self.graph.take(v)
            elif self.graph.touched.size:
                v = self.graph.touched.pop()
                if self.graph.alive[v]:
                    self._quick_rules(v, 12 if slow else 64)
            elif slow and self.graph.changed.size:
                v = self.graph.changed.pop()
                if self.merged[v]:
                    # Waiting a turn after each merge keeps a chain from copying its arcs again and again.
                    self.merged[v] = 0
                    self.graph.changed.push(v)
                elif self.graph.alive[v] and not self._quick_rules(v, self.graph.n):
                    self._slow_rules(v)
            else:
                break
        return 0

    def revisit(self) -> None:
        """Look at every vertex again: a change can open a rule for one that is two steps away."""
        for v in range(self.graph.n):
            self.graph.touch(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _bypass(self, v: cython.int) -> cython.int:
        # Rows may move while arcs are added, but those of `v` keep their content. Each partner gets a self-loop.
        partners = self.graph.size[3 * v]
        for i in range(partners):
            self.graph.doomed.push(self.graph.neighbour(v, 1, i))
        for i in range(partners, self.graph.count(v, 2)):
            u = self.graph.neighbour(v, 2, i)
            self.merged[u] |= self.graph.count(v, 2) == 1
            for j in range(partners, self.graph.count(v, 1)):
                w = self.graph.neighbour(v, 1, j)
                self.merged[w] |= self.graph.count(v, 1) == 1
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
        if self.rules & IN_OUT_0 and not (self.graph.count(v, 1) and self.graph.count(v, 2)):
            self.graph.delete(v)
            return 1
        if self.graph.degree(v) > most:
            return 0
        for side in range(1, 3):
            # IN1 and OUT1: the only neighbour on one side breaks the same cycles, if it costs no more.
            single: cython.bint = self.rules & IN_OUT_1 and self.graph.count(v, side) == 1
            if single and self.graph.cost[self.graph.neighbour(v, side, 0)] <= self.graph.cost[v]:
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
        if (self.rules & DOMINATION and self.covering.dominates(v)) or (
            self.rules & UNCONFINED and self.covering.unconfined(v)
        ):
            self.graph.take(v)
            return 1
        if self.graph.size[3 * v + 1] and self.graph.size[3 * v + 2]:
            return 0
        # From here on, `v` is on no cycle once its partners are taken.
        if self.rules & OUTWEIGH and self.covering.outweighs(v):
            return 1
        if self.rules & TRANSFER and self.folding.transfer(v):
            return 1
        if self.rules & FUNNEL and self.folding.funnel(v):
            return 1
        return self.folding.struction(v) if self.rules & STRUCTION else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_cheap_clique(self, v: cython.int, side: cython.int) -> cython.bint:
        """CORE: an answer leaves at most one of these neighbours in, and could take that one instead of `v`."""
        count = self.graph.count(v, side)
        if count > 256:
            return False
        for i in range(count):
            u = self.graph.neighbour(v, side, i)
            if self.graph.cost[u] > self.graph.cost[v] or self.graph.size[3 * u] < count - 1:
                return False
        return self.graph.stranger(v, side, count, -1) < 0
