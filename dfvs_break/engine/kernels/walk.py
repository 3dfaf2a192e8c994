# cython: infer_types=True
"""A random walk over answers at a given temperature: the moves of simulated annealing.

- **Insert** (Galinier et al., 2013): put a removed vertex into the topological order, and evict the neighbours that
  are then on its wrong side.
- **Shift**: move a vertex within the order at no cost, which opens other places to insert.
- **Swap**: put a removed vertex back whatever the order says, and evict one vertex that is on all its cycles.
- **Sift**: move a kept vertex, which nothing can evict, and decide its neighbours anew.
"""

from __future__ import annotations

import math
from array import array

import cython

from dfvs_break.engine.kernels.digraph import ints, longs

if not cython.compiled:
    from dfvs_break.engine.kernels.chance import Chance
    from dfvs_break.engine.kernels.dag import Dag
    from dfvs_break.engine.kernels.digraph import Digraph
    from dfvs_break.engine.kernels.heap import Heap
    from dfvs_break.engine.kernels.separator import Separators

_EXPONENTIAL = array("f", [-math.log((i + 0.5) / 2048) for i in range(2048)])


@cython.final
@cython.cclass
class Walk:
    """With `swapping` below 0, only the published move is made. Otherwise swaps get that multiple of the other work.

    `odds`, if given, holds for each vertex the chance in 256 that it is tried when it is drawn.
    """

    graph: Digraph
    dag: Dag
    separators: Separators
    chance: Chance
    heap: Heap
    exponential: cython.float[::1]
    odds: cython.int[::1]
    weight: cython.longlong[::1]  # costs cut to 30 bits, so that sums with kept vertices cannot overflow
    blocked: cython.longlong[::1]  # the weight of a vertex's partners that are in the graph
    hint: cython.longlong[::1]  # about the least that its one-way arcs would evict; saves most evaluations
    out: cython.int[::1]
    out_place: cython.int[::1]
    out_count: cython.int
    conflicts: cython.int[::1]
    best_removed: cython.uchar[::1]
    best = cython.declare(object, visibility="readonly")
    best_cost = cython.declare(cython.longlong, visibility="readonly")
    cost = cython.declare(cython.longlong, visibility="readonly")
    uniform: cython.bint
    swapping: cython.double
    scale: cython.double
    heat: cython.double
    border: cython.longlong
    swap_work: cython.longlong
    shifts_left: cython.int
    swaps_left: cython.int
    inserts_left: cython.int
    sweeps: cython.longlong

    def __init__(
        self, graph: Digraph, start: bytearray, seed: int, swapping: float, odds: array[int] | None = None
    ) -> None:
        self.graph = graph
        self.dag = Dag(graph, bytearray(start))
        self.separators = Separators(self.dag)
        self.chance, self.heap = Chance(seed), Heap(2 * graph.n)
        self.exponential = _EXPONENTIAL
        self.odds = ints(0) if odds is None else odds
        self.weight, self.blocked, self.hint = longs(graph.n), longs(graph.n), longs(graph.n)
        self.out, self.out_place, self.conflicts = ints(graph.n), ints(graph.n), ints(graph.n + 2)
        self.best = bytearray(start)
        self.best_removed = self.best
        self.cost = self.best_cost = graph.cost_of(start)
        self.swapping = swapping
        self.shifts_left = self.swaps_left = self.inserts_left = 0
        self.out_count = self.swap_work = self.sweeps = self.border = 0
        dearest: cython.longlong = 1
        v: cython.int
        for v in range(graph.n):
            if not graph.kept[v]:
                dearest = max(dearest, graph.cost[v])
        dropped: cython.int = max(0, int(dearest).bit_length() - 30)
        self.scale = 0.5**dropped
        self.uniform = True
        for v in range(graph.n):
            self.weight[v] = max(1, graph.cost[v] >> dropped) if not graph.kept[v] else 2**38
            self.uniform &= graph.cost[v] == dearest
            if self.dag.removed[v]:
                self.out[self.out_count] = v
                self.out_place[v] = self.out_count
                self.out_count += 1
            else:
                self._block_partners(v, self.weight[v])

    def run(self, work: cython.longlong, temperature: cython.double) -> None:
        """Walk for about `work` steps. A move that adds d to the cost has the chance exp(-d / temperature)."""
        end: cython.longlong = self.dag.work + work
        self.heat = temperature * self.scale
        with cython.nogil:
            while self.dag.work < end and self.out_count:
                if self.shifts_left:
                    self._shifts(end)
                elif self.swaps_left:
                    before = self.dag.work
                    self.swaps_left -= 1
                    self._swap(self.out[self.chance.below(self.out_count)])
                    self.swap_work += self.dag.work - before
                elif self.inserts_left:
                    count: cython.int = min(self.inserts_left, 256)
                    self.inserts_left -= count
                    self._inserts(count)
                else:
                    self._next_sweep()
                # Copying a large answer at every step down would cost more than the steps.
                if self.graph.n < 20_000:
                    self._remember()
            self._remember()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _remember(self) -> cython.void:
        if self.cost < self.best_cost:
            self.best_cost = self.cost
            self.best_removed[:] = self.dag.removed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_sweep(self) -> cython.void:
        self.sweeps += 1
        self.inserts_left = self.out_count
        self.dag.work += 10
        if self.swapping >= 0 and len(self.dag.to) and (self.graph.kept_count or self.sweeps % 8 == 1):
            self.shifts_left = self.graph.n
            if self.swap_work < self.swapping * (self.dag.work - self.swap_work):
                self.swaps_left = self.out_count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shifts(self, end: cython.longlong) -> cython.void:
        while self.shifts_left and self.dag.work < end:
            self.shifts_left -= 1
            v: cython.int = self.shifts_left
            self.hint[v] = 0
            self.dag.work += 1
            if self.graph.kept[v] and not self._beside_hubs(v):
                self._sift(v)
            elif self.dag.label[v] and self.dag.start[2 * v] < self.dag.start[2 * v + 2]:
                self.dag.shift(v, self.chance.bits() & 1)
                self.dag.work += 20

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _beside_hubs(self, v: cython.int) -> cython.bint:
        """Sifting `v` looks at all arcs of its removable neighbours, which must not become quadratic."""
        spare: cython.longlong = 200
        for i in range(self.dag.start[2 * v], self.dag.start[2 * v + 2]):
            u = self.dag.to[i]
            spare += 30 - (0 if self.graph.kept[u] else self.dag.start[2 * u + 2] - self.dag.start[2 * u])
        return spare < 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _slack(self, bits: cython.longlong) -> cython.longlong:
        """How far uphill a move may go: the temperature times an exponential draw, whose tail takes more bits."""
        draw: cython.double = self.exponential[bits & 2047]
        if not bits & 2047:
            draw = 7.625 + self.exponential[(bits >> 11) & 2047]
        return cython.cast(cython.longlong, self.heat * draw)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _inserts(self, count: cython.int) -> cython.void:
        hopeless: cython.longlong = cython.cast(cython.longlong, 13 * self.heat)
        self.dag.work += 4 * count
        for _ in range(count):
            if not self.out_count:
                return
            v: cython.int = self.out[self.chance.below(self.out_count)]
            excess: cython.longlong = self.blocked[v] + max(self.hint[v], 0) - self.weight[v]
            if excess > hopeless:
                continue
            bits: cython.longlong = self.chance.bits()
            slack: cython.longlong = self._slack(bits)
            if excess > slack or self.graph.loop[v] or (len(self.odds) and bits >> 24 >= self.odds[v]):
                continue
            early: cython.bint = (bits >> 22) & 1
            if self.dag.start[2 * v] < self.dag.start[2 * v + 2]:
                quick: cython.bint = self.uniform and slack < 2 * self.weight[v]
                self.hint[v] = self._fewest(v, early) if quick else self._cheapest(v, early)
                if self.blocked[v] + self.hint[v] - self.weight[v] > slack:
                    continue
            self._insert(v, early)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fewest(self, v: cython.int, early: cython.bint) -> cython.longlong:
        """The weight that the best place for `v` evicts, when all weigh the same; three stands for any more.

        That place is just after the label `border`.
        """
        low1: cython.longlong = self.dag.label[self.graph.n]
        high1: cython.longlong = self.dag.label[self.graph.n + 1] - 1
        low2: cython.longlong = low1
        low3: cython.longlong = low1
        high2: cython.longlong = high1
        high3: cython.longlong = high1
        label: cython.longlong
        for i in range(self.dag.start[2 * v], self.dag.start[2 * v + 1]):
            label = (self.dag.label[self.dag.to[i]] - 1) & self.dag.top
            high3 = min(high3, max(high2, label))
            high2 = min(high2, max(high1, label))
            high1 = min(high1, label)
        for i in range(self.dag.start[2 * v + 1], self.dag.start[2 * v + 2]):
            label = self.dag.label[self.dag.to[i]]
            low3 = max(low3, min(low2, label))
            low2 = max(low2, min(low1, label))
            low1 = max(low1, label)
        self.dag.work += 16 + self.dag.start[2 * v + 2] - self.dag.start[2 * v]
        self.border = low1
        if low1 <= high1:
            return 0
        if low1 <= high2 or low2 <= high1:
            if low1 > high2 or (low2 <= high1 and not early):
                self.border = low2
            return self.weight[v]
        if low2 <= high2 and self.swapping >= 0:
            self.border = low2
        elif low1 > high3 and low3 > high1:
            return 3 * self.weight[v]
        elif low1 > high3 or (low3 <= high1 and not early):
            self.border = low3
        return 2 * self.weight[v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _cheapest(self, v: cython.int, early: cython.bint) -> cython.longlong:
        """The same for any weights: it tries both ends of the conflict, and a few places between."""
        self.dag.window(v)
        self.border = self.dag.low
        if self.dag.low < self.dag.high:
            return 0
        count: cython.int = 0
        successors: cython.int = 0
        for i in range(self.dag.start[2 * v], self.dag.start[2 * v + 2]):
            label = self.dag.label[self.dag.to[i]]
            self.conflicts[count] = self.dag.to[i]
            count += (label >= self.dag.high) & (label <= self.dag.low)
            if i < self.dag.start[2 * v + 1]:
                successors = count
        places: cython.int = 2 + (min(count - successors, 4) if self.swapping >= 0 and successors > 1 else 0)
        least: cython.longlong = self.dag.top
        for place in range(places):
            border: cython.longlong = self.dag.low if place == early else self.dag.high - 1
            if place >= 2:
                border = self.dag.label[self.conflicts[successors + place - 2]]
            evicted: cython.longlong = 0
            for i in range(count):
                u = self.conflicts[i]
                evicted += self.weight[u] * ((self.dag.label[u] <= border) == (i < successors))
            if evicted <= least:
                least = evicted
                self.border = border
        self.dag.work += 24 + self.dag.start[2 * v + 2] - self.dag.start[2 * v] + count * places
        return least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _insert(self, v: cython.int, early: cython.bint) -> cython.void:
        """Evict what conflicts with a place at `border`. `v` goes as far as it can from the side that was evicted."""
        i: cython.int = self.graph.out_start[v]
        while self.blocked[v]:
            if self.dag.label[self.graph.out_to[i]]:
                self._evict(self.graph.out_to[i])
            i += 1
        low: cython.longlong = self.dag.label[self.graph.n]
        high: cython.longlong = self.dag.label[self.graph.n + 1] - 1
        label: cython.longlong
        for i in range(self.dag.start[2 * v], self.dag.start[2 * v + 1]):
            label = (self.dag.label[self.dag.to[i]] - 1) & self.dag.top
            if label < self.border:
                self._evict(self.dag.to[i])
                early = True
            else:
                high = min(high, label)
        for i in range(self.dag.start[2 * v + 1], self.dag.start[2 * v + 2]):
            label = self.dag.label[self.dag.to[i]]
            if label > self.border:
                self._evict(self.dag.to[i])
                early = False
            else:
                low = max(low, label)
        if self.dag.start[2 * v] == self.dag.start[2 * v + 2]:
            # With no one-way arc its place means nothing, so it stays out of the list, linked to itself.
            self.dag.before[v] = self.dag.after[v] = v
            self.dag.label[v] = 1
            self.dag.removed[v] = 0
        else:
            self.dag.place(v, low & self.dag.mask if early else self.dag.before[(high + 1) & self.dag.mask])
        self._entered(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _swap(self, v: cython.int) -> cython.void:
        allowed: cython.longlong = self.weight[v] + self._slack(self.chance.bits())
        self.dag.work += 8
        if self.blocked[v] > allowed or self.graph.loop[v] or self.dag.start[2 * v] == self.dag.start[2 * v + 2]:
            return
        if self.dag.restore(v):
            self._entered(v)
            return
        u: cython.int = self.dag.path[0]
        if self.blocked[v]:
            if self.blocked[v] > self.weight[u]:
                return
        else:
            affordable: cython.int = 0
            for i in range(self.separators.find(v)):
                if self.weight[self.separators.found[i]] <= allowed:
                    affordable += 1
                    if not self.chance.below(affordable):
                        u = self.separators.found[i]
            if not affordable:
                return
        anchor: cython.int = self.dag.before[u]
        self.dag.remove(u)
        if self.dag.restore(v):
            self._left(u)
            self._entered(v)
        else:
            self.dag.place(u, self.graph.n if anchor == u else anchor)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sift(self, v: cython.int) -> cython.void:
        """Take out the neighbours of `v`, place it where the dearest set of them fits, and put those back."""
        first: cython.int = self.dag.start[2 * v]
        middle: cython.int = self.dag.start[2 * v + 1]
        last: cython.int = self.dag.start[2 * v + 2]
        u: cython.int
        for i in range(first, last):
            u = self.dag.to[i]
            if self.dag.label[u] and not self.graph.kept[u]:
                self._evict(u)
        self.dag.remove(v)
        self.dag.window(v)
        low: cython.longlong = self.dag.low
        high: cython.longlong = self.dag.high
        # A predecessor fits once `v` is past all of its own. A successor fits until `v` passes one of its own.
        for i in range(first, last):
            u = self.dag.to[i]
            if not self.graph.kept[u] and not self.blocked[u]:
                self.dag.window(u)
                turn: cython.longlong = self.dag.high if i < middle else self.dag.low
                if self.dag.low < self.dag.high and low < turn < high:
                    self.conflicts[u] = turn & self.dag.mask
                    self.heap.push(2 * u + (i < middle), turn // (self.dag.mask + 1))
        begin: cython.int = low & self.dag.mask
        anchor: cython.int = begin
        gain: cython.longlong = 0
        best: cython.double = -1e300
        while True:
            end: cython.int = self.conflicts[self.heap.item[0] >> 1] if self.heap.size else high & self.dag.mask
            bits: cython.longlong = self.chance.bits()
            value: cython.double = gain + (self.heat + 1e-3) * self.exponential[bits & 2047]
            if end != begin and value > best:
                best = value
                anchor = begin if bits >> 31 else self.dag.before[end]
            if not self.heap.size:
                break
            event: cython.int = self.heap.pop()
            gain += -self.weight[event >> 1] if event & 1 else self.weight[event >> 1]
            begin = end
        self.dag.place(v, anchor)
        for i in range(first, last):
            u = self.dag.to[i]
            if not self.dag.label[u] and not self.blocked[u] and not self.graph.loop[u]:
                self.dag.window(u)
                if self.dag.low < self.dag.high:
                    self.dag.restore(u)
                    self._entered(u)
        self.dag.work += 40 * (last - first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _evict(self, v: cython.int) -> cython.void:
        self.dag.remove(v)
        self._left(v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _left(self, v: cython.int) -> cython.void:
        weight: cython.longlong = self.weight[v]
        self.cost += self.graph.cost[v]
        self.out[self.out_count] = v
        self.out_place[v] = self.out_count
        self.out_count += 1
        self.hint[v] = 0
        self._block_partners(v, -weight)
        for i in range(self.dag.start[2 * v], self.dag.start[2 * v + 2]):
            self.hint[self.dag.to[i]] -= weight
        self.dag.work += 20 + self.dag.start[2 * v + 2] - self.dag.start[2 * v]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _entered(self, v: cython.int) -> cython.void:
        self.cost -= self.graph.cost[v]
        self.out_count -= 1
        self.out[self.out_place[v]] = self.out[self.out_count]
        self.out_place[self.out[self.out_count]] = self.out_place[v]
        self._block_partners(v, self.weight[v])
        self.dag.work += 20

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _block_partners(self, v: cython.int, weight: cython.longlong) -> cython.void:
        for i in range(self.graph.out_start[v], self.graph.out_start[v] + self.graph.mutual[v]):
            self.blocked[self.graph.out_to[i]] += weight
        self.dag.work += self.graph.mutual[v]
