"""Choose among answers of equal cost: the least effort, then the earliest names."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from dfvs_break.engine.annealing import Schedule, cool
from dfvs_break.engine.budget import Budget
from dfvs_break.engine.control import Control
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.components import cyclic_components
from dfvs_break.engine.kernels.digraph import KEPT, Digraph, gather, scatter
from dfvs_break.engine.options import SolverOptions
from dfvs_break.engine.solver import solve_graph


def break_ties(graph: Digraph, removed: bytearray, efforts: Sequence[int], budget: Budget) -> None:
    """Change `removed`, a proven minimum, to the preferred one. Each tangle is settled alone, so none moves another."""
    for members in sorted(cyclic_components(graph), key=len):
        if budget.spent:
            return
        tangle = graph.induced(members)
        answer = gather(removed, members)
        costs = _refine(tangle, answer, [efforts[v] for v in members])
        if costs is None:
            continue
        refined = graph.induced(members, costs)
        # A fixed amount of work, so that the choice does not depend on the machine or on how the proof went.
        found = solve_graph(refined, SolverOptions(budget.remaining, iterations=0), Control(budget.stop))
        if tangle.cost_of(found.removed) == tangle.cost_of(answer):
            answer = found.removed
        if found.bound < refined.cost_of(answer):
            answer = _polish(refined, answer, budget)
        scatter(answer, members, removed)


def _polish(refined: Digraph, answer: bytearray, budget: Budget) -> bytearray:
    """Anneal from below the scale of the costs down to that of the ranks, where there are too many ties for a proof."""
    incumbent = Incumbent(refined)
    incumbent.offer(answer, "proof")
    schedule = Schedule("ties", hot=0.02, cold=min(0.02, 0.2 * answer.count(1) / incumbent.cost), swapping=1)
    cool(incumbent, schedule, 0, budget, min(5000 * (refined.n + refined.m), 200_000_000))
    return incumbent.best


def _refine(graph: Digraph, answer: bytearray, efforts: Sequence[int]) -> array[int] | None:
    """Costs that order answers by cost, then effort, then the sum of their ranks, as far as the integers reach."""
    free = [v for v in range(graph.n) if not graph.is_kept(v)]
    most = min(len(free), graph.cost_of(answer) // min(graph.costs[v] for v in free))
    refined = None
    costs = graph.costs[:]
    for level in ([efforts[v] for v in free], range(len(free))):
        step = 1 + sum(sorted(level)[-most:])
        values = [costs[v] * step + extra for v, extra in zip(free, level, strict=True)]
        if sum(values) >= KEPT // 2:
            break
        for v, value in zip(free, values, strict=True):
            costs[v] = value
        refined = costs
    return refined
