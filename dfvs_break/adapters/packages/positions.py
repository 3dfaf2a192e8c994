"""Finds where each value of a TOML or JSON document stands, which their parsers do not tell."""

from __future__ import annotations

import re
from bisect import bisect_left

Keys = tuple[str | int, ...]

# Groups repeat as `(?>(?:…)*)`, because early releases of Python 3.11 match the possessive form wrongly.
_STRING = r""" "(?>(?:[^"\\]++|\\.)*)" | '[^']*+' """
_LONG_STRING = r""" "{3}(?>(?:[^"\\]++|\\.|"(?!""))*)"{3,5} | '{3}(?>(?:[^']++|'(?!''))*)'{3,5} """
_KEY_PART = re.compile(rf"[\w-]++ | {_STRING}", re.VERBOSE)
_DOTTED = rf"(?:{_KEY_PART.pattern}) (?>(?:\s*\.\s*(?:{_KEY_PART.pattern}))*)"
_KEY = re.compile(rf"({_DOTTED}) \s*[=:]\s*", re.VERBOSE)
_HEADER = re.compile(rf"\[(\[?) \s*({_DOTTED})\s* \]\]?", re.VERBOSE)
_GAP = re.compile(r"(?>(?:[\s,]++|#.*)*)")
# A table on one line is not entered: it holds no other line, and such tables are most of a lock file.
_LEAF = re.compile(
    rf"""{_LONG_STRING} | {_STRING} | \{{(?>(?:[^{{}}"'\#\n]++|"[^"\\\n]*+"(?!"))*)\}} | [^\[{{][^,\]}}\#\n]*+""",
    re.VERBOSE | re.DOTALL,
)


class Positions:
    """The lines of the values in `content`, which must be valid TOML or JSON."""

    def __init__(self, content: str, *, toml: bool) -> None:
        self._content = content
        self._line_ends = [match.start() for match in re.finditer("\n", content)]
        self._offsets: dict[Keys, int] = {}
        if toml:
            self._tables()
        else:
            self._value(self._skip(0), ())

    def line(self, keys: Keys) -> int | None:
        """The line of the value that `keys` lead to, or else of the nearest value that holds it."""
        while keys and keys not in self._offsets:
            keys = keys[:-1]
        return bisect_left(self._line_ends, self._offsets[keys]) + 1 if keys in self._offsets else None

    def _tables(self) -> None:
        table: Keys = ()
        last_index: dict[Keys, int] = {}
        offset = self._skip(0)
        while offset < len(self._content):
            if header := _HEADER.match(self._content, offset):
                *outer, name = _key_parts(header[2])
                table = ()
                for part in outer:
                    table += (part,)
                    table += (last_index[table],) if table in last_index else ()
                table += (name,)
                if header[1]:
                    last_index[table] = last_index.get(table, -1) + 1
                    table += (last_index[table],)
                self._offsets[table] = offset
                offset = self._skip(header.end())
            else:
                offset = self._pair(offset, table)

    def _pair(self, offset: int, keys: Keys) -> int:
        key = _KEY.match(self._content, offset)
        assert key, "the document has been parsed"
        return self._value(key.end(), keys + _key_parts(key[1]))

    def _value(self, offset: int, keys: Keys) -> int:
        """Note the value at `offset` and all in it, and return the offset of what follows."""
        self._offsets[keys] = offset
        if leaf := _LEAF.match(self._content, offset):
            return self._skip(leaf.end())
        is_array = self._content[offset] == "["
        offset, index = self._skip(offset + 1), 0
        while self._content[offset] not in "]}":
            offset = self._value(offset, (*keys, index)) if is_array else self._pair(offset, keys)
            index += 1
        return self._skip(offset + 1)

    def _skip(self, offset: int) -> int:
        gap = _GAP.match(self._content, offset)
        return gap.end() if gap else offset


def _key_parts(key: str) -> tuple[str, ...]:
    """Escapes are left as they are, so such a key gets the line of its table."""
    return tuple([part[1:-1] if part[0] in "\"'" else part for part in _KEY_PART.findall(key)])
