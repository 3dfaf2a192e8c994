"""A live PostgreSQL server, through psycopg. Every transaction is read-only and has a time limit."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from dfvs_break.adapters.locks.live.address import TIMEOUT_SECONDS, Address, capture_query, missing_driver
from dfvs_break.adapters.locks.model import Snapshot, System
from dfvs_break.adapters.locks.tables.grid import Grid
from dfvs_break.adapters.locks.tables.snapshots import table_snapshots

if TYPE_CHECKING:
    import psycopg

    Connection = psycopg.Connection[dict[str, Any]]

_MOST_ROWS_INSPECTED = 500
_CHANGERS = ("fornokeyupd", "nokeyupd", "forupd", "upd")
# A waiter's tuple lock tells how strongly it wants the row, and so which of the row's holders are in its way.
_IN_THE_WAY = {
    "AccessShareLock": ("forupd", "upd"),
    "RowShareLock": _CHANGERS,
    "ExclusiveLock": ("sh", *_CHANGERS),
    "AccessExclusiveLock": ("keysh", "sh", *_CHANGERS),
}


@contextmanager
def watch_postgres(address: Address) -> Iterator[Callable[[], Snapshot]]:
    try:
        import psycopg
        from psycopg.rows import dict_row
    except ImportError:
        raise missing_driver(address, "psycopg") from None

    defaults = {"fallback_application_name": "dfvs-break", "tcp_user_timeout": str(3000 * TIMEOUT_SECONDS)}
    if "PGCONNECT_TIMEOUT" not in os.environ:
        defaults["connect_timeout"] = str(TIMEOUT_SECONDS)
    named = {key: value for key, value in (("user", address.user), ("dbname", address.database)) if value}
    try:
        target = psycopg.conninfo.make_conninfo(
            f"postgresql://{address.hosts}", **(defaults | named | dict(address.parameters))
        )
        with psycopg.connect(
            target, row_factory=dict_row, prepare_threshold=None, client_encoding="utf8"
        ) as connection:
            connection.read_only = True
            if connection.info.server_version < 130000:
                raise address.error("a live server must be PostgreSQL 13 or newer; capture pg_blocking_pids by hand")
            yield lambda: _look(connection, str(address))
    except psycopg.errors.InsufficientPrivilege as error:
        raise address.error(f"a privilege is missing: {error}") from None
    except (psycopg.Error, UnicodeError) as error:
        raise address.error(str(error)) from None


def _look(connection: Connection, source: str) -> Snapshot:
    with connection.transaction():
        # Without jit = off, compiling the query can take longer than running it.
        connection.execute(
            f"SET LOCAL statement_timeout = '{TIMEOUT_SECONDS}s'; SET LOCAL lock_timeout = '2s';"
            " SET LOCAL search_path = pg_catalog; SET LOCAL row_security = off; SET LOCAL jit = off"
        )
        cursor = connection.execute(capture_query(System.POSTGRESQL))
        rows = cursor.fetchall()
        _reveal_holders(connection, rows)
        started = connection.execute("SELECT extract(epoch FROM pg_postmaster_start_time()) AS at").fetchall()
    grid = Grid.from_records([(None, row) for row in rows])
    snapshot = table_snapshots(grid, source, System.POSTGRESQL)[0] if rows else Snapshot(source)
    snapshot.identity = f"postgresql {started[0]['at']}"
    return snapshot


def _reveal_holders(connection: Connection, rows: list[dict[str, Any]]) -> None:
    """pg_locks shows one holder of a shared row. The row's own header leads to all, if this role may read it."""
    import psycopg

    owners = {xid: row["pid"] for row in rows for xid in row["xids"] or ()}
    waiters = [row for row in rows if row["awaited_xid"] and row["row_table"] and row["blocked_by"]]
    if not waiters or not any(row["shares_rows"] for row in rows):
        return
    connection.execute("SET LOCAL lock_timeout = '50ms'")
    unreadable = set()
    for row in waiters[:_MOST_ROWS_INSPECTED]:
        if row["row_table"] not in unreadable:
            try:
                holders = _holders(connection, row)
            except psycopg.DatabaseError:
                unreadable.add(row["row_table"])
            else:
                row["all_holders"] = row["awaited_xid"] in holders
                if row["all_holders"]:
                    row["blocked_by"] += [owners[xid] for xid in holders if owners.get(xid, row["pid"]) != row["pid"]]


def _holders(connection: Connection, row: dict[str, Any]) -> list[str]:
    """The transactions that keep `row`, a waiter, from the table's row that it wants."""
    import psycopg

    # The server quoted the table's name. No column of the user's is read.
    query = f"SELECT xmax::text FROM ONLY {row['row_table'].replace('%', '%%')} WHERE ctid = %s::tid"
    with connection.transaction(force_rollback=True):
        found = [each["xmax"] for each in connection.execute(query, [row["row_ctid"]])]
    if not found or found == [row["awaited_xid"]]:
        return found
    # Nothing says whether xmax is a transaction or a group of them, and asking for the members of the first fails.
    with suppress(psycopg.errors.InternalError_), connection.transaction():
        members = connection.execute("SELECT xid::text, mode FROM pg_get_multixact_members(%s::xid)", found)
        return [member["xid"] for member in members if member["mode"] in _IN_THE_WAY[row["row_mode"]]]
    return []
