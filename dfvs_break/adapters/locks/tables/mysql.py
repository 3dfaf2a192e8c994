"""What the lock views of MariaDB and MySQL mean. Taken as they stand, they show deadlocks that do not exist."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from dfvs_break.adapters.locks.cycles import blockers_of
from dfvs_break.adapters.locks.model import Snapshot, System, Wait
from dfvs_break.adapters.locks.tables.metadata_locks import MODES, conflicts, yields_to
from dfvs_break.adapters.locks.tables.rows import Row, Rows

_ID_ZERO = (
    "MariaDB gives transaction id 0 to every transaction that has written nothing, so its views pair them all"
    " with each other's locks"
)
_UNSEEN = (
    "the holder is not shown. Seeing metadata locks takes performance_schema=ON, its instrument"
    " wait/lock/metadata/sql/mdl, and the SELECT privilege on performance_schema"
)
_IMMUNE_USERS = ("system user", "event_scheduler")


def read_mysql(rows: Rows, snapshot: Snapshot, system: System) -> None:
    metadata = [row for row in rows.rows if row.blockers and _is_metadata(row)]
    data = [row for row in rows.rows if row.blockers and not _is_metadata(row)]
    snapshot.waits = _data_waits(rows, data, system) + _metadata_waits(rows, metadata)
    for name in rows.lines:
        party = rows.party(name, system)
        if name == "0" and system is System.MYSQL:
            party = replace(party, immune="it has no connection: see XA RECOVER, then XA COMMIT or XA ROLLBACK")
        elif party.user in _IMMUNE_USERS:
            party = replace(party, immune="it is one of the server's own threads")
        snapshot.parties[name] = party
    stalled = (row for row in rows.rows if not row.blockers and "waiter_mode" in row.cells)
    snapshot.unexplained = {row.waiter: f"{row.cells['waiter_mode']}, but {_UNSEEN}" for row in stalled}
    if "total_rows" not in rows.columns and bool(data) != bool(metadata):
        shown, unseen = ("InnoDB's", "metadata") if data else ("metadata", "InnoDB's row")
        snapshot.caveats.append(
            f"the capture shows only {shown} locks, and a deadlock can also run through {unseen} locks;"
            " a live address or the SQL of --print-query shows both"
        )


def _is_metadata(row: Row) -> bool:
    mode = row.cells.get("waiter_mode", "")
    return mode in MODES or mode.startswith("BACKUP_")


def _wait(rows: Rows, row: Row, blocker: str, lock: str) -> Wait:
    token = (row.cells.get("waiter_lock_id"), row.cells.get("waiter_token"), rows.facts[blocker].get("token"))
    return Wait(row.waiter, blocker, lock, row.line, token=str(token))


def _data_waits(rows: Rows, data: list[Row], system: System) -> list[Wait]:
    """A wait that involves transaction id 0 counts only where it can mean just one connection."""
    if "wait_started" in rows.columns:
        data = [row for row in data if "wait_started" in row.cells]
    data = [row for row in data if row.cells.get("blocker_trx") != "0" or _may_hold(row)]
    requested = defaultdict(set)
    for row in data:
        requested[row.waiter].add(_record(row.cells.get("waiter_lock_id", "")))
    nameless = {row.waiter for row in data if row.cells.get("waiter_trx") == "0"}
    askers = defaultdict(set)
    for name in nameless:
        for record in requested[name]:
            askers[record].add(name)

    def is_sure_of_waiter(row: Row) -> bool:
        if row.waiter not in nameless:
            return True
        records = requested[row.waiter]
        if system is System.INNODB or len(records) > 1 or (records == {""} and len(nameless) > 1):
            return False
        # Of several readers in one queue, only some may stand behind a writer that waits in it too.
        return len(askers[min(records)]) == 1 or requested.get(row.blockers[0]) != records

    waits, guesses = [], defaultdict(list)
    for row in data:
        mode, table = row.cells.get("waiter_mode"), row.cells.get("lock")
        lock = f"{mode} lock in {table}" if mode and table else table or ""
        for blocker in row.blockers:
            wait = _wait(rows, row, blocker, lock)
            if not is_sure_of_waiter(row):
                waits.append(replace(wait, doubt=_ID_ZERO))
            elif row.cells.get("blocker_trx") == "0":
                guesses[row.waiter].append(wait)
            else:
                waits.append(wait)
    sure = blockers_of(wait for wait in waits if not wait.doubt)
    for waiter, options in guesses.items():
        candidates = {wait.blocker for wait in options}
        # If all of the candidates wait for the waiter, it is deadlocked whichever of them holds the lock.
        is_sure = len(candidates) == 1 or all(waiter in sure[candidate] for candidate in candidates)
        doubt = "" if is_sure and system is System.MYSQL else _ID_ZERO
        waits += [replace(wait, doubt=doubt) for wait in options]
    return waits


def _may_hold(row: Row) -> bool:
    return row.cells.get("blocker_rows_locked") != "0" and (row.waiter == "0" or row.waiter not in row.blockers)


def _record(lock_id: str) -> str:
    """A lock's id starts with its transaction's."""
    return lock_id.partition(":")[2]


def _metadata_waits(rows: Rows, metadata: list[Row]) -> list[Wait]:
    """The view pairs a request with every lock on its object: its own, and those that do not conflict."""
    requests = {row.waiter: row for row in metadata}
    listed: defaultdict[str, set[str]] = defaultdict(set)
    for row in metadata:
        listed[row.waiter].update(row.blockers)
    # Where the object is not named, two requests are for the same one if the same holders are listed for them.
    objects = {name: _object(row) or frozenset(listed[name]) for name, row in requests.items()}
    waits = []
    for row in metadata:
        wanted, held = row.cells["waiter_mode"], row.cells.get("blocker_mode", "EXCLUSIVE")
        blocks = yields_to if row.cells.get("blocker_status") == "PENDING" else conflicts
        if blocks(wanted, held):
            waits += [_wait(rows, row, name, _metadata_lock(row)) for name in row.blockers if name != row.waiter]
    if "blocker_status" not in rows.columns:
        # sys.schema_table_lock_waits lists only granted locks, yet a request also yields to stronger requests.
        queues: defaultdict[object, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for name, row in requests.items():
            queues[objects[name]][row.cells["waiter_mode"]].append(name)
        for name, row in requests.items():
            for mode, others in queues[objects[name]].items():
                if yields_to(row.cells["waiter_mode"], mode):
                    waits += [_wait(rows, row, other, _metadata_lock(row)) for other in others]
    return waits


def _object(row: Row) -> str:
    return ".".join(row.cells[column] for column in ("object_schema", "lock") if column in row.cells)


def _metadata_lock(row: Row) -> str:
    return f"{row.cells['waiter_mode']} metadata lock on {_object(row) or 'a table'}"
