"""Makes one set of nodes from all snapshots. The connections of one distributed transaction become one node."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from dfvs_break.adapters.locks.model import Party, Snapshot, System, listed

Key = tuple[str, str]
"""A server and an id on it."""

_REMOTE = re.compile(r"(?:postgres_)?fdw[:_ -](?:(.+):)?(\d+)")
_LABEL = re.compile(r"\btxn[:=]\s?['\"]?([\w.:-]+)")
_COMMENT = re.compile(r"/\*(.{0,500}?)\*/", re.DOTALL)


@dataclass(frozen=True)
class Joined:
    names: dict[Key, str]
    """The node of each party."""
    members: dict[str, list[Party]]
    """The parties of each node."""
    remotes: frozenset[Party]
    """The far ends of postgres_fdw. They go when the connection that they serve is ended."""
    warnings: tuple[str, ...]


def join(snapshots: Sequence[Snapshot], label: re.Pattern[str] | None) -> Joined:
    several = len({snapshot.server for snapshot in snapshots}) > 1
    parties: dict[Key, Party] = {}
    for snapshot in snapshots:
        for party in snapshot.parties.values():
            key = (snapshot.server, party.id)
            party = replace(party, server=snapshot.server) if several else party
            parties[key] = _combined(parties[key], party) if key in parties else party
    present = [snapshot for snapshot in snapshots if snapshot.history is None]
    current = {(snapshot.server, name) for snapshot in present for name in snapshot.parties}
    in_waits = {(each.server, name) for each in present for wait in each.waits for name in (wait.waiter, wait.blocker)}
    origins, warnings = _origins({key: party for key, party in parties.items() if key in current}, in_waits)

    roots = {key: _root(key, origins) for key in parties}
    labelled = defaultdict(list)
    for key in parties:
        is_over = parties[key].state == "idle" and key not in in_waits  # its label is that of an earlier transaction
        if key in current and roots[key] == key and not is_over and (found := _label(parties[key], label)):
            parties[key] = replace(parties[key], label=found)
            labelled[found].append(key)
    own_names = {key: qualified(party) for key, party in parties.items()}
    taken = set(own_names.values())
    for found, keys in labelled.items():
        if len(keys) > 1 or keys[0][1] == found:
            is_free = found not in taken or any(own_names[key] == found for key in keys)
            own_names |= dict.fromkeys(keys, found if is_free else f"txn:{found}")

    names = {key: own_names[roots[key]] for key in parties}
    members = defaultdict(list)
    for key in sorted(parties, key=lambda key: roots[key] != key):
        members[names[key]].append(parties[key])
    remotes = frozenset(parties[key] for key in origins if roots[key] != key)
    return Joined(names, dict(members), remotes, tuple(warnings))


def qualified(party: Party) -> str:
    return f"{party.server}:{party.id}" if party.server else party.id


def _combined(first: Party, second: Party) -> Party:
    """Two tables about one server may each know something about a connection."""
    known = {each.name: getattr(second, each.name) for each in fields(Party) if getattr(first, each.name) in (None, "")}
    return replace(first, **known, system=second.system if first.system is System.DATABASE else first.system)


def _label(party: Party, pattern: re.Pattern[str] | None) -> str:
    if party.label:
        return party.label
    if party.system is System.OTHER and not party.id.isdecimal():
        return party.id  # a name, unlike a number, means the same on every server
    places = (
        [party.application, party.statement] if pattern else [party.application, *_COMMENT.findall(party.statement)]
    )
    found = next(filter(None, map((pattern or _LABEL).search, places)), None)
    return (found[1 if found.re.groups else 0] or "") if found else ""


def _origins(parties: dict[Key, Party], in_waits: set[Key]) -> tuple[dict[Key, Key], list[str]]:
    """For each connection that postgres_fdw opened, the one that it serves."""
    by_pid = defaultdict(list)
    for key, party in parties.items():
        if party.system in (System.POSTGRESQL, System.DATABASE):
            by_pid[party.id].append(key)
    origins = {}
    lost: list[str] = []
    ambiguous: list[str] = []
    for key, party in parties.items():
        if remote := _REMOTE.fullmatch(party.application):
            candidates = [
                other
                for other in by_pid[remote[2]]
                if other != key and remote[1] in (None, other[0]) and _may_serve(party, parties[other])
            ]
            if len(candidates) == 1:
                origins[key] = candidates[0]
            elif key in in_waits:
                (ambiguous if candidates else lost).append(qualified(party))
    served = set(origins.values())
    callers = [
        qualified(party) for key, party in parties.items() if party.calls_out and key in in_waits and key not in served
    ]
    doubts = (
        (lost, "works through postgres_fdw for a connection that is in no source; add its server"),
        (
            ambiguous,
            "works through postgres_fdw for a pid that several servers have; use 'fdw:NAME:%p' and NAME=SOURCE",
        ),
        (callers, "waits for an extension, such as postgres_fdw; add its server, and set application_name 'fdw:%p'"),
    )
    return origins, [f"a deadlock across servers may be hidden: {listed(who)} {why}" for who, why in doubts if who]


def _may_serve(remote: Party, origin: Party) -> bool:
    """Pids repeat across servers, so the origin must be doing what the remote connection implies."""
    return origin.state != "idle" and not (remote.state == "active" and origin.calls_out is False)


def _root(key: Key, origins: dict[Key, Key]) -> Key:
    seen, root = {key}, key
    while root in origins:
        root = origins[root]
        if root in seen:
            return key
        seen.add(root)
    return root
