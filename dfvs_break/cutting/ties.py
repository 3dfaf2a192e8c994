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

SMALL_TANGLE = 20
"""Tangles up to this size are always settled exactly, so they can share one call of the engine."""


def break_ties(graph: Digraph, removed: bytearray, efforts: Sequence[int], budget: Budget) -> bool:
    """Change `removed`, a proven minimum, to the preferred one, and say whether there was time for all of it.

    Each tangle is ranked alone, so that an edit in one moves nothing in another.
    """
    tangles = cyclic_components(graph)
    small = [members for members in tangles if len(members) <= SMALL_TANGLE]
    for batch in filter(None, (small, *([members] for members in tangles if len(members) > SMALL_TANGLE))):
        if budget.spent:
            return False
        members = array("i", [v for tangle in batch for v in tangle])
        room = KEPT // 2 // len(batch)
        costs = array("q", [cost for tangle in batch for cost in _refine(graph, tangle, removed, efforts, room)])
        refined, plain, answer = graph.induced(members, costs), graph.induced(members), gather(removed, members)
        if costs == plain.costs:
            continue
        # A fixed amount of work, so that the choice does not depend on the machine or on how the proof went.
        found = solve_graph(refined, SolverOptions(budget.remaining, iterations=0), Control(budget.stop))
        if plain.cost_of(found.removed) == plain.cost_of(answer):
            answer = found.removed
        if found.bound < refined.cost_of(answer):
            answer = _polish(refined, answer, budget)
        if plain.cost_of(answer) == plain.cost_of(gather(removed, members)):
            scatter(answer, members, removed)
    return not budget.spent


def _polish(refined: Digraph, answer: bytearray, budget: Budget) -> bytearray:
    """Anneal from below the scale of the costs down to that of the ranks, where there are too many ties for a proof."""
    incumbent = Incumbent(refined)
    incumbent.offer(answer, "proof")
    schedule = Schedule("ties", hot=0.02, cold=min(0.02, 0.2 * answer.count(1) / incumbent.cost), swapping=1)
    cool(incumbent, schedule, 0, budget, min(5000 * (refined.n + refined.m), 200_000_000))
    return incumbent.best


def _refine(graph: Digraph, members: array[int], removed: bytearray, efforts: Sequence[int], room: int) -> list[int]:
    """Costs that order answers by cost, then effort, then the sum of their ranks, as far as `room` allows."""
    costs = {v: graph.costs[v] for v in members if not graph.is_kept(v)}
    most = min(len(costs), sum(cost for v, cost in costs.items() if removed[v]) // min(costs.values()))
    for level in ([efforts[v] for v in costs], range(len(costs))):
        step = 1 + sum(sorted(level)[-most:])
        finer = {v: cost * step + extra for (v, cost), extra in zip(costs.items(), level, strict=True)}
        if sum(finer.values()) >= room:
            break
        costs = finer
    return [costs.get(v, KEPT) for v in members]
