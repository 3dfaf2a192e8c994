"""Seeded small graphs and their optimum by brute force, with none of the engine's code."""

from array import array
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from random import Random

from dfvs_break.engine.kernels.digraph import KEPT, Digraph


@dataclass(frozen=True)
class Case:
    n: int
    arcs: list
    costs: list

    def digraph(self):
        tails, heads = (array("i", [arc[side] for arc in self.arcs]) for side in (0, 1))
        return Digraph(self.n, tails, heads, array("q", self.costs))

    def optimum(self):
        """None if the kept vertices hold a cycle."""
        cost = self.cost_of(self.best())
        return cost if cost < KEPT else None

    def best(self):
        staying = max(self._acyclic_sets, key=self._acyclic_sets.get)
        return bytearray(not staying >> v & 1 for v in range(self.n))

    def any_answer(self, rng):
        kept = sum(1 << v for v in range(self.n) if self.costs[v] == KEPT)
        staying = rng.choice([chosen for chosen in self._acyclic_sets if chosen & kept == kept])
        return bytearray(not staying >> v & 1 for v in range(self.n))

    @cached_property
    def _acyclic_sets(self):
        """Each with its cost. A set is acyclic if it has a sink without which it is acyclic."""
        out = [0] * self.n
        for u, v in self.arcs:
            out[u] |= 1 << v
        found = {0: 0}
        layer = found
        while layer:
            layer = {
                chosen | 1 << v: cost + self.costs[v]
                for chosen, cost in layer.items()
                for v in range(self.n)
                if not chosen >> v & 1 and not out[v] & (chosen | 1 << v)
            }
            found |= layer
        return found

    def is_answer(self, removed):
        left = {v for v in range(self.n) if not removed[v]}
        while sinks := left - {u for u, v in self.arcs if v in left}:
            left -= sinks
        return not left and self.cost_of(removed) < KEPT

    def cost_of(self, removed):
        return sum(cost for cost, gone in zip(self.costs, removed, strict=True) if gone)

    def is_minimal(self, removed):
        without = ([gone and v != back for v, gone in enumerate(removed)] for back in range(self.n) if removed[back])
        return not any(map(self.is_answer, without))


def random_case(seed, most=11):
    """From vertex cover to no 2-cycle at all, with costs, kept vertices, self-loops and parallel arcs."""
    rng = Random(seed)
    n = rng.randint(1, most) if seed % 8 == 0 else rng.randint(most - 3, most)
    mutual, one_way = rng.choice([(0, 2.5), (0, 4), (0.5, 2), (1, 1), (1.3, 0.6), (1.5, 0), (2.2, 0), (2, 1.2)])
    pairs = [pair if rng.random() < 0.5 else pair[::-1] for pair in combinations(range(n), 2)]
    rng.shuffle(pairs)
    both, single = int(mutual * n), int(one_way * n)
    arcs = pairs[: both + single] + [pair[::-1] for pair in pairs[:both]]
    arcs += rng.sample(arcs, min(2, len(arcs))) + [(v, v) for v in range(n) if rng.random() < 0.015]
    rng.shuffle(arcs)
    dearest, kept = rng.choice([1, 1, 2, 3, 20]), rng.choice([0, 0, 0.1, 0.3])
    return Case(n, arcs, [KEPT if rng.random() < kept else rng.randint(1, dearest) for _ in range(n)])


def solvable_cases(seeds, most=11):
    for seed in seeds:
        case = random_case(seed, most)
        optimum = case.optimum()
        if optimum is not None:
            yield case, optimum


def case_of(graph):
    arcs = [(u, v) for u in range(graph.n) for v in graph.successors(u) + [u] * graph.has_loop(u)]
    return Case(graph.n, arcs, list(graph.costs))


def large_case(seed, n=60, mutual=0.3, one_way=3.0, dearest=1, kept=0.0):
    """Too large for brute force. Kept vertices point only at higher ones, so they hold no cycle."""
    rng = Random(seed)
    costs = [KEPT if rng.random() < kept else rng.randint(1, dearest) for _ in range(n)]
    arcs = [tuple(rng.sample(range(n), 2)) for _ in range(int((mutual + one_way) * n))]
    arcs += [arc[::-1] for arc in arcs[: int(mutual * n)]]
    return Case(n, [(u, v) for u, v in arcs if u < v or min(costs[u], costs[v]) < KEPT], costs)
