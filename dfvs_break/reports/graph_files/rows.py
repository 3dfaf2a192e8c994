"""Saved graphs with one arc or one vertex on each line."""

from __future__ import annotations

import csv
import io
import re

from dfvs_break.graph import Graph
from dfvs_break.reports.graph_files.facts import Fact, arcs, spelled, spelled_names
from dfvs_break.textio.formulas import defused

COLUMNS = ("cost", "path", "line", "kind", "implicit")

_ONE_WORD = re.compile(r"\w[\w./@+-]*")


def as_table(graph: Graph, delimiter: str) -> str:
    names = list(map(defused, spelled_names(graph)))
    present = {key for _, _, facts in arcs(graph) for key in facts}
    columns = [column for column in COLUMNS if column in present]
    stream = io.StringIO()
    table = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    table.writerow(["source", "target", *columns])
    table.writerows(
        (names[tail], names[head], *[_cell(facts.get(column, 1 if column == "cost" else None)) for column in columns])
        for tail, head, facts in arcs(graph)
    )
    return stream.getvalue()


def _cell(fact: Fact) -> str:
    return defused(spelled(fact))


def as_edge_list(graph: Graph) -> str:
    """Plain pairs, as tsort and networkx read them. Where names need quotes, a header and tabs save guessing."""
    names = spelled_names(graph)
    costed = any("cost" in facts for _, _, facts in arcs(graph))
    header, gap = "", " "
    if not all(map(_ONE_WORD.fullmatch, names)):
        names = ['"' + name.replace('"', '""') + '"' for name in names]
        header, gap = "source\ttarget\tcost\n" if costed else "source\ttarget\n", "\t"
    if costed:
        rows = (f"{names[tail]}{gap}{names[head]}{gap}{facts.get('cost', 1)}\n" for tail, head, facts in arcs(graph))
    else:
        rows = (f"{names[tail]}{gap}{names[head]}\n" for tail, head, _ in arcs(graph))
    return header + "".join(rows)


def as_pace(graph: Graph) -> str:
    """The format numbers its vertices and has no parallel arcs. Comments give any other names."""
    names = list(graph.names)
    numbers = [str(number) for number in range(1, len(names) + 1)]
    if set(names) == set(numbers):
        numbers, legend = names, []
    else:
        legend = [f"% {number} {spelled(name)}" for number, name in zip(numbers, names, strict=True)]
    rows: list[list[str]] = [[] for _ in names]
    for tail, head in zip(graph.tails, graph.heads, strict=True):
        rows[int(numbers[tail]) - 1].append(numbers[head])
    rows = [list(dict.fromkeys(row)) for row in rows]
    return "\n".join([*legend, f"{len(names)} {sum(map(len, rows))} 0", *map(" ".join, rows)]) + "\n"
