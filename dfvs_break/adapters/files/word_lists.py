"""Lists with any number of names on a line: `tsort` input and adjacency lists."""

from __future__ import annotations

import re

from dfvs_break.adapters.files.builder import GraphBuilder
from dfvs_break.analysis import CutKind
from dfvs_break.errors import InputError
from dfvs_break.graph import Reading
from dfvs_break.textio.comments import blank_comments
from dfvs_break.textio.source import Text
from dfvs_break.textio.table import SPACES, lines_of, split_records


def read_tsort(text: Text, cut: CutKind | None) -> Reading:
    """As POSIX has it: names in pairs, whatever the lines, and `a a` only says that `a` exists."""
    builder = GraphBuilder(text, cut)
    words = (word for line in lines_of(text) for word in line.split())
    for tail in words:
        head = next(words, None)
        if head is None:
            last_line = text.line_at(len(text.content.rstrip()))
            raise InputError(f"the number of names is odd: {tail!r} has no partner", text.name, last_line)
        if tail == head:
            builder.add_node(tail)
        else:
            builder.add_arc(tail, head)
    return builder.finish()


def has_rules(text: Text) -> bool:
    """Whether the first line that is no comment reads `name: ...`, as in a Makefile."""
    return re.match(r"(?>(?:\s++|[#%].*+)*)[^\s,;|]++(?:(?<=:)|[ \t]++:)(?!\S)", text.content) is not None


def read_adjacency_list(text: Text, cut: CutKind | None) -> Reading:
    """A vertex and then its targets on each line: `a b c` as networkx writes it, or `a: b c`, or `a: b, c`."""
    builder = GraphBuilder(text, cut)
    with_colons = has_rules(text)
    for line, (tail, *heads) in split_records(blank_comments(text), SPACES):
        if with_colons:
            tail, heads = _split_rule(tail, heads, text.name, line)
        builder.add_node(tail)
        for head in heads:
            if head == "#":
                break
            builder.add_arc(tail, head)
    return builder.finish()


def _split_rule(first: str, rest: list[str], name: str, line: int) -> tuple[str, list[str]]:
    if rest[:1] == [":"]:
        first, rest = first + ":", rest[1:]
    if not first.endswith(":") or any(word in ("\\", "-") or word.startswith("[") for word in rest):
        raise InputError("expected `name: target target ...` as on the first line", name, line)
    return first[:-1], [head for word in rest for head in word.split(",") if head]
