"""What the lexer hands to the parser.

Layout is made explicit: every simple statement closes with END, and every body lies between BLOCK and CLOSE, whether
it is indented or follows its colon. The kind of an opening bracket, and of each of `. , : = * @`, is its own byte.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

NAME, CONSTANT, STRING, OPERATOR, AUGMENTED, WALRUS, ARROW, END, BLOCK, CLOSE = range(1, 11)
FIELD = 11
"""Opens a replacement field. The fields of an f-string or t-string follow its STRING token."""

_HEADERS = "if elif else for while try except finally with def class async"
_OTHERS = (
    "and as assert await break continue del from global import in is lambda nonlocal not or pass raise return yield"
)
KEYWORDS = {word: kind for kind, word in enumerate(f"{_HEADERS} {_OTHERS}".split(), start=128)}
"""Those from `if` to `async` start a compound statement."""


class Tokens(NamedTuple):
    """Parallel arrays, closed by one more END. Offsets count bytes of `source`, which is UTF-8."""

    source: bytes
    kinds: array[int]
    starts: array[int]
    ends: array[int]
    lines: array[int]
    skips: array[int]
    """The next token; after one that opens a group or a block, the token behind its CLOSE."""


class ScanError(Exception):
    """The source cannot be read, or is not Python."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line
