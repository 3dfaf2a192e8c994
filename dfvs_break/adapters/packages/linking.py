"""Chooses the requirements that count, and makes the graph of them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from dfvs_break.adapters.packages.model import Need, Package, some
from dfvs_break.cutting.tangles import find_tangles
from dfvs_break.graph import Graph, Link, Node

Edges = dict[tuple[str, str], list[Need]]
Show = Callable[[str], str | None]
"""Spells a path for the report."""

# Among equally small answers, the requirements that fewest installs have are the ones to give up.
_EFFORT = {"group": 0, "extra": 1, "marker": 4, "required": 5}
_EXTRA_CLAUSE = re.compile(r"""(?:^| and )extra *== *["'][^"']*["']$|^extra *== *["'][^"']*["'] and """)
_PLATFORM = re.compile(r"\b(?:python|platform|sys|os|implementation)[_.]")


def link_packages(packages: Sequence[Package], extras: str, show: Show) -> tuple[Graph, list[str]]:
    """The graph, with one node a name and one link a pair of names, and warnings."""
    edges = _edges(packages, _counted(packages, extras))
    nodes = _nodes(packages, show)
    links = [_link(source, needs, show) for (source, _), needs in edges.items()]
    graph = Graph.from_links(nodes, links)
    tangles = find_tangles(graph)
    warnings = _unrecorded_extras(packages, edges, tangles) if extras == "active" else []
    efforts = _node_efforts(links, tangles)
    weighed = {name: replace(graph.nodes[name], effort=effort) for name, effort in efforts.items()}
    return replace(graph, nodes={**graph.nodes, **weighed}), warnings


def _counted(packages: Sequence[Package], extras: str) -> list[tuple[str, Need]]:
    declared = [(package.name, need) for package in packages for need in package.needs]
    if extras == "all":
        return declared
    if extras == "none":
        return [(name, need) for name, need in declared if not need.optional]

    waiting: dict[tuple[str, str], list[Need]] = defaultdict(list)
    for name, need in declared:
        for extra in need.extras if need.dormant else ():
            waiting[name, extra].append(need)
    counted = [(name, need) for name, need in declared if not need.dormant]
    asked = [(package.name, extra) for package in packages for extra in package.requested_extras]
    asked += [(need.target, extra) for _, need in counted for extra in need.target_extras]
    while asked:
        name, extra = asked.pop()
        for need in waiting.pop((name, extra), ()):
            counted.append((name, need))
            asked += [(need.target, extra) for extra in need.target_extras]
    return counted


def _edges(packages: Sequence[Package], counted: Iterable[tuple[str, Need]]) -> Edges:
    names = {package.name for package in packages}
    edges: Edges = defaultdict(list)
    for name, need in counted:
        # `pkg[all]` needing `pkg[x]` is a way to name extras. Only a plain requirement on oneself is a loop.
        if need.target in names and not (need.target == name and (need.optional or need.target_extras)):
            edges[name, need.target].append(need)
    return edges


def _nodes(packages: Sequence[Package], show: Show) -> list[Node]:
    by_name: dict[str, list[Package]] = defaultdict(list)
    for package in packages:
        by_name[package.name].append(package)
    nodes = []
    for name, entries in by_name.items():
        versions = list(dict.fromkeys(entry.version for entry in entries if entry.version))
        hint = f"versions {', '.join(versions)}, taken as one package" if len(versions) > 1 else ""
        first = entries[0]
        nodes.append(Node(name, path=show(first.path), line=first.line, hint=hint, details={"versions": versions}))
    return nodes


def _link(source: str, needs: list[Need], show: Show) -> Link:
    """One link for all the ways in which `source` needs one package. The hardest to give up leads."""
    needs = sorted(set(needs), key=lambda need: (-_EFFORT[_kind(need)], need.path, need.line or 0, need.text))
    first = needs[0]
    places = [f"{'line ' if need.path == first.path else f'{show(need.path)}:'}{need.line}" for need in needs]
    others = [place for place in dict.fromkeys(places) if place != places[0]]
    reasons = list(dict.fromkeys(map(_reason, needs)))
    hint = "; ".join(reasons) if all(reasons) else ""
    if others:
        hint = f"{hint}; also at {some(others)}".removeprefix("; ")
    details = {
        "extras": sorted({extra for need in needs for extra in need.extras if extra}),
        "groups": sorted({need.group for need in needs if need.group}),
        "markers": sorted({need.marker for need in needs if need.marker}),
    }
    kind = _kind(first)
    return Link(
        source,
        (first.target,),
        path=show(first.path),
        line=first.line,
        text=first.text,
        kind=kind,
        effort=_EFFORT[kind],
        hint=hint,
        details={key: value for key, value in details.items() if value},
    )


def _kind(need: Need) -> str:
    return "group" if need.group else "extra" if need.extras else "marker" if need.marker else "required"


def _reason(need: Need) -> str:
    """What brings `need` in, or nothing if it always applies."""
    words = []
    if need.group:
        words.append(f"in the group {need.group}")
    if need.extras:
        words.append(f"through the extra {' or '.join(need.extras)}" if all(need.extras) else "through an extra")
    if need.marker and (not need.extras or _PLATFORM.search(need.marker)):
        words.append(f"where {_EXTRA_CLAUSE.sub('', need.marker) if need.extras else need.marker}")
    return ", ".join(words)


def _inside(tangles: Sequence[Sequence[str]]) -> Callable[[str, str], bool]:
    """A test of whether two packages lie in one tangle."""
    numbers = {name: number for number, members in enumerate(tangles) for name in members}
    return lambda source, target: source in numbers and numbers[source] == numbers.get(target)


def _node_efforts(links: Sequence[Link], tangles: Sequence[Sequence[str]]) -> dict[str, int]:
    """A package leaves its tangle when all links out of it, or all into it, are cut. Its own are the easier to edit."""
    inside = _inside(tangles)
    outward: dict[str, int] = defaultdict(int)
    inward: dict[str, int] = defaultdict(int)
    for link in links:
        if inside(link.source, link.targets[0]):
            outward[link.source] += link.effort
            inward[link.targets[0]] += link.effort
    return {name: min(2 * effort, 2 * inward[name] + 1) for name, effort in outward.items()}


def _unrecorded_extras(packages: Sequence[Package], edges: Edges, tangles: Sequence[Sequence[str]]) -> list[str]:
    """Warn where a fully installed extra would close a cycle through a package that nothing else accounts for.

    An environment does not record the extras that the user asked for, and such a package is the trace of one.
    """
    explained = {target for _, target in edges} | {package.name for package in packages if package.accounted_for}
    dormant = [(package.name, need) for package in packages for need in package.needs if need.dormant]
    names = {package.name for package in packages}
    unmet = {(name, need.extras) for name, need in dormant if need.target not in names}
    traces = [
        (name, need) for name, need in dormant if need.target not in explained and (name, need.extras) not in unmet
    ]
    suspects = _edges(packages, traces)
    if not suspects:
        return []
    widened = Graph.from_links((), [Link(source, (target,)) for source, target in (*edges, *suspects)])
    inside_now, inside_then = _inside(tangles), _inside(find_tangles(widened))
    closing = {
        f"{pair[0]}[{needs[0].extras[0]}]"
        for pair, needs in suspects.items()
        if inside_then(*pair) and not inside_now(*pair)
    }
    if not closing:
        return []
    return [
        f"installs do not record which extras were asked for, and {some(sorted(closing))} would close a cycle; "
        "`--extras all` counts every extra"
    ]
