"""Leaves out the links that a comment or a pattern excuses."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from dfvs_break.analysis import PACKAGES, Subject
from dfvs_break.gate.edges import Edge, edges_of, narrowed, tangled_edges
from dfvs_break.graph import Crash, Graph, Link, Reading
from dfvs_break.options import pattern_ends


def apply_exceptions(subject: Subject, reading: Reading, patterns: Sequence[str]) -> Reading:
    """Drop the excused links, and with a warning the crashes that run through them."""
    graph = reading.graph
    if not patterns and not any(link.ignored for link in graph.links):
        return reading
    edges = edges_of(graph.links)
    matches = {pattern: _matching(subject, pattern, edges) for pattern in patterns}
    counted = edges.difference(*matches.values())
    links = [_excused(link, counted) for link in graph.links]
    gone = {(link.path, link.line) for link, left in zip(graph.links, links, strict=True) if not left}
    left = Graph.from_links(map(graph.node, graph.names), filter(None, links))
    edges_gone = edges - edges_of(left.links)

    def is_excused(crash: Crash) -> bool:
        needs = (crash.chain[-1].module, crash.provider)
        return needs in edges_gone or any((step.path, step.line) in gone for step in crash.chain)

    warnings = [f"the ignore pattern {pattern!r} matches nothing" for pattern, found in matches.items() if not found]
    warnings += _needless_comments(graph)
    if excused := [crash for crash in reading.crashes if is_excused(crash)]:
        first, more = excused[0], f", like {len(excused) - 1} more," if excused[1:] else ""
        warnings.append(f"`import {first.entry}`{more} raises {first.error} through an import that is ignored")
    crashes = tuple(crash for crash in reading.crashes if not is_excused(crash))
    return replace(reading, graph=left, crashes=crashes, warnings=(*reading.warnings, *warnings))


def _needless_comments(graph: Graph) -> list[str]:
    commented = [link for link in graph.links if link.ignored]
    tangled = tangled_edges(graph) if commented else set()
    needless = (link for link in commented if tangled.isdisjoint(edges_of([link])))
    return [f"{link.path}:{link.line}: `dfvs-break: ignore` matches nothing: no cycle runs here" for link in needless]


def _matching(subject: Subject, pattern: str, edges: set[Edge]) -> set[Edge]:
    ends = pattern_ends(pattern)
    # The names of packages are normalised, and people write them as they stand in a requirement.
    source, target = (re.sub(r"[-_.]+", "-", end).lower() for end in ends) if subject is PACKAGES else ends
    sources = {name for name in {edge[0] for edge in edges} if fnmatchcase(name, source)}
    return {edge for edge in edges if edge[0] in sources and fnmatchcase(edge[1], target)}


def _excused(link: Link, counted: set[Edge]) -> Link | None:
    """What is left of `link`. The parents that it loads on its way go with the last of its real targets."""
    left = narrowed(link, counted)
    only_parents_left = left is not link and left.targets == left.implicit
    return None if link.ignored or only_parents_left else left
