"""Choose among answers of equal cost: the least effort, then the earliest names."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import replace

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.control import Control
from dfvs_break.engine.kernels.components import cyclic_components
from dfvs_break.engine.kernels.digraph import KEPT, Digraph, gather, scatter
from dfvs_break.engine.options import SolverOptions
from dfvs_break.engine.solver import solve_graph


def break_ties(
    graph: Digraph, removed: bytearray, efforts: Sequence[int], options: SolverOptions, budget: Budget
) -> None:
    """Change `removed`, a proven minimum, to the preferred one. Each tangle is settled alone, so none moves another."""
    for members in sorted(cyclic_components(graph), key=len):
        if budget.spent:
            return
        tangle = graph.induced(members)
        answer = gather(removed, members)
        costs = _refine(tangle, answer, [efforts[v] for v in members])
        if costs is None:
            continue
        limited = replace(options, time_limit=min(budget.remaining, 3), jobs=1)
        found = solve_graph(graph.induced(members, costs), limited, Control(budget.stop))
        if found.bound == found.cost and tangle.cost_of(found.removed) == tangle.cost_of(answer):
            scatter(found.removed, members, removed)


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
