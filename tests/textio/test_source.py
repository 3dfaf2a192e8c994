import codecs
import gzip
import tracemalloc

import pytest

from dfvs_break.errors import InputError
from dfvs_break.textio import limits
from dfvs_break.textio.source import decode, read_text

CLEAN = "café €\nb a\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: gzip.compress(data[:3]) + gzip.compress(data[3:])])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_saving_gives_the_clean_text(tmp_path, encoding, line_end, pack):
    path = tmp_path / "g"
    path.write_bytes(pack(CLEAN.replace("\n", line_end).encode(encoding)))
    text = read_text(path)
    assert text.content == CLEAN
    assert ["Windows-1252" in warning for warning in text.warnings] == [True] * (encoding == "cp1252")


def test_marks_of_joined_files_are_dropped():
    assert decode(2 * "a b\n".encode("utf-8-sig") + b"\x1a", "g").content == "a b\na b\n"


def test_a_given_or_declared_encoding_is_used_but_a_mark_wins():
    assert decode("да".encode("cp1251"), "g", "cp1251").content == "да"
    assert decode("да".encode("utf-16"), "g", "cp1251").content == "да"
    assert decode('<?xml version="1.0" encoding="windows-1251"?>да'.encode("cp1251"), "g").content.endswith("да")


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"a\n\0b c d e f g h i", None, "g:2: this is not text"),
        (b"PK\x03\x04", None, "g: this is not text: it is a zip archive"),
        (b"caf\xe9 b\nb caf\xc3\xa9", None, "g:1: the file mixes UTF-8 with another encoding"),
        (b"a\n\x81", None, "g:2: the encoding is neither"),
        (codecs.BOM_UTF8 + b"a\n\xff", None, "g:2: this is not valid utf-8"),
        ("a\nb".encode("utf-16")[:-1], None, "g:2: this is not valid utf-16"),
        (b"a", "rot13", "g: 'rot13' is not a known text encoding"),
    ],
)
def test_refuses_what_it_cannot_decode(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, "g", encoding)


def test_refuses_what_it_cannot_read(tmp_path, monkeypatch):
    (tmp_path / "cut").write_bytes(gzip.compress(b"a b\n")[:-4])
    (tmp_path / "large").write_bytes(b"a" * 101)
    (tmp_path / "packed").write_bytes(gzip.compress(b"a" * 101))
    monkeypatch.setattr(limits, "MAX_BYTES", 100)
    for name, cause in {
        "absent": "no such file",
        ".": "a folder",
        "cut": "cut short",
        "large": "limit",
        "packed": "limit",
    }.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)


def test_a_gzip_bomb_is_refused_long_before_it_is_unpacked(tmp_path):
    (tmp_path / "bomb").write_bytes(gzip.compress(b"\n" * (4 << 20)) * 250)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="200 times its size"):
            read_text(tmp_path / "bomb")
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()
