"""A node of the graph from the parties that it stands for: who it is, and how much it has to lose."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from dfvs_break.adapters.locks.joining import qualified
from dfvs_break.adapters.locks.model import Party, System, Wait
from dfvs_break.adapters.locks.passwords import without_passwords
from dfvs_break.graph import Node

_NOUNS = {System.JVM: "thread", System.PROCESS: "process", System.INNODB: "transaction", System.OTHER: "waiter"}
_TEXTS = ("server", "user", "database", "client", "state", "label", "holds", "immune")
_LEVELS = 1000
"""How finely work is compared in a sum of efforts. Closer amounts are told apart by rank."""


def make_node(name: str, parties: Sequence[Party], source: str | None, effort: int) -> Node:
    first = parties[0]
    details = _facts(first)
    if len(parties) > 1:
        amounts = {"age": age_of(parties), "work": work_of(parties)}
        details |= {key: amount for key, amount in amounts.items() if amount is not None}
        details["parts"] = [_facts(party) for party in parties]
    return Node(
        name,
        kept=any(party.immune for party in parties),
        effort=effort,
        path=source,
        line=first.line if source else None,
        hint="; ".join(_who(party, named=len(parties) > 1) for party in parties),
        details=details,
    )


def age_of(parties: Sequence[Party]) -> float | None:
    return max((party.age for party in parties if party.age is not None), default=None)


def work_of(parties: Sequence[Party]) -> float | None:
    amounts = [party.work for party in parties if party.work is not None]
    return sum(amounts) if amounts else None


def with_ages(members: Mapping[str, Sequence[Party]]) -> dict[str, list[Party]]:
    """A capture that has the starts of transactions but not its own time gives ages only since the latest start."""
    starts = [_moment(party.began) for parties in members.values() for party in parties if party.began]
    latest = max(starts, default=0)
    return {
        name: [
            replace(each, age=latest - _moment(each.began)) if each.began and each.age is None else each
            for each in parties
        ]
        for name, parties in members.items()
    }


def efforts(members: Mapping[str, Sequence[Party]], waits: Sequence[Wait]) -> dict[str, int]:
    """Among the fewest victims: those sure to help, then the least work, the youngest, and the most waited for."""
    aged, waiters = with_ages(members), Counter(wait.blocker for wait in waits)
    works = _filled({name: work_of(parties) for name, parties in aged.items()})
    ages = _filled({name: age_of(parties) for name, parties in aged.items()})
    losses = works if any(works.values()) else ages
    scale = _LEVELS / (max(losses.values(), default=0) or 1)
    ties = _ranks({name: (losses[name], ages[name], -waiters[name]) for name in members})
    risks = _ranks({name: (-sum(party.suspects for party in parties),) for name, parties in members.items()})
    steps = max(ties.values(), default=0) + 1
    return {name: (risks[name] * (_LEVELS + 1) + round(losses[name] * scale)) * steps + ties[name] for name in members}


def _filled(amounts: Mapping[str, float | None]) -> dict[str, float]:
    """What is not known may be the most."""
    most = max((amount for amount in amounts.values() if amount is not None), default=0)
    return {name: most if amount is None else amount for name, amount in amounts.items()}


def _ranks(keys: Mapping[str, tuple[float, ...]]) -> dict[str, int]:
    order = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
    return {name: order[key] for name, key in keys.items()}


def _moment(time: datetime) -> float:
    return (time.replace(tzinfo=time.tzinfo or UTC) - datetime(2000, 1, 1, tzinfo=UTC)).total_seconds()


def _facts(party: Party) -> dict[str, object]:
    facts: dict[str, object] = {"id": party.id, "system": str(party.system), "noun": _noun(party)}
    facts |= {key: text for key in _TEXTS if (text := getattr(party, key))}
    # Not "statement", which a script could mistake for the one that it should run.
    texts = {"application": party.application, "query": party.statement}
    facts |= {key: without_passwords(text) for key, text in texts.items() if text}
    facts |= {key: amount for key in ("age", "work") if (amount := getattr(party, key)) is not None}
    if party.began:
        facts["began"] = party.began.isoformat()
    return facts


def _noun(party: Party) -> str:
    return _NOUNS.get(party.system, "connection")


def _who(party: Party, named: bool) -> str:
    words = [
        f"{_noun(party)} {qualified(party)}" if named else "",
        party.user and f"user {party.user}",
        party.application and f"application {without_passwords(party.application)}",
        party.database and f"database {party.database}",
        party.client and f"from {party.client}",
        party.state,
        f"{_duration(party.age)} old"
        if party.age is not None
        else f"begun {party.began:%H:%M:%S}"
        if party.began
        else "",
        f"work {party.work:,.10g}" if party.work is not None else "",
        party.immune and f"cannot be ended: {party.immune}",
    ]
    return ", ".join(filter(None, words))


def _duration(seconds: float) -> str:
    unit, size = ("h", 3600) if seconds >= 7200 else ("min", 60) if seconds >= 120 else ("s", 1)
    return f"{seconds / size:,.0f} {unit}"
