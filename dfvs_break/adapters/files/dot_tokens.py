"""The tokens of Graphviz's DOT language."""

from __future__ import annotations

import re
from collections.abc import Iterator

from dfvs_break.errors import InputError
from dfvs_break.textio.source import Text

ID = "a name"
END = "the end of the file"
Token = tuple[str, str, int]
"""The kind, the text and the line. The kind of a keyword or a sign is the keyword or sign itself."""

_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
        (?P<sign>->|--|[{}\[\];,=:+])
      | (?P<word>(?:[^\W\d]|[^\x00-\x7f\s])(?>(?:\w|[^\x00-\x7f\s])*)|-?(?:\d++\.?+\d*+|\.\d++))
        (?![\w.]|-[\d.])  # Graphviz would split lib-1 or 1a into two nodes, which nobody means
      | "(?P<quoted>(?>(?:[^"\\]++|\\.)*))"
      | (?P<skipped>\n|(?://|\#)[^\n]*+|/\*.*?\*/)
      | (?P<html><)
      | (?P<other>\S{0,40})
    )""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_UNESCAPED = {'\\"': '"', "\\\n": ""}
_BRACKET = re.compile("[<>]")


def tokens_of(text: Text) -> Iterator[Token]:
    content, at, line = text.content, 0, 1
    while found := _TOKEN.match(content, at):
        kind = found.lastgroup or ""
        value, at = found[kind], found.end()
        if kind == "sign":
            yield value, value, line
        elif kind == "word":
            yield value.lower() if value.lower() in _KEYWORDS else ID, value, line
        elif kind == "quoted":
            yield (
                ID,
                _ESCAPE.sub(lambda pair: _UNESCAPED.get(pair[0], pair[0]), value) if "\\" in value else value,
                line,
            )
        elif kind == "html":
            start, at = at, _end_of_html(text, at, line)
            value = content[start : at - 1]
            yield ID, value, line
        elif kind == "other":
            if value:
                raise InputError(f"not valid DOT: {_explain(value)}", text.name, line)
            break
        line += value.count("\n")
    yield END, "", line


def _end_of_html(text: Text, start: int, line: int) -> int:
    depth = 1
    for bracket in _BRACKET.finditer(text.content, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise InputError("not valid DOT: a < is never closed", text.name, line)


def _explain(rest: str) -> str:
    if rest.startswith(('"', "/*")):
        return f"a {'quote' if rest[0] == chr(34) else 'comment'} is never closed"
    return f"unexpected {rest!r}; a name with other signs than letters, digits and _ needs quotes"
