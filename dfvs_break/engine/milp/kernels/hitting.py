# cython: infer_types=True
"""A local search for a cheap set of vertices that satisfies the rows found so far.

Such a set usually leaves other cycles. A MILP solver would find it too, but a thousand times more slowly.
"""

from __future__ import annotations

from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.digraph import Digraph


@cython.final
@cython.cclass
class HittingSearch:
    """Row weighting (Gao et al., 2015): a row weighs more the longer it stays short of members.

    Row r asks for `lowers[r]` of `columns[starts[r]:starts[r + 1]]`. The search changes `chosen` in place.
    """

    graph: Digraph
    chance: Chance
    chosen: cython.uchar[::1]
    starts: cython.int[::1]
    columns: cython.int[::1]
    row_start: cython.int[::1]
    row_at: cython.int[::1]
    surplus: cython.int[::1]
    weight: cython.longlong[::1]
    lacking: cython.int[::1]
    lacking_place: cython.int[::1]
    lacking_count: cython.int
    members: cython.int[::1]
    member_place: cython.int[::1]
    member_count: cython.int
    stake: cython.longlong[::1]  # the weight that flipping a vertex would lose if it is chosen, else gain
    flipped: cython.longlong[::1]
    cost: cython.longlong
    work: cython.longlong

    def __init__(
        self, graph: Digraph, starts: array[int], columns: array[int], lowers: array[float], chosen: bytearray
    ) -> None:
        rows: cython.int = len(lowers)
        lower: cython.double[::1] = lowers
        self.graph = graph
        self.chance = Chance(rows)
        self.chosen = chosen
        self.starts, self.columns = starts[:], columns[:]  # a view would keep the caller's arrays from growing
        self.row_start, self.row_at = ints(graph.n + 2), ints(len(columns))
        self.surplus, self.lacking, self.lacking_place, self.weight = ints(rows), ints(rows), ints(rows), longs(rows, 1)
        self.members, self.member_place = ints(graph.n), ints(graph.n)
        self.stake, self.flipped = longs(graph.n), longs(graph.n)
        self.lacking_count = self.member_count = self.cost = self.work = 0
        for i in range(len(self.columns)):
            self.row_start[self.columns[i] + 2] += 1
        for v in range(graph.n):
            self.row_start[v + 2] += self.row_start[v + 1]
            if self.chosen[v]:
                self._enter(v)
        for row in range(rows):
            self.surplus[row] = -cython.cast(cython.int, lower[row])
            for i in range(self.starts[row], self.starts[row + 1]):
                v = self.columns[i]
                self.row_at[self.row_start[v + 1]] = row
                self.row_start[v + 1] += 1
                self.surplus[row] += self.chosen[v]
            self._count(row, 1)
            if self.surplus[row] < 0:
                self._mark_lacking(row)

    def run(self, limit: cython.longlong, work: cython.longlong) -> bool:
        """Search for about `work` steps, and say whether `chosen` now satisfies every row at a cost below `limit`."""
        end = self.work + work
        added = -1
        with cython.nogil:
            while self.work < end and (self.lacking_count or self.cost >= limit):
                self.work += 10
                if self.cost < limit:
                    added = self._best_of(self.lacking[self.chance.below(self.lacking_count)])
                    self._flip(added)
                    for i in range(self.lacking_count):
                        self.weight[self.lacking[i]] += 1
                        self._count(self.lacking[i], 1)
                while self.cost >= limit and self.member_count:
                    self._flip(self._least_needed(added))
        return not self.lacking_count and self.cost < limit

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_of(self, row: cython.int) -> cython.int:
        best = -1
        newest = -1
        for i in range(self.starts[row], self.starts[row + 1]):
            v = self.columns[i]
            if not self.chosen[v] and not self.graph.kept[v] and (newest < 0 or self.flipped[v] > self.flipped[newest]):
                newest = v
        for i in range(self.starts[row], self.starts[row + 1]):
            v = self.columns[i]
            # Taking back the vertex that left last would undo the last step.
            if self.chosen[v] or self.graph.kept[v] or v == newest:
                continue
            if best < 0 or self._prefer(v, best, 1):
                best = v
        return newest if best < 0 else best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _least_needed(self, spared: cython.int) -> cython.int:
        best = -1
        # A blind choice now and then gets the search out of the short loops that unequal costs cause.
        sample = 1 if self.chance.below(256) == 0 else 64
        for i in range(min(self.member_count, sample)):
            v = self.members[i if self.member_count <= sample else self.chance.below(self.member_count)]
            if v != spared and (best < 0 or self._prefer(v, best, -1)):
                best = v
        self.work += 128
        return spared if best < 0 else best

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _prefer(self, v: cython.int, other: cython.int, sign: cython.double) -> cython.bint:
        ours = sign * self.stake[v] * self.graph.cost[other]
        theirs = sign * self.stake[other] * self.graph.cost[v]
        return ours > theirs or (ours == theirs and self.flipped[v] < self.flipped[other])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _flip(self, v: cython.int) -> cython.void:
        change = -1 if self.chosen[v] else 1
        for i in range(self.row_start[v], self.row_start[v + 1]):
            self._count(self.row_at[i], -self.weight[self.row_at[i]])
        self.chosen[v] = 1 - self.chosen[v]
        self.flipped[v] = self.work
        if change > 0:
            self._enter(v)
        else:
            self.cost -= self.graph.cost[v]
            self.member_count -= 1
            self.members[self.member_place[v]] = self.members[self.member_count]
            self.member_place[self.members[self.member_count]] = self.member_place[v]
        for i in range(self.row_start[v], self.row_start[v + 1]):
            row = self.row_at[i]
            self.surplus[row] += change
            self._count(row, self.weight[row])
            if change < 0 and self.surplus[row] == -1:
                self._mark_lacking(row)
            elif change > 0 and self.surplus[row] == 0:
                self.lacking_count -= 1
                self.lacking[self.lacking_place[row]] = self.lacking[self.lacking_count]
                self.lacking_place[self.lacking[self.lacking_count]] = self.lacking_place[row]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, row: cython.int, weight: cython.longlong) -> cython.void:
        """Add `weight` to the stake of each vertex whose flip would change what the row lacks."""
        surplus = self.surplus[row]
        self.work += 1
        if surplus <= 0:
            self.work += self.starts[row + 1] - self.starts[row]
            for i in range(self.starts[row], self.starts[row + 1]):
                if surplus < 0 or self.chosen[self.columns[i]]:
                    self.stake[self.columns[i]] += weight

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(self, v: cython.int) -> cython.void:
        self.cost += self.graph.cost[v]
        self.members[self.member_count] = v
        self.member_place[v] = self.member_count
        self.member_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark_lacking(self, row: cython.int) -> cython.void:
        self.lacking[self.lacking_count] = row
        self.lacking_place[row] = self.lacking_count
        self.lacking_count += 1
