"""From what the user typed to snapshots, each with the name of its server."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from dfvs_break.adapters.locks.captures import read_capture
from dfvs_break.adapters.locks.live.address import ADDRESS, Address, parse_address
from dfvs_break.adapters.locks.live.kernel import PROC_LOCKS, look_at_kernel
from dfvs_break.adapters.locks.live.mysql import watch_mysql
from dfvs_break.adapters.locks.live.postgres import watch_postgres
from dfvs_break.adapters.locks.model import Snapshot, System
from dfvs_break.errors import UsageError
from dfvs_break.textio.source import read_text

_PAUSE_SECONDS = 0.25
"""Between the two looks. InnoDB's tables are refreshed only if nobody has read them for 0.1 s."""

_UNCONFIRMED = "the waits changed between two looks, so they may never have existed all at once; run it again"
_NAMED = re.compile(r"([\w.-]+)=(.+)", re.DOTALL)
_CREDENTIALS = re.compile(r"(?:password|pwd)\s*=|://|:[^\\].*@", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class _Source:
    name: str
    """The user's name for its server, if any."""
    place: str | Address


def take_snapshots(typed: Sequence[str], input_format: str | None, encoding: str | None) -> list[Snapshot]:
    if not typed:
        raise UsageError("name at least one source: a capture, a postgresql:// or mysql:// address, or /proc/locks")
    sources = [_parse(each) for each in dict.fromkeys(typed)]
    taken: dict[int, list[Snapshot]] = {}
    with ExitStack() as connections:
        looks: dict[int, Callable[[], Snapshot]] = {}
        for number, source in enumerate(sources):
            if isinstance(source.place, Address):
                watch = watch_postgres if source.place.system is System.POSTGRESQL else watch_mysql
                looks[number] = connections.enter_context(watch(source.place))
            elif source.place == PROC_LOCKS:
                looks[number] = look_at_kernel
            else:
                taken[number] = read_capture(read_text(source.place, encoding), input_format)
        taken |= {number: [snapshot] for number, snapshot in zip(looks, look_twice(list(looks.values())), strict=True)}
    _name_servers([(source, taken[number]) for number, source in enumerate(sources)])
    return [snapshot for number in range(len(sources)) for snapshot in taken[number]]


def look_twice(looks: Sequence[Callable[[], Snapshot]]) -> list[Snapshot]:
    """No look is atomic, least of all across servers. But waits that all lasted from one to the next did coexist."""
    firsts = [look() for look in looks]
    if not any(snapshot.waits for snapshot in firsts):
        return firsts
    time.sleep(_PAUSE_SECONDS)
    seconds = [look() for look in looks]
    for first, second in zip(firsts, seconds, strict=True):
        seen = {(wait.waiter, wait.blocker, wait.token) for wait in first.waits}
        second.waits = [
            wait if (wait.waiter, wait.blocker, wait.token) in seen else replace(wait, doubt=_UNCONFIRMED)
            for wait in second.waits
        ]
    return seconds


def _parse(typed: str) -> _Source:
    name, place = "", typed
    named = _NAMED.fullmatch(typed)
    if named and not _exists(typed) and (ADDRESS.fullmatch(named[2]) or named[2] == "-" or _exists(named[2])):
        name, place = named.groups()
    if address := parse_address(place):
        return _Source(name, address)
    if _CREDENTIALS.search(place) and not _exists(place):
        # "No such file" would repeat it.
        raise UsageError("a source is neither a file nor an address that starts with postgresql:// or mysql://")
    return _Source(name, place)


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:
        return False


def _name_servers(taken: Sequence[tuple[_Source, list[Snapshot]]]) -> None:
    """Sources are different servers unless they are given one name, or turn out to be one server."""
    stems = Counter(Path(source.place).stem for source, _ in taken if isinstance(source.place, str))
    known: dict[str, str] = {}
    for source, snapshots in taken:
        if isinstance(source.place, Address):
            default = source.place.server
        else:
            stem = Path(source.place).stem
            default = stem if stems[stem] == 1 else source.place
        for snapshot in snapshots:
            name = snapshot.server or source.name or default
            if snapshot.identity:
                # One address can lead to several servers, as through a pooler.
                is_taken = name in known.values() and not source.name
                name = known.setdefault(snapshot.identity, snapshot.source if is_taken else name)
            snapshot.server = name
