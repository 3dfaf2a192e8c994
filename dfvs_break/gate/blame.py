"""Chooses the links to blame for new cycles, and shows a cycle through each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from dfvs_break.analysis import Regressions
from dfvs_break.cutting.answer import find_answer
from dfvs_break.engine.control import Control
from dfvs_break.engine.options import SolverOptions
from dfvs_break.gate.edges import Edge, Remainder, edges_of, needed
from dfvs_break.graph import Crash, Graph, Link


@dataclass(frozen=True)
class Solver:
    options: SolverOptions
    control: Control | None = None

    def cheapest_cut(self, links: Sequence[Link]) -> tuple[set[Edge], bool]:
        """The edges of the cheapest links that break every cycle, and whether they are proven to be that."""
        if not links:
            return set(), True
        answer = find_answer(Graph.from_links((), links), "edges", self.options, self.control)
        return needed(edges_of(answer.cuts), edges_of(links)), answer.optimal


def regressions(
    against: str, graph: Graph, blamed: set[Edge], left: set[Edge], crashes: Iterable[Crash]
) -> Regressions:
    """Name each link that carries an edge of `blamed`. Every such edge closes a cycle with the edges in `left`."""
    remainder = Remainder(left)
    sources = {source for source, _ in blamed}
    cuts, cycles = [], []
    for link in graph.links:
        if link.source in sources and (targets := [name for name in link.targets if (link.source, name) in blamed]):
            cuts.append(link)
            cycles.append(remainder.cycle(link.source, sorted(targets, key=link.implicit.__contains__)))
    return Regressions(against, tuple(cuts), tuple(cycles), tuple(crashes))


def with_crashes_folded(found: Regressions) -> Regressions:
    """One mistake is one finding: a new crash that runs through a blamed link is told as part of that link."""
    cuts, crashes = [], found.crashes
    for link in found.cuts:
        caused = [crash for crash in crashes if any((s.path, s.line) == (link.path, link.line) for s in crash.chain)]
        if caused:
            crash = min(caused, key=lambda crash: (len(crash.chain), crash.entry))
            last = crash.chain[-1]
            effect = f"`import {crash.entry}` now raises {crash.error} at {last.path}:{last.line}"
            link = replace(link, hint=f"{effect}; {link.hint}" if link.hint else effect)
            crashes = tuple(set(crashes).difference(caused))
        cuts.append(link)
    return replace(found, cuts=tuple(cuts), crashes=tuple(sorted(crashes, key=lambda crash: crash.entry)))
