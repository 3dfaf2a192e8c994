"""What PostgreSQL's blockers mean. Taken as they stand, they name innocent victims."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from dfvs_break.adapters.locks.cycles import blockers_of, on_cycles
from dfvs_break.adapters.locks.model import Snapshot, System, Wait, listed
from dfvs_break.adapters.locks.tables.rows import Rows, split_ids
from dfvs_break.errors import InputError

BETTER_CAPTURE = "a live address or the SQL of --print-query postgresql"
_PREPARED = "it stands for a prepared transaction: see pg_prepared_xacts, then COMMIT PREPARED or ROLLBACK PREPARED"
_UNENDABLE = ("startup", "checkpointer", "background writer", "walwriter", "walreceiver", "archiver")
_CALLS_OUT = ("Extension", "PostgresFdwGetResult", "DblinkGetResult", "AppendReady")
_ROW_EVENTS = ("transactionid", "tuple")
_LOCKS = {"transactionid": "a row", "tuple": "a row", "relation": "a table lock", "advisory": "an advisory lock"}


def read_postgres(rows: Rows, snapshot: Snapshot, system: System) -> None:
    """Also serves tables that may be from any server, for which only the doubts apply."""
    leaders = {name: facts["leader"] for name, facts in rows.facts.items() if facts.get("leader") in rows.lines}
    events: dict[str, str] = {}
    waits: dict[tuple[str, str], Wait] = {}
    hard: set[tuple[str, str]] = set()
    for row in rows.rows:
        waiter, event = leaders.get(row.waiter, row.waiter), row.cells.get("waiter_event", "")
        if row.blockers and event and row.cells.get("waiter_event_type", "Lock") == "Lock":
            events[waiter] = event
        lock = row.cells.get("lock") or _LOCKS.get(event, "")
        try:
            soft = set(split_ids(row.cells.get("queued_behind", "")))
        except ValueError as error:
            raise InputError(str(error), rows.source, row.line) from None
        for blocker in row.blockers:
            ends = (waiter, leaders.get(blocker, blocker))
            if ends[0] == ends[1] and row.waiter != blocker:
                continue  # a leader and its workers share their locks
            if ends not in waits or lock:
                token = f"{row.cells.get('waiter_token')} {rows.facts[ends[1]].get('token')}"
                waits[ends] = Wait(*ends, lock, row.line, token=token)
            if blocker not in soft and rows.truth(row.cells.get("hard"), row.line) is not False:
                hard.add(ends)

    kept = _past_tuple_queues(list(waits.values()), events)
    spared = _spared(list(waits.values()), kept, snapshot) if "tuple" in events.values() else set()
    soft_waits = {waits[ends] for ends in waits.keys() - hard}
    snapshot.waits = _without_reorderable(kept, soft_waits, snapshot)
    for name in rows.lines:
        if leaders.get(name, name) == name or name in leaders.values():
            facts = rows.facts[name]
            doing = {facts[fact] for fact in ("event", "event_type") if fact in facts}
            snapshot.parties[name] = replace(
                rows.party(name, system),
                calls_out=not doing.isdisjoint(_CALLS_OUT) if doing else None,
                immune=_immunity(name, facts.get("backend", ""), system),
            )
    if any(facts.get("statement") == "<insufficient privilege>" for facts in rows.facts.values()):
        snapshot.warnings.append(
            "this role lacks the privilege to see other users' statements and ages (GRANT pg_read_all_stats);"
            " the waits are complete, but the victim may not be the one with the least to lose"
        )
    if system is not System.OTHER:
        cyclic = on_cycles(snapshot.waits)
        _doubt_queues(rows, cyclic, events, snapshot)
        _doubt_shared_rows(rows, cyclic, events | dict.fromkeys(spared, "tuple"), snapshot)


def _immunity(name: str, backend: str, system: System) -> str:
    if name == "0" and system in (System.POSTGRESQL, System.DATABASE):
        return _PREPARED
    return f"it is the server's {backend} process" if backend in _UNENDABLE else ""


def _past_tuple_queues(waits: list[Wait], events: dict[str, str]) -> list[Wait]:
    """Later waiters for a row point at the first, which holds only its place. They wait for whom it waits for."""
    blockers = blockers_of(waits)
    queued = {name for name, event in events.items() if event == "tuple"}
    neighbours = defaultdict(list)
    for wait in waits:
        if wait.waiter in queued and wait.blocker in queued:
            neighbours[wait.waiter].append(wait.blocker)
            neighbours[wait.blocker].append(wait.waiter)
    holders: dict[str, set[str]] = {}
    for first in queued:
        if first not in holders:
            found = holders[first] = set()
            queue = [first]
            for name in queue:
                for head in blockers[name] - queued:
                    found |= blockers[head] or {head}
                fresh = [other for other in neighbours[name] if other not in holders]
                holders |= dict.fromkeys(fresh, found)
                queue += fresh
    # One that holds a share of the row itself is held up by the queue and nothing else.
    moved = {
        wait.waiter: wait for wait in waits if holders.get(wait.waiter) and wait.waiter not in holders[wait.waiter]
    }
    return [wait for wait in waits if wait.waiter not in moved] + [
        replace(wait, blocker=holder) for name, wait in moved.items() for holder in sorted(holders[name])
    ]


def _spared(shown: list[Wait], real: list[Wait], snapshot: Snapshot) -> set[str]:
    spared = {wait.waiter for wait in on_cycles(shown)} - {wait.waiter for wait in on_cycles(real)}
    if spared:
        snapshot.warnings.append(
            f"{listed(sorted(spared))} seems to be on a cycle, but holds only a place in the queue for a row"
            " (a tuple lock); ending it would not help"
        )
    return spared


def _without_reorderable(waits: list[Wait], soft: set[Wait], snapshot: Snapshot) -> list[Wait]:
    """The server undoes a cycle through a place in a queue, but only a cycle that it can see by itself."""
    undone = soft.intersection(on_cycles(waits)) if soft else set()
    holders = blockers_of(wait for wait in waits if wait not in soft)
    # Standing behind another who waits for the same holders adds no cycle of its own.
    notable = [wait for wait in undone if not holders[wait.blocker] <= holders[wait.waiter]]
    if pairs := listed(sorted(f"{wait.waiter} behind {wait.blocker}" for wait in notable)):
        snapshot.warnings.append(
            f"soft waits, for a place in a lock's queue, close cycles ({pairs}); they need no victim,"
            " because PostgreSQL reorders the queue once deadlock_timeout has passed"
        )
    return [wait for wait in waits if wait not in undone]


def _doubt_queues(rows: Rows, cyclic: list[Wait], events: dict[str, str], snapshot: Snapshot) -> None:
    """Two that wait for each other cannot be in one queue: the server puts a holder before those who wait for it."""
    pairs = {(wait.waiter, wait.blocker) for wait in cyclic}
    one_way = [wait for wait in cyclic if (wait.blocker, wait.waiter) not in pairs]
    knows_soft = bool(rows.columns & {"hard", "queued_behind"})
    if unknown := [wait.waiter for wait in one_way if wait.waiter not in events and not knows_soft]:
        snapshot.warnings.append(
            f"the capture does not say what kind of lock {listed(unknown)} wait for. On PostgreSQL a blocker may"
            " only be ahead in a queue (a soft wait, or a tuple lock), and ending it may be needless or of no use;"
            f" {BETTER_CAPTURE} tells"
        )
    same_kind = [
        f"{wait.waiter} for {wait.blocker}"
        for wait in one_way
        if events.get(wait.waiter, "tuple") not in _ROW_EVENTS and events[wait.waiter] == events.get(wait.blocker)
    ]
    if same_kind and not knows_soft:
        snapshot.warnings.append(
            f"some waits may be soft, only for a place in a lock's queue ({listed(same_kind)}). PostgreSQL then"
            f" reorders the queue and nobody need be ended; {BETTER_CAPTURE} tells"
        )


def _doubt_shared_rows(rows: Rows, cyclic: list[Wait], events: dict[str, str], snapshot: Snapshot) -> None:
    """A row that several have locked shows one holder. Ending its waiter works whoever the others are."""
    complete = {row.waiter for row in rows.rows if rows.truth(row.cells.get("all_holders"), row.line)}
    shares = {name: rows.truth(rows.facts[name].get("shares_rows"), line) for name, line in rows.lines.items()}
    deadlocked = {wait.waiter for wait in cyclic}
    blockers = blockers_of(snapshot.waits)

    def may_hide(name: str) -> bool:
        return events.get(name, "transactionid") == "transactionid" and name not in complete and bool(blockers[name])

    def may_share(wait: Wait) -> bool:
        if shares[wait.waiter] is None:
            is_bystander = wait.blocker in deadlocked and wait.waiter not in deadlocked
            return is_bystander and events.get(wait.waiter) != "tuple"
        return bool(shares[wait.waiter]) and wait.waiter not in blockers[wait.blocker]

    suspects = Counter(wait.blocker for wait in snapshot.waits if may_hide(wait.blocker) and may_share(wait))
    for name, number in suspects.items():
        snapshot.parties[name] = replace(snapshot.parties[name], suspects=number)
    sharing = (wait.waiter for wait in cyclic if may_hide(wait.waiter) and shares[wait.blocker])
    if doubted := listed((*suspects, *sharing)):
        snapshot.warnings.append(
            "the snapshot may hide holders: PostgreSQL shows only one holder of a shared row lock (FOR SHARE, or a"
            f" foreign key), and others may hold what {doubted} waits for. Capture again after ending anyone"
        )
