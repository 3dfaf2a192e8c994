"""Branch and reduce: an exact method in integers, which closes most small components without a MILP solver."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeAlias

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.components import is_acyclic
from dfvs_break.engine.kernels.digraph import KEPT, Digraph
from dfvs_break.engine.kernels.greedy import h_values
from dfvs_break.engine.kernels.packing import packing_bound
from dfvs_break.engine.reduction import reduce

_Task: TypeAlias = Generator[tuple[Digraph, int], bytearray | None, bytearray | None]
"""Yields a graph and a limit, and is sent that graph's best answer if it costs less than the limit."""

_NODE_OVERHEAD = 400
"""What one node costs beyond its size, counted in arcs."""


class Branching:
    """A search for an answer cheaper than the incumbent's. It can be paused, and keeps its own stack."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._limit = incumbent.cost
        self._stack = [_branch(incumbent.graph, self._limit)]
        self._reply: bytearray | None = None

    def run(self, work: int, budget: Budget) -> None:
        """Go on until subproblems of `work` arcs in all have been opened."""
        while self._stack and work > 0 and not budget.spent and not self._incumbent.proved:
            try:
                graph, limit = self._stack[-1].send(self._reply)
            except StopIteration as finished:
                self._stack.pop()
                self._reply = finished.value
            else:
                self._stack.append(_split(graph, limit, budget))
                self._reply = None
                work -= graph.m + _NODE_OVERHEAD
        if not self._stack:
            best = self._reply
            if best is not None:
                self._incumbent.offer(best, "branching")
            self._incumbent.raise_bound(
                self._limit if best is None else self._incumbent.graph.cost_of(best), "branching"
            )


def _split(graph: Digraph, limit: int, budget: Budget) -> _Task:
    reduction = reduce(graph, budget, probing=20 * graph.m)
    bounds = [packing_bound(part.graph, 100 * part.graph.m) for part in reduction.parts]
    slack = limit - reduction.offset - sum(bounds)
    answers = []
    for part, bound in zip(reduction.parts, bounds, strict=True):
        answer = (yield from _branch(part.graph, bound + slack, bound)) if slack > 0 else None
        if answer is None:
            return None
        slack -= part.graph.cost_of(answer) - bound
        answers.append(answer)
    return reduction.lift(answers) if slack > 0 else None


def _branch(graph: Digraph, limit: int, bound: int = 0) -> _Task:
    """Either the most promising vertex is removed, or it is kept."""
    merit = h_values(graph)
    pivot = max((v for v in range(graph.n) if not graph.is_kept(v)), key=merit.__getitem__)
    best = yield graph.induced([*range(pivot), *range(pivot + 1, graph.n)]), limit - graph.costs[pivot]
    if best is not None:
        best.insert(pivot, 1)
        limit = graph.cost_of(best)
    if limit <= bound:
        return best
    costs = graph.costs[:]
    costs[pivot] = KEPT
    stricter = graph.induced(range(graph.n), costs)
    if not is_acyclic(stricter, stricter.removable()):
        return best
    better = yield stricter, limit
    return best if better is None else better
