"""Groups resolved deadlocks into incidents. A server breaks one tangle in many steps, and reuses its pids later."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dfvs_break.adapters.locks.model import Deadlock, Snapshot, Wait
from dfvs_break.adapters.locks.passwords import without_passwords

_LONGEST_PAUSE = 3.0
"""Seconds. With the default deadlock_timeout, the steps of one incident are about a second apart at most."""

_LITERAL = re.compile(r"'(?>(?:[^']|'')*)'?|(?<![\w$])\d+(?:\.\d+)?")


@dataclass(frozen=True)
class Incident:
    source: str
    deadlocks: tuple[Deadlock, ...]
    """Their parties' ids are those of the graph."""


def unfold_history(snapshot: Snapshot) -> list[Incident]:
    """Fill in the parties and waits of `snapshot`. An id that several incidents use gets the number of each."""
    groups = _groups(snapshot.history or [])
    uses = Counter(name for group in groups for name in {party.id for each in group for party in each.parties})
    incidents = []
    for number, group in enumerate(groups, 1):
        deadlocks = []
        for deadlock in group:
            ids = {party.id: party.id if uses[party.id] == 1 else f"{party.id}#{number}" for party in deadlock.parties}
            parties = tuple(replace(party, id=ids[party.id]) for party in deadlock.parties)
            deadlocks.append(replace(deadlock, parties=parties, aborted=ids.get(deadlock.aborted, "")))
            for party, blocker, lock in zip(parties, (*parties[1:], parties[0]), deadlock.locks, strict=True):
                snapshot.parties[party.id] = party
                snapshot.waits.append(Wait(party.id, blocker.id, lock, deadlock.line))
        incidents.append(Incident(snapshot.source, tuple(deadlocks)))
    return incidents


def recurring_statements(incidents: Sequence[Incident]) -> list[tuple[str, int]]:
    """Without their literals, each with the number of deadlocks that it is in. The most frequent comes first."""
    counts = Counter(
        shape
        for incident in incidents
        for deadlock in incident.deadlocks
        for shape in sorted({_shape(party.statement) for party in deadlock.parties if party.statement})
    )
    return [(shape, count) for shape, count in counts.most_common() if count > 1]


def _shape(statement: str) -> str:
    return " ".join(_LITERAL.sub("?", without_passwords(statement)).split())


def _groups(deadlocks: Sequence[Deadlock]) -> list[list[Deadlock]]:
    """A deadlock belongs with a recent one whose survivor is in it too, still running the same statement."""
    parents = list(range(len(deadlocks)))

    def root(number: int) -> int:
        while parents[number] != number:
            parents[number] = parents[parents[number]]
            number = parents[number]
        return number

    survivors: dict[tuple[str, str], int] = {}
    for number, deadlock in enumerate(deadlocks):
        for party in deadlock.parties:
            earlier = survivors.pop((party.id, party.statement), None)
            if earlier is not None and _are_close(deadlocks[earlier], deadlock):
                parents[root(number)] = root(earlier)
            if party.id != deadlock.aborted:
                survivors[party.id, party.statement] = number
    groups = defaultdict(list)
    for number, deadlock in enumerate(deadlocks):
        groups[root(number)].append(deadlock)
    return list(groups.values())


def _are_close(first: Deadlock, second: Deadlock) -> bool:
    return bool(first.time and second.time and abs((second.time - first.time).total_seconds()) <= _LONGEST_PAUSE)
