"""From a table of waits to snapshots: whose table it is, and whether it is whole."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from dfvs_break.adapters.locks.cycles import blockers_of
from dfvs_break.adapters.locks.model import CUT_SHORT, MAY_BE_CUT_SHORT, Snapshot, System, listed
from dfvs_break.adapters.locks.tables.columns import id_columns
from dfvs_break.adapters.locks.tables.grid import Grid
from dfvs_break.adapters.locks.tables.metadata_locks import MODES
from dfvs_break.adapters.locks.tables.mysql import read_mysql
from dfvs_break.adapters.locks.tables.postgres import BETTER_CAPTURE, read_postgres
from dfvs_break.adapters.locks.tables.rows import Rows, rows_by_server
from dfvs_break.textio.table import plain_heading

_OF_POSTGRES = ("waitevent", "usename", "datname", "xactstart", "backend", "applicationname", "pgblocking", "locktype")
_OF_MYSQL = ("trx", "ingweight", "processlist", "sqlkill")
_SELF_JOIN = "currentstatementinblockingprocess"


def table_snapshots(grid: Grid, source: str, system: System | None = None) -> list[Snapshot]:
    """One for each server that `grid` names. `system` is the user's word on whose table it is."""
    snapshots = []
    for server, rows in rows_by_server(grid, source).items():
        snapshot = Snapshot(source, server)
        own = _system(grid, rows, system)
        (read_mysql if own in (System.MYSQL, System.INNODB) else read_postgres)(rows, snapshot, own)
        if _SELF_JOIN in map(plain_heading, grid.headings):
            _doubt_fellow_waiters(snapshot)
        _check_whole(grid, rows, snapshot)
        snapshots.append(snapshot)
    return snapshots


def _system(grid: Grid, rows: Rows, stated: System | None) -> System:
    waiter_column, _ = id_columns(grid.headings) or ("", "")
    headings = [plain_heading(heading) for heading in grid.headings]
    if waiter_column == "waiter_trx":
        return System.INNODB
    if not all(name.isascii() and name.isdecimal() for name in rows.lines):
        return System.OTHER
    if stated:
        return stated
    if waiter_column == "waiter_name":
        return System.OTHER  # ids of an unknown kind, such as performance_schema's threads, which KILL would misread
    if "blockinglocktype" in headings and any(row.cells.get("waiter_mode") in MODES for row in rows.rows):
        return System.MYSQL
    if grid.system:
        return grid.system
    has_arrays = any(cell.startswith("{") for _, cells in grid.rows[:1] for cell in cells)
    if has_arrays or any(word in heading for heading in headings for word in (*_OF_POSTGRES, _SELF_JOIN)):
        return System.POSTGRESQL
    return System.MYSQL if any(word in heading for heading in headings for word in _OF_MYSQL) else System.DATABASE


def _doubt_fellow_waiters(snapshot: Snapshot) -> None:
    """The well-known join of pg_locks to itself has all who hold or want a lock block each other."""
    groups = {name: frozenset({name, *others}) for name, others in blockers_of(snapshot.waits).items()}
    numbers = {group: number for number, group in enumerate(groups.values())}
    queue = {name: numbers[group] for name, group in groups.items() if len(group) > 2}
    doubt = (
        f"a join of pg_locks to itself shows those who wait for one lock as blocking each other; use {BETTER_CAPTURE}"
    )
    snapshot.waits = [
        replace(wait, doubt=doubt) if queue.get(wait.waiter, -1) == queue.get(wait.blocker) else wait
        for wait in snapshot.waits
    ]


def _check_whole(grid: Grid, rows: Rows, snapshot: Snapshot) -> None:
    if not rows.rows:
        snapshot.gaps += filter(None, [grid.gap])
        if grid.unterminated:
            snapshot.add_gap(f"{CUT_SHORT}, it seems: it ends in its header, without a line break")
        return
    last = rows.rows[-1]
    total = rows.rows[0].cells.get("total_rows")
    lists_waiters = "waitingpid" in map(plain_heading, grid.headings) and total is None
    if grid.unterminated and total is None:
        snapshot.caveats.append(MAY_BE_CUT_SHORT)
        if lists_waiters and not last.blockers:
            snapshot.add_gap(f"{CUT_SHORT}, it seems: it ends before the blocker of {last.waiter}", last.line)
    if grid.unterminated and len(last.blockers) == 1 and grid.rows[-1][1][-1] == last.blockers[0]:
        stub = last.blockers[0]
        uses = Counter(name for row in rows.rows for name in (row.waiter, *row.blockers))
        if uses[stub] == 1 and len(stub) < min(len(name) for name in uses if name != stub) and stub != "0":
            snapshot.add_gap(f"{CUT_SHORT}, it seems: it ends in the middle of an id, {stub}", last.line)
    if total is not None:
        if total != str(len(rows.rows)):
            snapshot.add_gap(f"{CUT_SHORT} or was edited: it has {len(rows.rows)} of {total[:20]} rows", last.line)
    elif grid.gap:
        snapshot.gaps.append(grid.gap)
    elif lists_waiters and not any(row.blockers for row in rows.rows):
        snapshot.add_gap("it lists waiters, but their blockers are all empty", last.line)
    elif any(not row.blockers for row in rows.rows):
        # It lists those who wait for nobody too, so everybody should have a row.
        present = {"0", *(row.waiter for row in rows.rows)}
        if absent := listed(
            name for name in rows.lines if name not in present and not rows.facts[name].keys() - {"pid", "name"}
        ):
            snapshot.add_gap(f"{CUT_SHORT} or was filtered: {absent} blocks others but has no row", last.line)
