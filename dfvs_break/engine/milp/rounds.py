"""Solves a model in rounds, since PuLP has no lazy constraints: solve, add the violated rows, solve again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import complete
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.milp.formulation import Formulation
from dfvs_break.engine.milp.model import Outcome, Rows, Task
from dfvs_break.engine.milp.solver import Solver

MAX_NEAR_TIES = 100


@dataclass(frozen=True)
class Rounds:
    """Each round hands the incumbent its bound, and its solution completed to an answer."""

    incumbent: Incumbent
    model: Formulation
    solver: Solver
    budget: Budget
    source: str

    @property
    def over(self) -> bool:
        return self.incumbent.proved or self.budget.spent

    def solve(self, task: Task) -> Outcome:
        outcome = self.solver.solve(self.model.columns, self.model.rows, task, self.budget, self._take)
        self._take(outcome)
        return outcome

    def offer(self, values: Sequence[float]) -> bool:
        removed = complete(self.model.graph, self.model.removed_by(values), self.budget)
        return self.incumbent.offer(removed, self.source)

    def settle_near_ties(self) -> None:
        """Close a gap that only the solver's tolerances leave open, as they do when an answer costs over 10**9.

        Each answer within the tolerances is priced exactly and then forbidden, until the solver's bound for all
        others is clearly above the incumbent.
        """
        model, incumbent = self.model, self.incumbent
        rows, rows_copied = Rows(), 0
        forbidden: bytearray | None = incumbent.best
        for _ in range(MAX_NEAR_TIES):
            if self.over:
                break
            rows.extend(model.rows.tail(rows_copied))
            rows_copied = len(model.rows)
            if forbidden is not None:
                members = [v for v, removed in enumerate(forbidden) if removed]
                rows.add(members, 1 - len(members), [-1.0] * len(members))
            self.solver.forget_model()
            outcome = self.solver.solve(model.columns, rows, Task(), self.budget)
            if outcome.bound == math.inf or model.scale.whole_bound(outcome.bound) >= incumbent.cost:
                incumbent.raise_bound(incumbent.cost, self.source)
            if not outcome.finished or outcome.values is None:
                break
            self.offer(outcome.values)
            forbidden = model.removed_by(outcome.values)
            if model.graph.cost_of(forbidden) < incumbent.cost:  # so it leaves a cycle, and its supersets may not
                forbidden = None
                if not model.add_violated(outcome.values):
                    break
        self.solver.forget_model()

    def _take(self, outcome: Outcome) -> None:
        if outcome.values is not None:
            self.offer(outcome.values)
        if math.isfinite(outcome.bound):
            bound = self.model.scale.whole_bound(outcome.bound)
            # A bound above an answer shows that the solver has gone wrong.
            if bound <= self.incumbent.cost:
                self.incumbent.raise_bound(bound, self.source)
