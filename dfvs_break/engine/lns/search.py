"""`--method lns`: put k removed vertices back, repair with a MILP model, keep what is no worse, and repeat."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from random import Random
from time import monotonic

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import complete, construct, one_flip
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.digraph import Digraph, gather, members_of, scatter
from dfvs_break.engine.lns.kernels.destroy import Destroyer
from dfvs_break.engine.lns.kernels.placing import Placer
from dfvs_break.engine.lns.pool import CyclePool
from dfvs_break.engine.lns.repair import Repairer
from dfvs_break.engine.lns.strategies import Adaptive, Published, Step
from dfvs_break.engine.milp.solver import open_solver
from dfvs_break.engine.milp.tables import SEARCH_FORMULATION, Shape, choose_formulation
from dfvs_break.engine.options import SolverOptions

MARGIN_PER_ARC = 1.5e-7
"""The seconds that it takes to wind a step up. Setting one up takes twice that, and neither can be interrupted."""
MOST_DISPLACED = 2.0
"""A vertex is placed only where it displaces at most so many times its cost."""
PLACED_STEPS_PER_FLIP = 8
"""A repair within one order cannot see that a vertex is redundant in another. The one-flip search can."""


def search(incumbent: Incumbent, options: SolverOptions, budget: Budget) -> None:
    """Improve the incumbent until the budget or `options.iterations` end. A later call goes on from there."""
    if incumbent.proved or budget.spent:
        return
    walk = incumbent.memory.get("lns")
    if not isinstance(walk, _Walk):
        _construct(incumbent, options, budget)
        walk = incumbent.memory["lns"] = _Walk(incumbent, options)
    steps_left = math.inf if options.iterations is None else options.iterations
    margin = _margin(incumbent.graph)
    budget = Budget(budget.deadline - margin, budget.stop)
    with open_solver(incumbent, options.backend) as solver:
        repairer = Repairer(solver, walk.formulation, walk.random, walk.pool, budget)
        while steps_left and not incumbent.proved and budget.remaining > 2 * margin:
            walk.step(repairer, timed=options.iterations is None)
            steps_left -= 1


def _construct(incumbent: Incumbent, options: SolverOptions, budget: Budget) -> None:
    graph = incumbent.graph
    if not incumbent.saved:
        incumbent.offer(construct(graph, budget), "construction")
    # Ranking by the degrees that are left, not the first ones, is far better on sparse graphs.
    unsearched = set(incumbent.saved) <= {"construction"}
    if options.destruction == "adaptive" and unsearched and budget.remaining > 6 * _margin(graph):
        incumbent.offer(complete(graph, None, budget), "construction")


def _margin(graph: Digraph) -> float:
    return MARGIN_PER_ARC * (graph.n + graph.m)


class _Walk:
    """The state of the search. Its answer costs what the incumbent's does, but drifts among the equal ones."""

    def __init__(self, incumbent: Incumbent, options: SolverOptions) -> None:
        graph = incumbent.graph
        shape = Shape(graph.n, graph.m, graph.two_cycles)
        self.random = Random(options.seed)
        self.pool = CyclePool()
        self._strategy: Adaptive | Published
        if options.destruction == "adaptive":
            self.formulation = "cec" if options.formulation == "auto" else options.formulation
            self._strategy = Adaptive(shape)
        else:
            self.formulation = choose_formulation(options.formulation, SEARCH_FORMULATION, shape)
            self._strategy = Published(options.destruction, self.formulation, shape, self.random, options.time_limit)
        self._incumbent = incumbent
        self._destroyer, self._placer = Destroyer(graph, options.seed), Placer(graph, options.seed)
        self._current = bytearray(incumbent.best)
        self._repairs: Counter[str] = Counter()
        self._improvements: Counter[str] = Counter()
        incumbent.stats |= {"formulation": self.formulation, "repairs": 0, "improvements": 0}

    def step(self, repairer: Repairer, timed: bool) -> None:
        incumbent, graph = self._incumbent, self._incumbent.graph
        if incumbent.cost < graph.cost_of(self._current):
            self._current = bytearray(incumbent.best)
        started = monotonic()
        step = self._strategy.plan(self._current.count(1))
        part, origins = self._destroy(step)
        before = gather(self._current, origins)
        repair = repairer.repair(part, origins, before, step.seconds if timed else math.inf)
        if part.cost_of(repair.removed) <= part.cost_of(before):
            scatter(repair.removed, origins, self._current)
        if step.kind == "placed" and self._repairs["placed"] % PLACED_STEPS_PER_FLIP == 0:
            one_flip(graph, self._current, repairer.budget)
        saving = max(incumbent.cost - graph.cost_of(self._current), 0)
        improved = incumbent.offer(self._current, "lns")
        if step.kind != "placed":  # what bounds a subgraph bounds the graph, and closes it once k takes in all
            incumbent.raise_bound(repair.bound, "lns")
        self._strategy.learn(step, repair, monotonic() - started, saving)
        self._record(step, improved)

    def _destroy(self, step: Step) -> tuple[Digraph, array[int]]:
        """The smaller problem of a step, and the origin of each of its vertices."""
        if step.kind == "placed":
            return self._placer.conflicts(self._current, step.k, MOST_DISPLACED)
        choose = self._destroyer.by_nearness if step.kind == "near" else self._destroyer.by_tournament
        origins = members_of(choose(self._current, step.k), 0)
        return self._incumbent.graph.induced(origins), origins

    def _record(self, step: Step, improved: bool) -> None:
        self._repairs[step.kind] += 1
        self._improvements[step.kind] += improved
        stats = self._incumbent.stats
        stats["repairs"], stats["improvements"] = self._repairs.total(), self._improvements.total()
        stats["repairs_by_kind"], stats["improvements_by_kind"] = dict(self._repairs), dict(self._improvements)
        if step.kind != "placed":
            stats["k"] = step.k
