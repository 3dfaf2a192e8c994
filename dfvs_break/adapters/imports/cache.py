"""Keeps results between runs, as checksummed JSON. Whatever is wrong with an entry makes it a miss."""

from __future__ import annotations

import contextlib
import json
import os
import sys
import time
import zlib
from collections.abc import Iterable
from hashlib import blake2b
from pathlib import Path
from typing import Any

from dfvs_break.adapters.imports.sources import read_source
from dfvs_break.adapters.imports.tokens import ScanError

FOLDER = ".dfvs-break-cache"
_MARKERS = {".gitignore": b"*\n", "CACHEDIR.TAG": b"Signature: 8a477f597d28d172789f06886806bc55\n"}
_MAX_ENTRIES = 16


def stamp(path: str) -> str:
    """A text that changes whenever the file does.

    No program can set a file's status-change time, so it catches edits that keep the size and the modification time.
    The content stands in for it on Windows, which has no such time, and while a second edit could share its tick.
    """
    try:
        status = os.stat(path)  # noqa: PTH116
        tick = 0.05e9 if status.st_ctime_ns % 10**9 else 2e9
        if sys.platform == "win32" or time.time_ns() - status.st_ctime_ns < tick:
            return blake2b(read_source(path), digest_size=16).hexdigest()
    except (OSError, ScanError):
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def digest(parts: Iterable[object]) -> str:
    return blake2b(ascii(list(parts)).encode(), digest_size=16).hexdigest()


def _create(path: Path, data: bytes) -> None:
    """Never through a link, and without waiting for the disk: a torn entry fails its checksum."""
    with path.open("xb") as stream:
        stream.write(data)


class Cache:
    def __init__(self, root: Path) -> None:
        self.folder = root / FOLDER
        # What another version of this adapter wrote must not be trusted, released or not.
        self.version = digest(stamp(str(path)) for path in sorted(Path(__file__).parent.rglob("*.py")))

    def load(self, name: str, key: str) -> Any:
        """What was stored under `name` and `key`, or None."""
        try:
            header, _, payload = read_source(str(self.folder / name)).partition(b"\n")
            return json.loads(payload) if header == self._header(key, payload) else None
        except (ScanError, ValueError):
            return None

    def store(self, name: str, key: str, value: object) -> None:
        payload = json.dumps(value, separators=(",", ":"), check_circular=False).encode()
        with contextlib.suppress(OSError):
            self.folder.mkdir(exist_ok=True)
            if self.folder.is_symlink():  # a checkout must not steer our writes to elsewhere
                return
            for marker, text in _MARKERS.items():
                if not os.path.lexists(self.folder / marker):
                    _create(self.folder / marker, text)
            (self.folder / name).unlink(missing_ok=True)
            _create(self.folder / name, self._header(key, payload) + b"\n" + payload)
            entries = sorted(self.folder.glob("*.entry"), key=lambda entry: entry.stat().st_mtime_ns)
            for entry in entries[:-_MAX_ENTRIES]:
                entry.unlink()

    def _header(self, key: str, payload: bytes) -> bytes:
        return f"{self.version} {key} {zlib.crc32(payload)}".encode()
