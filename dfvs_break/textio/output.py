"""Writes results so that a fault loses nothing: a file is the old one or the new one, never half of each."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
import sys
from pathlib import Path
from typing import TextIO

from dfvs_break.errors import DfvsError


class OutputError(DfvsError):
    """A result could not be written."""


def write_atomically(path: str | Path, data: str | bytes) -> None:
    """Replace the file at `path`, or behind it if it is a link, and keep its mode and owner. Text becomes UTF-8.

    A device or a pipe cannot be replaced, and is written to.
    """
    payload = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        old = _status(Path(path))
        if old is not None and (stream := _standard_stream(old)):
            _write_stream(stream, payload)
        elif old is not None and not stat.S_ISREG(old.st_mode):
            with contextlib.suppress(BrokenPipeError):
                Path(path).write_bytes(payload)
        else:
            _replace(Path(os.path.realpath(path)), payload, old)
    except (OSError, ValueError) as error:
        raise _failure(str(path), error) from None


def write_stdout(text: str) -> None:
    """Print `text` as it is. What the terminal cannot encode is spelled out, and a reader that left is no error."""
    if sys.stdout is None:
        raise OutputError("standard output: cannot be written: it is closed")
    try:
        if hasattr(sys.stdout, "buffer"):
            _write_stream(sys.stdout, text.encode(sys.stdout.encoding, "backslashreplace"))
        else:
            sys.stdout.write(text)
    except OSError as error:
        raise _failure("standard output", error) from None


def _failure(name: str, error: Exception) -> OutputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else getattr(error, "strerror", None)
    return OutputError(f"{name}: cannot be written: {cause or error}")


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _standard_stream(target: os.stat_result) -> TextIO | None:
    """The stream that is open on `target`. With `>> log`, replacing /dev/stdout would wipe the log."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError, AttributeError):
            if target.st_ino and os.path.samestat(target, os.fstat(stream.fileno())):
                return stream
    return None


def _write_stream(stream: TextIO, payload: bytes) -> None:
    try:
        stream.flush()
        rest = memoryview(payload)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[stream.buffer.write(rest) or 0 :]
        stream.buffer.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would print a traceback.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if error.errno != errno.EPIPE and (sys.platform, error.errno) != ("win32", errno.EINVAL):  # a closed pipe
            raise


def _replace(target: Path, payload: bytes, old: os.stat_result | None) -> None:
    if old is not None and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    mode = 0o666 if old is None else stat.S_IMODE(old.st_mode)
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(payload)
            stream.flush()
            os.fsync(stream.fileno())
        if old is not None:
            _copy_permissions(old, draft)
        draft.replace(target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    """As far as the user's rights and the file system allow."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(draft, owner, group)
    with contextlib.suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
