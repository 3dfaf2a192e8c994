"""First answers, and making any answer free of redundant vertices."""

from __future__ import annotations

from dfvs_break.engine.budget import SLICE, Budget
from dfvs_break.engine.kernels.digraph import Digraph
from dfvs_break.engine.kernels.greedy import by_order, by_peeling, by_rising_h
from dfvs_break.engine.kernels.oneflip import OneFlip


def construct(graph: Digraph, budget: Budget) -> bytearray:
    """The published start: the construction by h(v), then the one-flip search."""
    # That construction has no place for vertices that must stay.
    removed: bytearray = by_peeling(graph) if graph.kept_count else by_order(graph)
    one_flip(graph, removed, budget)
    return removed


def complete(graph: Digraph, start: bytearray | None, budget: Budget) -> bytearray:
    """Extend `start`, which may leave cycles, greedily to an answer, and restore what is then redundant."""
    removed: bytearray = by_peeling(graph, start)
    one_flip(graph, removed, budget)
    return removed


def one_flip(graph: Digraph, removed: bytearray, budget: Budget) -> bool:
    """Restore redundant vertices in place, by rising h. False if the budget ended before all were tried."""
    search = OneFlip(graph, removed, by_rising_h(graph, removed))
    while not search.run(SLICE):
        if budget.spent:
            return False
    return True
