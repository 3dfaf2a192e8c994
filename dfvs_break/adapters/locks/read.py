"""From sources to the graph of who waits for whom."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from dfvs_break.adapters.locks.cycles import on_cycles
from dfvs_break.adapters.locks.history.incidents import Incident, unfold_history
from dfvs_break.adapters.locks.joining import Joined, join
from dfvs_break.adapters.locks.model import Snapshot, Wait, listed
from dfvs_break.adapters.locks.nodes import efforts, make_node
from dfvs_break.adapters.locks.sources import take_snapshots
from dfvs_break.collector import collector_paused
from dfvs_break.errors import InputError
from dfvs_break.graph import Graph, Link, Reading


@dataclass(frozen=True)
class Situation:
    """A reading, and what is needed to turn its answer into advice."""

    reading: Reading
    joined: Joined
    contenders: frozenset[str]
    """The nodes on cycles."""
    unsure: frozenset[str]
    """The nodes that wait for somebody whom the graph does not show."""
    incidents: Sequence[tuple[str, Incident]]
    """Each with its server."""
    past: frozenset[str]
    """The nodes of deadlocks that are already resolved."""
    is_history: bool
    """Whether no source shows the present."""


def read_waits(sources: Sequence[str]) -> Reading:
    return read_situation(sources).reading


def read_situation(
    sources: Sequence[str],
    input_format: str | None = None,
    encoding: str | None = None,
    label: re.Pattern[str] | None = None,
) -> Situation:
    with collector_paused():
        return situation_of(take_snapshots(sources, input_format, encoding), label)


def situation_of(snapshots: Sequence[Snapshot], label: re.Pattern[str] | None = None) -> Situation:
    """Raises InputError rather than find no deadlock in what could not all be read."""
    histories = [snapshot for snapshot in snapshots if snapshot.history is not None]
    _set_apart(histories, snapshots)
    incidents = [(snapshot.server, incident) for snapshot in histories for incident in unfold_history(snapshot)]
    joined = join(snapshots, label)
    links, doubted = _links(snapshots, joined.names)
    waits = [Wait(*ends) for ends in links]
    contenders = frozenset(wait.waiter for wait in on_cycles(waits))
    past = frozenset(joined.names[each.server, name] for each in histories for name in each.parties)

    waiters, blockers = {wait.waiter for wait in waits}, {wait.blocker for wait in waits}
    unsure = {wait.waiter for wait in doubted}
    warnings = [*_said(snapshots, (each.warnings for each in snapshots)), *joined.warnings, *_doubts(waits, doubted)]
    gaps = [gap for snapshot in snapshots for gap in snapshot.gaps]
    for snapshot in snapshots:
        for cause, names in _unexplained(snapshot, joined.names, waiters).items():
            unsure.update(names)
            gap = InputError(f"{listed(names)}: {cause}", snapshot.source)
            if blockers.isdisjoint(names):
                warnings.append(str(gap))
            else:
                gaps.append(gap)
    if gaps and not contenders:
        raise gaps[0]
    warnings += [str(gap) for gap in gaps[:5]]
    if not contenders:
        warnings += _said(snapshots, (each.caveats for each in snapshots))

    aborted = {
        joined.names.get((server, each.aborted)) for server, incident in incidents for each in incident.deadlocks
    }
    effort = efforts({name: joined.members[name] for name in contenders - past}, waits) | dict.fromkeys(
        past - aborted, 1
    )
    files = {joined.names[each.server, name]: _file(each) for each in reversed(snapshots) for name in each.parties}
    nodes = [make_node(name, joined.members[name], files[name], effort.get(name, 0)) for name in waiters | blockers]
    stats = {"sources": list(dict.fromkeys(snapshot.source for snapshot in snapshots))}
    reading = Reading(Graph.from_links(nodes, links.values()), warnings=tuple(dict.fromkeys(warnings)), stats=stats)
    return Situation(reading, joined, contenders, frozenset(unsure), incidents, past, len(histories) == len(snapshots))


def _set_apart(histories: Sequence[Snapshot], snapshots: Sequence[Snapshot]) -> None:
    """A pid in a log has nothing to do with that pid now, or in another log, even on the same server."""
    for number, history in enumerate(histories, 1):
        if any(other.server == history.server and other is not history for other in snapshots):
            history.server = f"{history.server}-log{number}"


def _links(
    snapshots: Sequence[Snapshot], names: Mapping[tuple[str, str], str]
) -> tuple[dict[tuple[str, str], Link], list[Wait]]:
    """The waits between nodes: those that are sure, once each, and those that are not."""
    links: dict[tuple[str, str], Link] = {}
    doubted = []
    for snapshot in snapshots:
        for wait in snapshot.waits:
            waiter, blocker = names[snapshot.server, wait.waiter], names[snapshot.server, wait.blocker]
            if wait.doubt:
                doubted.append(replace(wait, waiter=waiter, blocker=blocker))
            elif (waiter, blocker) not in links:
                links[waiter, blocker] = Link(waiter, (blocker,), path=_file(snapshot), line=wait.line, text=wait.lock)
    return links, [wait for wait in doubted if (wait.waiter, wait.blocker) not in links]


def _file(snapshot: Snapshot) -> str | None:
    return None if "://" in snapshot.source else snapshot.source


def _said(snapshots: Sequence[Snapshot], remarks: Iterable[Sequence[str]]) -> Iterator[str]:
    for snapshot, sentences in zip(snapshots, remarks, strict=True):
        for sentence in sentences:
            yield sentence if sentence.startswith(f"{snapshot.source}:") else f"{snapshot.source}: {sentence}"


def _doubts(waits: Sequence[Wait], doubted: Sequence[Wait]) -> Iterator[str]:
    pairs = defaultdict(list)
    for wait in on_cycles([*waits, *doubted]) if doubted else ():
        if wait.doubt:
            pairs[wait.doubt].append(f"{wait.waiter} -> {wait.blocker}")
    for doubt, shown in pairs.items():
        yield f"there may be a deadlock through {listed(shown)}, but nobody should be ended for it: {doubt}"


def _unexplained(snapshot: Snapshot, names: Mapping[tuple[str, str], str], waiters: set[str]) -> dict[str, list[str]]:
    by_cause = defaultdict(list)
    for party, cause in snapshot.unexplained.items():
        if (name := names[snapshot.server, party]) not in waiters:
            by_cause[cause].append(name)
    return by_cause
