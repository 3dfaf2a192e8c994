"""`--save-graph`: the analysed graph in a file that `solve` reads back."""

from __future__ import annotations

import gzip
from collections.abc import Callable
from functools import partial
from pathlib import Path

from dfvs_break.errors import UsageError
from dfvs_break.graph import Graph
from dfvs_break.reports.graph_files import nested, rows
from dfvs_break.textio.output import write_atomically

Writer = Callable[[Graph], str]

WRITERS: dict[str, Writer] = {
    ".json": nested.as_json,
    ".csv": partial(rows.as_table, delimiter=","),
    ".tsv": partial(rows.as_table, delimiter="\t"),
    **dict.fromkeys((".dot", ".gv"), nested.as_dot),
    ".graphml": nested.as_graphml,
    ".gml": nested.as_gml,
    **dict.fromkeys((".txt", ".edges", ".edgelist"), rows.as_edge_list),
    **dict.fromkeys((".pace", ".gr", ".graph", ".metis"), rows.as_pace),
}


def save_graph(graph: Graph, path: str | Path) -> None:
    data = writer_for(path)(graph).encode()
    if Path(path).suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=3, mtime=0)
    write_atomically(path, data)


def writer_for(path: str | Path) -> Writer:
    """The writer that the extension names. Ask early to refuse a wrong one before the work is done."""
    extension = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if extension not in WRITERS:
        raise UsageError(f"{path}: the name of a saved graph must end in one of {', '.join(WRITERS)}, then perhaps .gz")
    return WRITERS[extension]
