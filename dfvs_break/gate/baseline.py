"""The baseline file: a JSON object with one accepted thing to a line.

Each key is an entry, and its value is a note that people may write. The version sorts last, so every entry's line ends
in a comma: lines can be added, deleted and merged without touching their neighbours.
"""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from dfvs_break.analysis import IMPORTS, PACKAGES, Subject
from dfvs_break.errors import InputError
from dfvs_break.gate.edges import Edge
from dfvs_break.graph import Crash
from dfvs_break.textio.output import write_atomically
from dfvs_break.textio.source import Text, read_text
from dfvs_break.textio.structured import parse_json

VERSION = 1
_PREFIXES = tuple(f"{subject.command}: " for subject in (IMPORTS, PACKAGES))
_CRASHES = " crashes, as "
_CONFLICT_MARKER = re.compile(r"^(<{7}|\|{7}|={7}|>{7}).*", re.MULTILINE)


def edge_entry(edge: Edge) -> str:
    return f"{edge[0]} -> {edge[1]}"


def crash_entry(crash: Crash) -> str:
    module, provider, name = crash.cause
    return f"{crash.entry}{_CRASHES}{module} needs {provider}.{name}"


def crashing_module(entry: str) -> str | None:
    module, found, _ = entry.partition(_CRASHES)
    return module if found else None


def read_baseline(path: Path, subject: Subject, *, to_update: bool = False) -> set[str]:
    """The entries for `subject`. One file serves both commands."""
    if not to_update and not os.path.lexists(path):
        raise InputError("there is no such baseline; run once with --update-baseline to write it", str(path))
    prefix = f"{subject.command}: "
    notes = _read_leniently(path) if to_update else parse_baseline(read_text(path))
    return {key.removeprefix(prefix) for key in notes if key.startswith(prefix)}


def write_baseline(path: Path, subject: Subject, entries: Iterable[str]) -> None:
    """Replace the entries for `subject`, keeping their notes and the other command's entries."""
    prefix = f"{subject.command}: "
    with _alone_in(Path(os.path.realpath(path)).parent):
        old = _read_leniently(path)
        notes = {key: note for key, note in old.items() if not key.startswith(prefix)}
        notes |= {prefix + entry: old.get(prefix + entry, "") for entry in entries}
        write_atomically(path, json.dumps({**notes, "version": VERSION}, indent=2, sort_keys=True) + "\n")


def parse_baseline(text: Text) -> dict[str, str]:
    """Each key with its note."""
    if marker := _CONFLICT_MARKER.search(text.content):
        cause = "the baseline holds a merge conflict; --update-baseline resolves it"
        raise InputError(cause, text.name, text.line_at(marker.start()))
    if not text.content.strip():
        raise InputError("the baseline is empty; run once with --update-baseline to write it", text.name)
    document = parse_json(text)
    version = document.pop("version", None) if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError('this is not a baseline of dfvs-break: it has no whole number for "version"', text.name)
    if version > VERSION:
        cause = f"the baseline has version {version}, and this dfvs-break reads version {VERSION}; upgrade dfvs-break"
        raise InputError(cause, text.name)
    for key, note in document.items():
        if not key.startswith(_PREFIXES) or not isinstance(note, str):
            place = text.content.find(json.dumps(key))
            cause = f'{key!r} is not an entry of a baseline, which looks like "imports: a -> b": "a note"'
            raise InputError(cause, text.name, text.line_at(place) if place >= 0 else None)
    return dict(document)


def _read_leniently(path: Path) -> dict[str, str]:
    """The file may be missing or empty, and both sides of a conflict count. Any other file is not ours to replace."""
    if not path.exists():
        return {}
    text = read_text(path)
    content = _CONFLICT_MARKER.sub("", text.content)
    return parse_baseline(replace(text, content=content)) if content.strip() else {}


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Keep `imports` and `packages` from losing each other's update. The lock leaves no file, and dies with its holder.

    Where folders cannot be locked, as on Windows, the file is still replaced whole.
    """
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
