"""What an answer means for the person on call, as the JSON values that the reports show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict

from dfvs_break.adapters.locks.endings import endings, no_way_to_end
from dfvs_break.adapters.locks.history.incidents import recurring_statements
from dfvs_break.adapters.locks.passwords import without_passwords
from dfvs_break.adapters.locks.read import Situation
from dfvs_break.graph import Link

Record = dict[str, object]


def advise(situation: Situation, remove: Collection[str]) -> Record:
    links = [link for link in situation.reading.graph.links if link.source not in situation.past]
    waits: defaultdict[str, list[Link]] = defaultdict(list)
    waiters: defaultdict[str, list[Link]] = defaultdict(list)
    for link in links:
        waits[link.source].append(link)
        waiters[link.targets[0]].append(link)
    victims = [name for name in remove if name not in situation.past]
    others = {link.source for link in links} - set(victims)
    freed = _freed(victims, waits, waiters, situation.unsure)
    return {
        "resolved": situation.is_history,
        "victims": [_victim(situation, name, waits[name], waiters[name]) for name in victims],
        "freed": sorted(freed),
        "still_waiting": sorted(others - freed),
        "queues": _queues(situation, links, gone=freed.union(victims)),
        "incidents": list(_incidents(situation, set(remove))),
        "recurring": [
            {"statement": statement, "deadlocks": count}
            for statement, count in recurring_statements([incident for _, incident in situation.incidents])
        ],
    }


def _about(situation: Situation, name: str) -> Record:
    node = situation.reading.graph.node(name)
    return {"name": name, "who": node.hint, **node.details}


def _victim(situation: Situation, name: str, waits: Sequence[Link], waiters: Sequence[Link]) -> Record:
    parties = [party for party in situation.joined.members[name] if party not in situation.joined.remotes]
    return {
        **_about(situation, name),
        "waits_for": [{"name": link.targets[0], "lock": link.text} for link in waits],
        "blocks": [{"name": link.source, "lock": link.text} for link in waiters],
        "end": [asdict(ending) for party in parties for ending in endings(party)],
        "note": no_way_to_end(parties[0]),
    }


def _freed(
    victims: Sequence[str], waits: Mapping[str, list[Link]], waiters: Mapping[str, list[Link]], unsure: Collection[str]
) -> set[str]:
    """Those who wait only for victims, or for others who then finish."""
    left = {name: len(links) for name, links in waits.items() if name not in unsure}
    for name in victims:
        left.pop(name, None)
    gone = list(victims)
    for name in gone:
        for link in waiters[name]:
            if link.source in left:
                left[link.source] -= 1
                if not left[link.source]:
                    gone.append(link.source)
    return set(gone[len(victims) :])


def _queues(situation: Situation, links: Sequence[Link], gone: set[str]) -> list[Record]:
    """Each connected group of the waits that are left, with those at its head, who wait for nobody. Longest first."""
    neighbours = defaultdict(list)
    waiting = set()
    for link in links:
        if link.source not in gone and link.targets[0] not in gone:
            waiting.add(link.source)
            neighbours[link.source].append(link.targets[0])
            neighbours[link.targets[0]].append(link.source)
    groups, seen = [], set()
    for first in neighbours:
        if first not in seen:
            seen.add(first)
            group = [first]
            for name in group:
                group += [other for other in neighbours[name] if other not in seen]
                seen.update(neighbours[name])
            groups.append(sorted(group))
    return [
        {
            "heads": [
                {**_about(situation, name), "waits_too": name in situation.unsure}
                for name in group
                if name not in waiting
            ],
            "waiters": [name for name in group if name in waiting],
        }
        for group in sorted(groups, key=len, reverse=True)
    ]


def _incidents(situation: Situation, remove: set[str]) -> Iterable[Record]:
    for server, incident in situation.incidents:
        names = {
            party.id: situation.joined.names[server, party.id] for each in incident.deadlocks for party in each.parties
        }
        yield {
            "path": incident.source,
            "enough": sorted(remove.intersection(names.values())),
            "deadlocks": [
                {
                    "time": deadlock.time and deadlock.time.isoformat(" ", "milliseconds").removesuffix(".000"),
                    "line": deadlock.line,
                    "aborted": names.get(deadlock.aborted),
                    "cycle": [
                        {"name": names[party.id], "lock": lock, "query": without_passwords(party.statement)}
                        for party, lock in zip(deadlock.parties, deadlock.locks, strict=True)
                    ],
                }
                for deadlock in incident.deadlocks
            ],
        }
