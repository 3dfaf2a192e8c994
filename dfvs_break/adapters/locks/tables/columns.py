"""The headings that tables of waits go by."""

from __future__ import annotations

from collections.abc import Sequence

from dfvs_break.textio.table import match_headings

_WAITING = ("waiting", "blocked", "waiter", "requesting", "requested")
_BLOCKING = ("blocking", "blocker", "holder", "holding")

# What a table can say about either side of a wait. A heading without a side is about the waiter.
_FACTS = {
    "pid": ("pid", "pids", "process", "process_id", "processlist_id", "thread", "connection", "connection_id"),
    "name": ("session", "session_id", "id", "thread_id"),
    "trx": ("trx_id", "engine_transaction_id"),
    "user": ("user", "usename", "username", "user_name", "account"),
    "application": ("application_name", "application", "app"),
    "database": ("datname", "database", "db"),
    "client": ("client_addr", "client", "host"),
    "state": ("state",),
    "statement": ("query", "statement", "trx_query", "sql"),
    "label": ("label", "txn", "txn_id", "txn_label", "transaction_label", "global_txn", "global_txn_id", "gtrid"),
    "holds": ("holds",),
    "connected": ("backend_start",),
    "began": ("xact_start", "trx_started"),
    "age": ("xact_age", "trx_age", "age", "age_seconds"),
    "work": ("work", "weight", "trx_weight", "cost", "trx_rows_modified", "rows_modified"),
    "rows_locked": ("trx_rows_locked",),
    "lock_id": ("lock_id", "engine_lock_id"),
    "mode": ("lock_mode", "lock_type", "mode"),
    "status": ("lock_status",),
    "event": ("wait_event", "locktype"),
    "event_type": ("wait_event_type",),
    "leader": ("leader_pid",),
    "backend": ("backend_type",),
    "shares_rows": ("shares_rows",),
    "token": ("token",),
}
FACTS = tuple(_FACTS)

_FURTHER = {
    "waiter_name": ("waiter", "waiting", "blocked", "from", "source", "transaction"),
    "waiter_event": ("lock_type",),
    "blocker_pid": ("pg_blocking_pids", "blocked_by_pid", "blocked_by_pids"),
    "blocker_name": ("blocked_by", "blocker", "blockers", "blocking", "holder", "waits_for", "to", "target"),
    "blocker_statement": ("current_statement_in_blocking_process",),
}

_OF_THE_ROW = {
    "server": ("server_name", "instance"),
    "hard": ("is_hard",),
    "queued_behind": (),
    "all_holders": (),
    "lock": ("waiting_for", "locked_table", "object_name", "relation", "relname"),
    "object_schema": (),
    "wait_started": (),
    "total_rows": (),
}


def _sided(side: str, prefixes: Sequence[str]) -> dict[str, tuple[str, ...]]:
    return {
        f"{side}_{fact}": (
            *(f"{prefix}_{heading}" for heading in headings for prefix in prefixes),
            *_FURTHER.get(f"{side}_{fact}", ()),
        )
        for fact, headings in _FACTS.items()
    }


COLUMNS = {**_sided("waiter", (*_WAITING, "")), **_sided("blocker", _BLOCKING), **_OF_THE_ROW}
ID_COLUMNS = {f"{side}_{fact}": COLUMNS[f"{side}_{fact}"] for side in ("waiter", "blocker") for fact in FACTS[:3]}


def id_columns(headings: Sequence[str]) -> tuple[str, str] | None:
    """The columns that name the waiter and its blockers, if this is a table of waits."""
    places = match_headings(headings, ID_COLUMNS)
    for waiter, blocker in (("pid", "pid"), ("pid", "name"), ("trx", "trx"), ("name", "pid"), ("name", "name")):
        if f"waiter_{waiter}" in places and f"blocker_{blocker}" in places:
            return f"waiter_{waiter}", f"blocker_{blocker}"
    return None
