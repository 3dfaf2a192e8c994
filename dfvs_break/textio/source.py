"""Turns a path or standard input into clean text, however it was packed, encoded and saved."""

from __future__ import annotations

import codecs
import io
import re
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from dfvs_break.errors import InputError
from dfvs_break.textio import limits

STDIN_NAME = "<stdin>"
_CHUNK = 1 << 20
_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    rb"BZh\d1AY&SY": "packed with bzip2; unpack it first",
    rb"\xfd7zXZ": "packed with xz; unpack it first",
    rb"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    rb"%PDF-\d": "a PDF document",
    rb"\x89PNG": "an image",
}


@dataclass(frozen=True)
class Text:
    name: str
    """What messages call it."""
    content: str
    """With "\\n" for every line end, and no byte-order mark."""
    warnings: tuple[str, ...] = ()
    """What had to be assumed in order to decode it. Pass these on to the user."""

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1


def source_name(path: str | Path) -> str:
    return STDIN_NAME if str(path) == "-" else str(path)


def read_text(path: str | Path, encoding: str | None = None) -> Text:
    """Read a file, or standard input for "-". A byte-order mark wins over `encoding`."""
    return decode(read_bytes(path), source_name(path), encoding)


def read_bytes(path: str | Path) -> bytes:
    """The bytes of a file, or of standard input for "-", unpacked if they are gzipped."""
    name = source_name(path)
    try:
        if str(path) == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed", name)
            data = _read_limited(sys.stdin.buffer, name)
        elif Path(path).is_dir():
            raise InputError("this is a folder, not a file", name)
        else:
            _check_size(Path(path).stat().st_size, name)
            with Path(path).open("rb") as stream:
                data = _read_limited(stream, name)
    except FileNotFoundError:
        raise InputError("no such file", name) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", name) from None
    return _gunzip(data, name) if data.startswith(_GZIP) else data


def decode(data: bytes, name: str, encoding: str | None = None) -> Text:
    """Decode by the byte-order mark, else by `encoding`, else as UTF-16, UTF-8 or, with a warning, Windows-1252."""
    for signature, kind in _OTHER_FILES.items():
        if re.match(signature, data):
            raise InputError(f"this is not text: it is {kind}", name)
    encoding = _marked_encoding(data) or encoding or _unmarked_utf16(data)
    content, warnings = (_decode_as(data, name, encoding), ()) if encoding else _decode_undeclared(data, name)
    if "\r" in content:
        # "\r\r\n" is what a Windows program writes when it translates line ends twice.
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined bring their marks along, and DOS tools end a file with Ctrl-Z.
    content = content.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    text = Text(name, _without_fence(content), warnings)
    if (nul := content.find("\0")) >= 0:
        raise InputError("this is not text: it holds a NUL byte", name, text.line_at(nul))
    return text


def _without_fence(content: str) -> str:
    """Text that was copied from Markdown, with the lines of its code fence left empty."""
    opening = re.match(r"```\w*(?=\n)", content)
    if opening and (closed := content.rstrip()).endswith("\n```"):
        return closed[opening.end() : -3]
    return content


def _read_limited(stream: BinaryIO, name: str) -> bytes:
    whole = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        whole.write(chunk)
        _check_size(whole.tell(), name)
    return whole.getvalue()


def _check_size(size: int, name: str) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"it is larger than the limit of {limits.MAX_BYTES >> 20} MiB", name)


def _gunzip(data: bytes, name: str) -> bytes:
    import gzip

    packed, whole = io.BytesIO(data), io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            while chunk := stream.read(_CHUNK):
                whole.write(chunk)
                _check_size(whole.tell(), name)
                if whole.tell() > max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * packed.tell()):
                    cause = f"it unpacks to more than the limit of {limits.MAX_EXPANSION} times its size"
                    raise InputError(f"{cause}; if that is meant, unpack it first", name)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short: {error}", name) from None
    return whole.getvalue()


def _marked_encoding(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is zero."""
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 8 < len(head) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise InputError(f"this is not valid {encoding}: {error.reason}", name, line) from None
    except (LookupError, ValueError):
        raise InputError(f"{encoding!r} is not a known text encoding", name) from None


def _decode_undeclared(data: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        start = error.start
    if b"\0" in data:
        raise InputError("this is not text: it holds a NUL byte", name, data.count(b"\n", 0, data.index(0)) + 1)
    if declared := re.match(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!(?i:utf))([\w-]+)""", data):
        return _decode_as(data, name, declared[1].decode()), ()
    if not data[:start].isascii() or _has_utf8_word(data):
        # One name could then be read as two, and a cycle through it would be lost.
        raise InputError("the file mixes UTF-8 with another encoding; save it as UTF-8", name, line)
    try:
        content = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError("the encoding is neither Unicode nor Windows-1252; save it as UTF-8", name, line) from None
    return content, (f"{name}:{line}: not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8",)


def _has_utf8_word(data: bytes) -> bool:
    """Whether some whole run of bytes beyond ASCII is valid UTF-8, as it hardly ever is in a code page."""
    return any("\ufffd" not in run[0].decode("utf-8", "replace") for run in re.finditer(rb"[\x80-\xff]{2,}", data))
