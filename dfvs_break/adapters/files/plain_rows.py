"""The fast way through an edge list. Whatever it turns down is read, or refused, row by row."""

from __future__ import annotations

import io
import re
from array import array
from collections.abc import Mapping
from itertools import islice

from dfvs_break.adapters.files.costs import are_costs
from dfvs_break.adapters.files.kernels.arcs import scan_arcs
from dfvs_break.graph import Graph
from dfvs_break.textio.source import Text
from dfvs_break.textio.table import lines_of

_WIDE_SPACE = re.compile(r"[^\S\x00-\x7f]")


def read_plain_rows(text: Text, first_line: int, delimiter: str, width: int, places: Mapping[str, int]) -> Graph | None:
    """`places` has the columns of "source", "target" and perhaps "cost". None means that some row is not plain."""
    if not text.content.isascii() and _WIDE_SPACE.search(text.content):
        return None
    start = sum(map(len, islice(lines_of(text), first_line - 1)))
    data = text.content[start:].encode()
    if not data.endswith(b"\n"):
        data += b"\n"
    tails = array("i", [0]) * data.count(b"\n")
    heads = tails[:]
    columns = places["source"], places["target"], places.get("cost", -1)
    if (scanned := scan_arcs(data, ord(delimiter), width, *columns, tails, heads)) is None:
        return None
    del data
    arcs, names, cells = scanned
    del tails[arcs:], heads[arcs:]
    try:
        costs = _plain_costs(cells, delimiter)
    except ValueError:
        return None
    return Graph(names.decode().splitlines(), tails, heads, arc_costs=costs)


def _plain_costs(cells: bytes, delimiter: str) -> array[float] | None:
    """None if all are 1. A ValueError leaves them to the careful way."""
    if 2 * cells.count(b"1\n") == len(cells):
        return None
    if cells.translate(None, b"0123456789\n" if delimiter == ";" else b"0123456789.eE+-\n"):
        raise ValueError
    costs = array("d", map(float, io.BytesIO(cells)))
    if not are_costs(costs):
        raise ValueError
    return costs
