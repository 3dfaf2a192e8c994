"""Which waits lie on cycles. The readers need this to tell which doubts are worth a warning."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dfvs_break.adapters.locks.model import Wait


def on_cycles(waits: Sequence[Wait]) -> list[Wait]:
    waiters, blockers = {wait.waiter for wait in waits}, {wait.blocker for wait in waits}
    inner = [wait for wait in waits if wait.waiter in blockers and wait.blocker in waiters]
    if not inner:
        return []
    import networkx

    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_edges_from((wait.waiter, wait.blocker) for wait in inner)
    components = networkx.strongly_connected_components(graph)
    component = {name: number for number, members in enumerate(components) for name in members}
    return [wait for wait in inner if component[wait.waiter] == component[wait.blocker]]


def blockers_of(waits: Iterable[Wait]) -> defaultdict[str, set[str]]:
    blockers = defaultdict(set)
    for wait in waits:
        blockers[wait.waiter].add(wait.blocker)
    return blockers
