"""Compares a reading with the entries of a baseline."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from dfvs_break.analysis import Answer, Regressions
from dfvs_break.gate.baseline import crash_entry, crashing_module, edge_entry
from dfvs_break.gate.blame import Solver, regressions
from dfvs_break.gate.edges import Edge, edges_of, narrowed, needed, on_cycles, tangled_edges
from dfvs_break.graph import Graph, Reading

# A line costs this many times as much to blame as one that is a step more recent.
_AGE_FACTOR = 4


@dataclass(frozen=True)
class Comparison:
    regressions: Regressions
    cut: set[Edge]
    """What is still needed of the accepted cut, and what has to be added to it."""


def compare_with_baseline(reading: Reading, entries: set[str], path: Path, root: Path, solver: Solver) -> Comparison:
    graph = reading.graph
    tangled = tangled_edges(graph)
    accepted = {edge for edge in tangled if edge_entry(edge) in entries}
    blamed = _most_recent_cut(graph, on_cycles(tangled - accepted), path, root, solver)
    still_needed = needed(accepted, tangled - blamed)
    crashes = [crash for crash in reading.crashes if crash_entry(crash) not in entries]
    found = regressions(f"the baseline {path.as_posix()}", graph, blamed, tangled - accepted - blamed, crashes)
    unused = entries.difference(map(edge_entry, still_needed), map(crash_entry, reading.crashes))
    # A module that now crashes sooner, for a new reason, has only hidden its old one.
    masked = {crash.entry for crash in crashes}
    stale = [entry for entry in unused if crashing_module(entry) not in masked]
    return Comparison(replace(found, stale=tuple(sorted(stale))), still_needed | blamed)


def entries_to_accept(reading: Reading, answer: Answer, earlier: Comparison | None) -> set[str]:
    """The earlier cut is kept unless the answer's is smaller, so that a small change gives a small diff."""
    tangled = tangled_edges(reading.graph)
    cuts = [*([earlier.cut] if earlier else []), edges_of(answer.cuts)]
    smallest = min((needed(cut, tangled) for cut in cuts), key=len)
    return {*map(edge_entry, smallest), *map(crash_entry, reading.crashes)}


def _most_recent_cut(graph: Graph, unbroken: set[Edge], path: Path, root: Path, solver: Solver) -> set[Edge]:
    """Any link of a new cycle would break it. A baseline cannot tell which one is new, but the files' history can."""
    if not unbroken:
        return set()
    from dfvs_break.gate.recency import ages

    sources = {source for source, _ in unbroken}
    links = [part for link in graph.links if link.source in sources and (part := narrowed(link, unbroken)).targets]
    priced = [
        replace(link, cost=_AGE_FACTOR**age, protected=False, effort=link.effort + link.protected)
        for link, age in zip(links, ages(links, path, root), strict=True)
    ]
    return solver.cheapest_cut(priced)[0]
