"""First answers, and making any answer free of redundant vertices."""

from __future__ import annotations

import math

from dfvs_break.engine.budget import SLICE, Budget
from dfvs_break.engine.kernels.digraph import Digraph
from dfvs_break.engine.kernels.greedy import by_order, by_peeling, by_rising_h
from dfvs_break.engine.kernels.oneflip import OneFlip
from dfvs_break.engine.kernels.reducer import Reducer
from dfvs_break.engine.kernels.workgraph import WorkGraph
from dfvs_break.engine.rules import Rule

_DIVE_STRIDE = 20_000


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


def dive(graph: Digraph, budget: Budget) -> bytearray:
    """Remove the best-connected vertices and reduce, in turns. Far fewer are redundant than after `by_peeling`."""
    work = WorkGraph(graph)
    reducer = Reducer(work, Rule.IN_OUT_0 | Rule.IN_OUT_1, 0)
    threshold = math.inf
    while threshold and not budget.spent:
        ranges = (first for first in range(0, graph.n, _DIVE_STRIDE) if not budget.spent)
        merits = (reducer.guess(first, min(first + _DIVE_STRIDE, graph.n), threshold) for first in ranges)
        threshold = 0.85 * min(threshold / 0.9, max(merits, default=0))
    removed = bytearray(graph.n)
    reducer.folding.trail().lift(removed)
    return by_peeling(graph, removed) if work.alive_count else removed


def first_answer(graph: Digraph, budget: Budget) -> bytearray:
    """The start of `auto`. A large graph gets its one-flip search only once, at the end of the run."""
    removed: bytearray = by_peeling(graph) if graph.kept_count or budget.spent else dive(graph, budget)
    if graph.m < 200_000:
        one_flip(graph, removed, budget)
    return removed


def one_flip(graph: Digraph, removed: bytearray, budget: Budget, among: bytearray | None = None) -> bool:
    """Restore redundant vertices in place, by rising h. False if the budget ended before all were tried."""
    search = OneFlip(graph, removed, by_rising_h(graph, removed if among is None else among))
    while not search.run(SLICE):
        if budget.spent:
            return False
    return True
