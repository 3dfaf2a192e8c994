"""What every source of waits is turned into."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from dfvs_break.errors import InputError

CUT_SHORT = "the capture is truncated"
MAY_BE_CUT_SHORT = "the capture ends without a line break, so it may be truncated"


class System(StrEnum):
    """What kind of thing an id is, which decides how it is ended."""

    POSTGRESQL = "postgresql"
    MYSQL = "mysql"
    INNODB = "innodb"
    """Transaction ids, which KILL does not take."""
    DATABASE = "database"
    """Connection ids of a server whose make the capture does not give away."""
    JVM = "jvm"
    PROCESS = "process"
    OTHER = "other"


@dataclass(frozen=True, slots=True)
class Party:
    """A connection, thread or process that waits or holds. What the source does not say is empty."""

    id: str
    system: System
    server: str = ""
    """Its server's name, if there are several."""
    user: str = ""
    application: str = ""
    database: str = ""
    client: str = ""
    state: str = ""
    statement: str = ""
    label: str = ""
    """Equal for the parts of one distributed transaction."""
    holds: str = ""
    connected: datetime | None = None
    began: datetime | None = None
    """When its transaction began."""
    birth: int | None = None
    """When a process started, in the kernel's clock ticks."""
    age: float | None = None
    work: float | None = None
    calls_out: bool | None = None
    """Whether it is waiting for a foreign server."""
    suspects: int = 0
    """How many of those who wait for it may also, unseen, hold what it waits for."""
    immune: str = ""
    """Why it cannot be ended, if it cannot."""
    line: int | None = None


@dataclass(frozen=True, slots=True)
class Wait:
    waiter: str
    blocker: str
    lock: str = ""
    line: int | None = None
    doubt: str = ""
    """Why it may not be real. Nobody is ended on the strength of such a wait."""
    token: str = ""
    """Equal in two looks at a live source only if the wait lasted from one to the other."""


@dataclass(frozen=True, slots=True)
class Deadlock:
    """One cycle that a server found and broke. Each party waits for the next."""

    time: datetime | None
    line: int
    parties: tuple[Party, ...]
    locks: tuple[str, ...]
    aborted: str


@dataclass
class Snapshot:
    """One server, JVM or machine, as one source shows it."""

    source: str
    server: str = ""
    parties: dict[str, Party] = field(default_factory=dict)
    waits: list[Wait] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    """Warnings that matter only if no deadlock is found."""
    gaps: list[InputError] = field(default_factory=list)
    """What could not be read. With a gap, finding no deadlock is an error."""
    unexplained: dict[str, str] = field(default_factory=dict)
    """For those who wait for a holder that is not shown, what they wait for and how to show it."""
    history: list[Deadlock] | None = None
    """None unless the source is a record of the past."""
    identity: str = ""
    """Equal for two addresses of one server, where the server can tell."""

    def add_gap(self, cause: str, line: int | None = None) -> None:
        self.gaps.append(InputError(cause, self.source, line))


def listed(names: Iterable[str], most: int = 5) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def parse_time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None
