"""The engine's one entry: reduce, solve each part, lift, and check."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic

from dfvs_break.engine.budget import Budget
from dfvs_break.engine.construct import one_flip
from dfvs_break.engine.control import Control
from dfvs_break.engine.incumbent import Incumbent
from dfvs_break.engine.kernels.components import is_acyclic
from dfvs_break.engine.kernels.cycles import shortest_cycle
from dfvs_break.engine.kernels.digraph import KEPT, Digraph
from dfvs_break.engine.methods import improve, start
from dfvs_break.engine.milp.backends import require_backend
from dfvs_break.engine.options import SolverOptions
from dfvs_break.engine.progress import Totals
from dfvs_break.engine.reduction import Reduction, reduce
from dfvs_break.errors import KeptCycleError

_OVERTIME = 0.6
_ADDED_UP = ("repairs", "improvements")


@dataclass(frozen=True)
class Solution:
    removed: bytearray
    cost: int
    bound: int
    stats: dict[str, object]
    warnings: tuple[str, ...] = ()


def solve_graph(graph: Digraph, options: SolverOptions, control: Control) -> Solution:
    """Find a cheap set of vertices that breaks every cycle, and a lower bound on the cost of any such set.

    Raises `KeptCycleError`, with vertex numbers, if there is none.
    """
    began = monotonic()
    if options.backend != "auto" or options.method in ("lns", "milp"):
        require_backend(options.backend)
    if graph.kept_count and not is_acyclic(graph, graph.removable()):
        raise KeptCycleError(shortest_cycle(graph, graph.removable()))
    budget = Budget(began + options.time_limit, control.stop)
    # Reducing and a first answer take milliseconds on most graphs, and are worth that even with no time at all.
    reduction = reduce(graph, Budget(began + max(0.2 * options.time_limit, 0.1), control.stop))
    reduced = monotonic()

    totals = Totals(reduction.offset, control.progress)
    incumbents = [totals.track(part.graph) for part in reduction.parts]
    start(incumbents, options, Budget(budget.deadline + 0.1, control.stop))
    totals.publish()
    started = monotonic()

    # The last one-flip search is dear only among many one-way arcs. Construction has shown how fast this machine is.
    one_way = sum(part.graph.m - 2 * part.graph.two_cycles for part in reduction.parts)
    reserve = 1e-7 * (graph.n + graph.m) + (started - reduced) * min(one_way / 1_000_000, 4)
    improve(incumbents, options, Budget(budget.deadline - reserve, control.stop))

    bound = reduction.offset + sum(incumbent.bound for incumbent in incumbents)
    warnings = [warning for incumbent in incumbents for warning in incumbent.warnings]
    removed, minimal = _finish(graph, reduction, incumbents, budget)
    if not minimal:
        warnings.append("time ran out before every part of the answer was shown to be needed; raise the time limit")
    cost = graph.cost_of(removed)
    if not bound <= cost < KEPT or not is_acyclic(graph, removed):
        raise AssertionError("the engine's answer failed its check")

    stats = {
        "method": options.method,
        "seconds": {
            "reduce": round(reduced - began, 3),
            "first_answer": round(started - began, 3),
            "solve": round(monotonic() - began, 3),
        },
        "reduced": {
            "vertices": sum(part.graph.n for part in reduction.parts),
            "arcs": sum(part.graph.m for part in reduction.parts),
            "components": len(reduction.parts),
            "cost": reduction.offset,
        },
        **_search_stats(incumbents),
    }
    return Solution(removed, cost, bound, stats, tuple(dict.fromkeys(warnings)))


def _finish(
    graph: Digraph, reduction: Reduction, incumbents: Sequence[Incumbent], budget: Budget
) -> tuple[bytearray, bool]:
    """Lift the parts' answers and restore what is redundant, which may take a moment longer than the budget."""
    if all(incumbent.proved for incumbent in incumbents):
        return reduction.lift([incumbent.best for incumbent in incumbents]), True
    minimal = True
    answers = [bytearray(incumbent.best) for incumbent in incumbents]
    overtime = Budget(max(budget.deadline, monotonic()) + _OVERTIME, budget.stop)
    if budget.stop.is_set():
        overtime = Budget().at_most(_OVERTIME)
    for_parts = Budget(overtime.deadline - min(4e-7 * graph.m, overtime.remaining / 2), overtime.stop)
    for incumbent, answer in zip(incumbents, answers, strict=True):
        minimal &= incumbent.proved or one_flip(incumbent.graph, answer, for_parts)
    removed = reduction.lift(answers)
    return removed, one_flip(graph, removed, overtime, reduction.doubtful(removed)) and minimal


def _search_stats(incumbents: Sequence[Incumbent]) -> dict[str, object]:
    """Counts are added up. Other values are those of the largest component that has them."""
    stats: dict[str, object] = {}
    saved: Counter[str] = Counter()
    raised: Counter[str] = Counter()
    counts = dict.fromkeys(_ADDED_UP, 0)
    for incumbent in sorted(incumbents, key=lambda incumbent: incumbent.graph.m):
        stats |= incumbent.stats
        saved += incumbent.saved
        raised += incumbent.raised
        for key in counts:
            count = incumbent.stats.get(key)
            counts[key] += count if isinstance(count, int) else 0
    return {"formulation": None, "backend": None, "k": None, **stats, **counts} | {
        "cost_saved_by": dict(saved),
        "bound_raised_by": dict(raised),
    }
