"""Solves the smaller problem that a step of the search leaves: reduce it, then give each part to the solver."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import complete
from dfvs_break.engine.kernels.digraph import Digraph
from dfvs_break.engine.kernels.packing import packing_bound
from dfvs_break.engine.lns.pool import CyclePool
from dfvs_break.engine.milp.cec import CecModel
from dfvs_break.engine.milp.direct import MODELS
from dfvs_break.engine.milp.formulation import Formulation
from dfvs_break.engine.milp.model import Outcome, Task
from dfvs_break.engine.milp.solver import Solver
from dfvs_break.engine.reduction import reduce
from dfvs_break.engine.rules import UNFOLDED, Rule

RULES = UNFOLDED & ~Rule.CHORDLESS
RELAXATIONS = 20
COUNTED_ROUNDS = 20
COUNTED_NODES = 200
"""The limits of a repair that may not look at the clock."""
BRANCHING_EFFORT = 10
"""How much dearer a row is in a MILP than in its relaxation."""
TILT = 0.3
TINY = 20
"""A part with no more vertices is often settled by the packing bound, without a solver."""


@dataclass(frozen=True)
class Repair:
    removed: bytearray
    bound: int
    """No answer to the smaller problem costs less."""
    effort: int
    """The rows given to the solver, summed over its calls: a measure of time that repeats exactly."""
    finished: bool


@dataclass(frozen=True)
class Repairer:
    solver: Solver
    formulation: str
    random: Random
    pool: CyclePool
    budget: Budget

    def repair(self, graph: Digraph, origins: Sequence[int], current: bytearray, seconds: float) -> Repair:
        """An answer for `graph`, even if the solver needs more than `seconds`. If that is infinite, work is counted."""
        reduction = reduce(graph, self.budget, RULES, probing=100_000)
        time_slice = self.budget.at_most(seconds)
        parts = []
        for part in reduction.parts:
            if self.budget.spent:
                return Repair(current, 0, 0, finished=False)
            start = complete(part.graph, part.project(current), self.budget)
            parts.append(self._repair_part(part.graph, [origins[v] for v in part.origins], start, time_slice, seconds))
        return Repair(
            reduction.lift([part.removed for part in parts]),
            reduction.offset + sum(part.bound for part in parts),
            sum(part.effort for part in parts),
            all(part.finished for part in parts),
        )

    def _repair_part(
        self, graph: Digraph, origins: list[int], start: bytearray, time_slice: Budget, seconds: float
    ) -> Repair:
        cost = graph.cost_of(start)
        if graph.n <= TINY and packing_bound(graph) == cost:
            return Repair(start, cost, 0, finished=True)
        if time_slice.spent or not MODELS[self.formulation].fits(graph):
            return Repair(start, 0, 0, finished=False)
        model = MODELS[self.formulation](graph)
        if not model.build(time_slice):
            return Repair(start, 0, 0, finished=False)
        attempt = _Attempt(self, model, start, time_slice)
        if isinstance(model, CecModel):
            model.add_cycles(self.pool.recall(graph, origins))
            first_new = len(model.cycles)
            attempt.relax()
        attempt.branch(counted=seconds == math.inf)
        if isinstance(model, CecModel):
            self.pool.remember(model.cycles[first_new:], attempt.best, origins)
        return Repair(attempt.best, attempt.bound, attempt.effort, attempt.finished)


class _Attempt:
    """Rounds of the solver on one part. The last answer that is no worse wins, which lets the search drift."""

    def __init__(self, repairer: Repairer, model: Formulation, start: bytearray, time_slice: Budget) -> None:
        self._repairer, self._model, self._time_slice = repairer, model, time_slice
        self.best, self._cost = start, model.graph.cost_of(start)
        self.bound = self.effort = 0
        self.finished = False
        # Among equal answers the solver should prefer a new one. So costs are tilted at random, most of all against the
        # vertices of the start, but by less than a third of a vertex in all.
        self._tilt = TILT / start.count(1)
        draw = repairer.random.random
        costs = array("d", model.columns.costs)
        for v, removed in enumerate(start):
            costs[v] *= 1 + self._tilt * (draw() + removed) / 2
        self._tilted = replace(model.columns, costs=costs)

    def relax(self) -> None:
        """Most repairs end here: the relaxation, rounded and completed, meets its own bound."""
        for _ in range(RELAXATIONS):
            values = self._solve(Task(relaxed=True)).values
            if values is None or not self._model.add_violated(values):
                return

    def branch(self, counted: bool) -> None:
        rounds = 0
        while not self.finished and not (counted and rounds == COUNTED_ROUNDS):
            rounds += 1
            start = self._model.values_of(self.best)
            outcome = self._solve(Task(start=start, nodes=COUNTED_NODES if counted else None, brief=True))
            if outcome.values is None or not outcome.finished:
                return
            if not self._model.add_violated(outcome.values):
                self.finished = True

    def _solve(self, task: Task) -> Outcome:
        if self._time_slice.spent:
            return Outcome()
        model, budget = self._model, self._repairer.budget
        # The tilt would keep a branching solver from rounding its bounds up to whole costs.
        columns, tilt = (self._tilted, self._tilt) if task.relaxed else (model.columns, 0.0)
        seconds = self._time_slice.remaining
        # A solver that is a little late is cheaper to wait for than to start anew.
        patience = budget.at_most(2 * seconds + 5)
        outcome = self._repairer.solver.solve(columns, model.rows, replace(task, seconds=seconds), patience, self._take)
        self.effort += len(model.rows) * (1 if task.relaxed else BRANCHING_EFFORT)
        self._take(outcome)
        if math.isfinite(outcome.bound):
            bound = model.scale.whole_bound(outcome.bound / (1 + tilt))
            self.bound = max(self.bound, bound if bound <= self._cost else 0)
        self.finished = self.bound == self._cost
        return outcome

    def _take(self, outcome: Outcome) -> None:
        if outcome.values is not None:
            graph = self._model.graph
            answer = complete(graph, self._model.removed_by(outcome.values), self._repairer.budget)
            if graph.cost_of(answer) <= self._cost:
                self.best, self._cost = answer, graph.cost_of(answer)
