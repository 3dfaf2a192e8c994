"""Compares a reading with that of an earlier revision."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from dfvs_break.analysis import Regressions
from dfvs_break.gate.blame import Solver, regressions
from dfvs_break.gate.edges import edges_of, narrowed, on_cycles, tangled_edges
from dfvs_break.graph import Crash, Reading


@dataclass(frozen=True)
class Earlier:
    revision: str
    reading: Reading
    renamed: Mapping[str, str] = field(default_factory=dict)
    """Today's name of each node that had another."""
    warnings: tuple[str, ...] = ()


def compare_with_earlier(reading: Reading, earlier: Earlier, solver: Solver) -> tuple[Regressions, tuple[str, ...]]:
    """The regressions, and any warnings.

    The accepted cut is a minimum cut of the old cycles that are still there, so a cycle that was mended buys nothing.
    Of all such cuts it is the one that leaves the least to blame, so no arbitrary tie fails a harmless change. One
    solve finds both, because an old link costs more than all of the added ones together.
    """

    def today(*names: str) -> tuple[str, ...]:
        return tuple(earlier.renamed.get(name, name) for name in names)

    def identity(crash: Crash) -> tuple[str, ...]:
        return (crash.entry, *crash.cause)

    known = {(*today(*identity(crash)[:-1]), crash.name) for crash in earlier.reading.crashes}
    crashes = [crash for crash in reading.crashes if identity(crash) not in known]
    graph = reading.graph
    tangled = tangled_edges(graph)
    old_edges = {today(*edge) for edge in edges_of(earlier.reading.graph.links)}
    added = {edge for edge in tangled if edge not in old_edges}
    if not added:
        return Regressions(earlier.revision, (), (), tuple(crashes)), ()

    old = tangled - added
    cuttable = on_cycles(old)
    sources = {source for source, _ in tangled}
    links = [link for link in graph.links if link.source in sources]
    new_parts = [replace(part, cost=1, protected=False) for link in links if (part := narrowed(link, added)).targets]
    old_parts = [
        replace(part, cost=len(new_parts) + 1, effort=0, protected=link.protected or edges is not cuttable)
        for edges in (cuttable, old - cuttable)
        for link in links
        if (part := narrowed(link, edges)).targets
    ]
    cut, proven = solver.cheapest_cut([*new_parts, *old_parts])
    doubt = f"the comparison with {earlier.revision} ended without a proof and may be wrong; raise --time-limit"
    return regressions(earlier.revision, graph, cut & added, tangled - cut, crashes), () if proven else (doubt,)
