"""The statement that ends a party. Only numbers and times that were parsed go into one, never a user's text."""

from __future__ import annotations

from dataclasses import dataclass, replace

from dfvs_break.adapters.locks.model import Party, System

_NO_WAY = {
    System.JVM: "a JVM cannot end one thread: restart it, and change the order in which this thread takes its locks",
    System.OTHER: "the capture does not say what kind of id this is; for pids, pass --input-format postgresql or mysql",
}


@dataclass(frozen=True)
class Ending:
    statement: str
    system: System
    server: str
    guarded: bool
    """Whether it spares another that has been given the same id since."""
    note: str = ""


def endings(party: Party) -> list[Ending]:
    """Two, of which one applies, if the capture does not tell which make of server it is from."""
    if party.system is System.DATABASE:
        return [
            replace(_terminate(party), note="if on PostgreSQL"),
            replace(_kill(party), note="if on MariaDB or MySQL"),
        ]
    ways = {System.POSTGRESQL: _terminate, System.MYSQL: _kill, System.INNODB: _look_up, System.PROCESS: _signal}
    return [ways[party.system](party)] if party.system in ways else []


def no_way_to_end(party: Party) -> str:
    return _NO_WAY.get(party.system, "")


def _terminate(party: Party) -> Ending:
    """Cancelling would leave advisory locks, and locks from before a savepoint."""
    pid = int(party.id)
    times = {"backend_start": party.connected, "xact_start": party.began}
    guards = [f"{column} = '{time.isoformat(' ')}'" for column, time in times.items() if time and time.tzinfo]
    conditions = " AND ".join([f"pid = {pid}", *guards])
    statement = f"SELECT pg_terminate_backend({pid})" + (
        f" FROM pg_stat_activity WHERE {conditions};" if guards else ";"
    )
    return Ending(statement, System.POSTGRESQL, party.server, guarded=bool(guards))


def _kill(party: Party) -> Ending:
    """KILL QUERY would leave the transaction's locks. Thread ids only count up until the server restarts."""
    return Ending(f"KILL {int(party.id)};", System.MYSQL, party.server, guarded=True)


def _look_up(party: Party) -> Ending:
    statement = (
        "SELECT CONCAT('KILL ', trx_mysql_thread_id, ';') FROM information_schema.INNODB_TRX"
        f" WHERE trx_id = {int(party.id)};"
    )
    note = "KILL takes a thread id, not this transaction id: run the statement that this prints"
    return Ending(statement, System.INNODB, party.server, guarded=True, note=note)


def _signal(party: Party) -> Ending:
    pid = int(party.id)
    born = f"$(sed 's/.*) //' /proc/{pid}/stat | cut -d' ' -f20)"
    guard = "" if party.birth is None else f'[ "{born}" = {party.birth} ] && '
    return Ending(f"{guard}kill {pid}", System.PROCESS, party.server, guarded=bool(guard))
